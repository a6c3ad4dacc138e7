package portfolio

import (
	"fmt"
	"strings"

	"deskpricer/internal/portfolio/marking"
)

// A Surface is a desk's marks or a chain, on the market of one underlying.
type Surface struct {
	*marking.Chain
	Name, Underlying string
	Cell             Cell // its first
	Problems         []Problem
}

// Describe says what it rests on, and how well it meets that.
func (s *Surface) Describe() string {
	var inside, spreads int
	for _, e := range s.Expiries {
		own, of := e.Inside()
		inside += own
		spreads += of
	}
	text := fmt.Sprintf("%d vols at %d expiries, each met exactly", s.Counts()[marking.Used], len(s.Expiries))
	if spreads > 0 {
		text = fmt.Sprintf("%d quotes at %d expiries, of which %.1f%% are priced inside bid and ask",
			s.Counts()[marking.Used], len(s.Expiries), 100*float64(inside)/float64(spreads))
	}
	if leftOut := LeftOut(s.Chain); leftOut != "" {
		text += "; left out: " + leftOut
	}
	return text
}

var fateNames = [marking.Fates]string{
	marking.Empty: "empty", marking.Crossed: "crossed", marking.Stale: "stale", marking.Repeated: "repeated",
	marking.Expired: "expired or expiring today", marking.Sparse: "at expiries with too few",
}

// LeftOut counts the quotes of a chain that were of no use.
func LeftOut(c *marking.Chain) string {
	var parts []string
	for fate, n := range c.Counts() {
		if n > 0 && fateNames[fate] != "" {
			parts = append(parts, fmt.Sprint(n, " ", fateNames[fate]))
		}
	}
	return strings.Join(parts, ", ")
}
