package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/holidays"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

// doubtChain finds what puts a whole chain in doubt. wantsParity says that no dividend is given.
func (s *marked) doubtChain(wantsParity bool) {
	warn := func(code string, cell portfolio.Cell, format string, args ...any) {
		s.problems = append(slices.Clip(s.problems), portfolio.Problem{
			Severity: pricing.Warning, Code: code, Cell: cell, Fix: s.source.name + ": " + fmt.Sprintf(format, args...),
		})
	}
	if twice := s.QuotedTwice(); twice != nil && s.source.isChain {
		warn("duplicate_quote", s.source.entries[twice[0]].cell(), "this option is quoted earlier at another price, which was used (%s in all); "+
			"keep the quotes of one moment", literal.Count(len(twice), "quote"))
	}
	for _, e := range s.Expiries {
		forward, plain := e.RoughForward(), s.Market.Spot*math.Exp(s.Market.ZeroRate(e.Trade.Years)*e.Trade.Years)
		if math.IsNaN(forward) {
			continue
		}
		// The first pair of quotes tells the spot, but for a yield, a dividend, and a spot that is a little stale.
		if income := math.Log(plain / forward); wantsParity && (income > 0.01+0.1*e.Trade.Years || income < -0.005-0.05*e.Trade.Years) {
			warn("other_forward", s.cellOf(e), "its forward at %s is %.6g, far from the spot, %.6g; check that the two are of one day, "+
				"or list the dividend that is due", e.Label, forward, s.Market.Spot)
		}
		return
	}
}

func (s *marked) cellOf(e *marking.Expiry) portfolio.Cell {
	return s.source.entries[e.Points[0].ID()].cell()
}

// doubtExpiry holds the quotes of one date against the forward and the smile.
func (s *marked) doubtExpiry(e *marking.Expiry, wantsParity bool) {
	const leastVol, leastInside, forwardGap = 0.005, 0.9, 0.002
	problem := func(code, format string, args ...any) portfolio.Problem {
		return portfolio.Problem{
			Severity: pricing.Warning, Code: code, Cell: s.cellOf(e), Fix: s.source.name + " at " + e.Label + ": " + fmt.Sprintf(format, args...),
		}
	}
	warn := func(code, format string, args ...any) {
		s.blemish(problem(code, format, args...), e.Trade.Years, e.Trade.Years, 0, math.Inf(1))
	}
	first, parity := &s.source.entries[e.Points[0].ID()], e.Forward
	if !e.IsImplied {
		parity = e.ParityForward()
	}
	isOff := func(forward float64) bool {
		return math.Abs(forward-e.Forward) > forwardGap*e.Forward+e.SpreadAtTheMoney()
	}
	switch inside, spreads := e.Inside(); {
	case isOff(parity) && s.Market.Future:
		warn("other_forward", "its calls and puts imply a future of %.6g, but the spot is %.6g; give each future an underlying of its own, "+
			"or clear kind to take each forward from the quotes", parity, e.Forward)
	case isOff(parity):
		warn("other_forward", "its calls and puts imply a forward of %.6g, but the market gives %.6g; check the spot, the rate and the "+
			"dividends, or give none to take the forward from the quotes", parity, e.Forward)
	case first.forward > 0 && isOff(first.forward):
		warn("other_forward", "its own forward, %.6g, was not used, and the market gives %.6g; check the spot, the rate and the dividends",
			first.forward, e.Forward)
	case wantsParity && math.IsNaN(first.Vol) && e.Trade.Years > s.ImpliedUntil():
		warn("no_forward", "no strike has both a call and a put, so no forward is implied; give both, or enter the dividend (0 for none)")
	case e.Vol(e.Forward) < leastVol:
		warn("doubtful_unit", "the vol at the money is %.2g%%; check the unit", 100*e.Vol(e.Forward))
	case float64(inside+1) < leastInside*float64(spreads):
		warn("poor_fit", "only %d of its %d quotes are priced inside bid and ask; check them, the rate and their product", inside, spreads)
	case s.source.isChain && len(e.Points) == 1:
		strike := e.Points[0].Strike()
		p := problem("beyond_surface", "there is one quote, at %.6g, whose vol serves every strike; add more, or enter a vol in the trade's row", strike)
		s.blemish(p, e.Trade.Years, e.Trade.Years, 0, strike)
		s.blemish(p, e.Trade.Years, e.Trade.Years, strike, math.Inf(1))
	}
}

// ownQuote returns the spread of the very option that a trade is, or nil.
func (s *marked) ownQuote(t *pricing.Trade, isMorning bool) *portfolio.Spread {
	if !s.source.isChain || (t.Product != pricing.European && t.Product != pricing.American) {
		return nil
	}
	q := s.Find(t, isMorning)
	if q == nil {
		return nil
	}
	entry := &s.source.entries[q.ID]
	entry.isHeld = true
	return &portfolio.Spread{Bid: q.Bid, Ask: q.Ask, Cell: entry.cell()}
}

// doubtDate finds a chain that is of another day, by its title or by what has expired in it.
func (s *volSource) doubtDate(today time.Time, hasExpired bool) {
	const longWeekend = 4 * 24 * time.Hour
	dated, latest := s.dated, today
	for holidays.IsWeekend(latest) {
		latest = latest.AddDate(0, 0, -1)
	}
	const fix = "; its vols are right only on its own day, so check the valuation date, or download it again"
	switch {
	case !dated.IsZero() && (dated.Before(latest) || dated.Sub(today) > longWeekend):
		s.complain(pricing.Warning, "other_date", "the chain is dated "+dated.Format(time.DateOnly)+fix)
	case hasExpired:
		s.complain(pricing.Warning, "other_date", "the chain has quotes of options that expired before the valuation date"+fix)
	}
}

// blemish adds one that reaches from the expiry before a time to the one after another.
func (s *marked) blemish(p portfolio.Problem, first, last, low, high float64) {
	b := blemish{Problem: p, from: math.Inf(-1), to: math.Inf(1), low: low, high: high}
	for _, e := range s.Expiries {
		if e.Trade.Years < first {
			b.from = e.Trade.Years + sameDay
		} else if e.Trade.Years > last {
			b.to = min(b.to, e.Trade.Years-sameDay)
		}
	}
	s.blemishes = append(s.blemishes, b)
}

// blemishesOn returns the worst that touches a trade, if any does.
func (s *marked) blemishesOn(t *pricing.Trade) (worst []portfolio.Problem) {
	strike := cmp.Or(t.Strike, t.Level, t.Spot)
	for i := range s.blemishes {
		b := &s.blemishes[i]
		if b.from < t.Years && t.Years < b.to && b.low < strike && strike < b.high && b.Severity > portfolio.Worst(worst) {
			worst = []portfolio.Problem{b.Problem}
		}
	}
	return worst
}

func (s *marked) findBlemishes(wantsParity bool) {
	for _, e := range s.All {
		for i := 0; i < len(e.Quotes) && e.Trade.Years > 0; i++ {
			s.doubtMark(e, &e.Quotes[i])
		}
	}
	for _, e := range s.Expiries {
		s.doubtExpiry(e, wantsParity)
	}
	for _, f := range s.Flaws {
		var cells []string
		for _, id := range f.IDs[1:] {
			cells = append(cells, s.source.entries[id].cell().String())
		}
		s.blemish(portfolio.Problem{
			Severity: pricing.Warning, Code: "arbitrage", Cell: s.source.entries[f.IDs[0]].cell(),
			Fix: fmt.Sprintf("%s: %s; it was used as it is, so check it against %s", s.source.name, f.Text, strings.Join(cells, " and ")),
		}, f.Expiries[0].Trade.Years, f.Expiries[1].Trade.Years, f.Low, f.High)
	}
}

// doubtMark gives the problems of a mark to the trades between its neighbours.
func (s *marked) doubtMark(e *marking.Expiry, q *marking.Quote) {
	entry := &s.source.entries[q.ID]
	problems := entry.problems
	if k := slices.IndexFunc(e.Quotes, func(other marking.Quote) bool {
		return q.Fate == marking.Repeated && !s.source.isChain && other.Strike == q.Strike && other.Vol != q.Vol
	}); k >= 0 {
		var r cellReader
		r.report(pricing.Error, "duplicate_row", &entry.value, s.source.entries[e.Quotes[k].ID].cell().String()+
			" has another vol for that strike and expiry; delete one of the two")
		problems = r.problems
	}
	if problems == nil {
		return
	}
	low, high := 0.0, math.Inf(1)
	for i := range e.Points {
		if strike := e.Points[i].Strike(); strike < q.Strike {
			low = strike
		} else if strike > q.Strike {
			high = min(high, strike)
		}
	}
	s.blemish(problems[0], e.Trade.Years, e.Trade.Years, low, high)
}
