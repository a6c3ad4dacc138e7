package portfolio

import (
	"fmt"
	"strings"

	"deskpricer/internal/portfolio/marking"
	"deskpricer/pricing"
)

// A Surface is a desk's marks or a chain, on the market of one underlying.
type Surface struct {
	*marking.Chain
	Name, Underlying string
	Cell             Cell // its first
	Problems         []Problem
	OfOtherDays      int // quotes, which are not in its Chain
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
		text = fmt.Sprintf("%d quotes at %d expiries, one for each strike, of which %.1f%% are priced inside bid and ask",
			s.Counts()[marking.Used], len(s.Expiries), 100*float64(inside)/float64(spreads))
	}
	if leftOut := LeftOut(s.Chain); leftOut != "" {
		text += "; left out: " + leftOut
	}
	if s.OfOtherDays > 0 {
		text += fmt.Sprintf("; %d of other days were not used", s.OfOtherDays)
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

// A Spread is the bid and the ask of one option.
type Spread struct {
	Bid, Ask float64
	Cell     Cell
}

// checkAgainstQuote allows half a spread more on each side, as a surface is smooth and quotes are not.
func (p *Position) checkAgainstQuote(price float64) {
	q := p.Quoted
	if slack := (q.Ask - q.Bid) / 2; price < q.Bid-slack || price > q.Ask+slack {
		p.Problems = append(p.Problems, Problem{Severity: pricing.Warning, Code: "outside_quote", Cell: q.Cell, Fix: fmt.Sprintf(
			"the surface gives %.6g, but this very option is quoted at %g to %g; the quote may be stale, "+
				"or the rate or the dividends to this expiry may be off", price, q.Bid, q.Ask)})
	}
}
