package reader

import (
	"fmt"
	"math"
	"slices"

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
