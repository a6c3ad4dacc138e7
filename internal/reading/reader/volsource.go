package reader

import (
	"slices"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A volSource is what a vol may name: a desk's marks, or the chain of an underlying. It becomes a surface
// once the market of an underlying is known.
type volSource struct {
	name     string
	first    table.Row
	entries  []volEntry          // an entry's ID is its index
	problems []portfolio.Problem // which every trade that is priced on it inherits
	facts    facts               // likewise

	isChain     bool
	unread      []portfolio.Problem // one for each quote that cannot be read
	dated       time.Time           // the day of a chain, if it says
	ofOtherDays int                 // quotes that were passed over
	spot        table.Value         // in the title or the rows of a chain

	isUsed bool
	marked *marked // its first surface
}

// A volEntry is one mark or quote. Its Strike is NaN if that cannot be read.
type volEntry struct {
	marking.Quote
	isRelative bool    // its Strike is over the spot
	forward    float64 // that it is said to be marked on, or 0
	isHeld     bool    // a trade is this very option

	expiry   table.Value // empty if a symbol gives the day
	day      time.Time
	clock    *time.Duration // nil unless its row or its symbol gives one
	style    pricing.Product
	listed   pricing.Product // the style of its symbol
	value    table.Value
	problems []portfolio.Problem
}

func (e *volEntry) cell() portfolio.Cell { return cellAt(e.value.Row, e.value.Field.Index) }

func (e *volEntry) isMorning() bool { return e.clock != nil && *e.clock < 12*time.Hour }

func (e *volEntry) maturity() Figure {
	if !e.expiry.Filled() {
		return Figure{Date: e.day}
	}
	return figureOf(&e.expiry)
}

// instantOf also returns the expiry as it is to be shown.
func (r *cellReader) instantOf(e *volEntry) (at instant, label string) {
	if e.expiry.Filled() {
		at = r.instant(&e.expiry)
	} else {
		at = instant{years: r.yearsTo(e.day), day: e.day, isDate: true}
	}
	if at.isDate {
		return at, at.day.Format(time.DateOnly)
	}
	return at, shown(&e.expiry)
}

func (s *volSource) add(e volEntry) {
	e.ID = len(s.entries)
	s.entries = append(s.entries, e)
}

func (s *volSource) complain(severity pricing.Severity, code, fix string) {
	s.problems = append(s.problems, portfolio.Problem{Severity: severity, Code: code, Cell: firstCell(s.first), Fix: s.name + ": " + fix})
}

// unknownSurfaceFix offers the nearest name, or else lists some.
func (in *inputs) unknownSurfaceFix(written, fix string) string {
	const most = 8
	names := slices.Clone(in.quotes.chains.names)
	for _, s := range in.surfaces.all {
		names = append(names, s.name)
	}
	if len(names) > 0 && len(names) <= most {
		fix += "; the surfaces are " + literal.SomeOf(names)
	}
	return literal.DidYouMean(written, names, fix)
}

// volSourceNamed prefers a desk's marks to a chain. It returns nil if there is neither.
func (in *inputs) volSourceNamed(name string) *volSource {
	if s := in.surfaces.find(name); s != nil {
		return s
	}
	return in.quotes.chains.find(name)
}
