package portfolio

import (
	"math"

	"deskpricer/pricing"
)

// A passage is one trade on its way from the earlier run to today's.
type passage struct {
	line            *Explained
	previous        int // its index in the earlier run
	before, now     *Position
	earlier, latest *pricing.Trade

	years float64 // that pass for it
	// aged is the earlier trade after those years, on the earlier market; or on the date on
	// the way when it was exercised.
	aged      *pricing.Trade
	exercised bool
	steps     []step
}

func (p *passage) isOpen() bool { return p.line.Status == "open" }

// newPassage finds whether the deal has changed, and how much it has aged.
func (x *explainer) newPassage(pair Pair, line *Explained) passage {
	p := passage{
		line: line, previous: pair.Was, before: &x.was.Positions[pair.Was], now: line.Position,
		earlier: &x.was.Trades[pair.Was], latest: &x.now.Trades[pair.Now],
	}
	dated := !p.before.Expiry.IsZero()
	sameText := p.before.input("expiry") == p.now.input("expiry")
	// A time left that the analyst keeps up to date is the same expiry too.
	shortenedBy := p.earlier.Years - p.latest.Years
	keptUp := !dated && x.elapsed != 0 && math.Abs(shortenedBy-x.elapsed) < 0.5/365+0.015*math.Abs(x.elapsed)
	if p.before.deal() != p.now.deal() || (!sameText && !keptUp) {
		line.Status = "changed"
	}
	moved, _ := p.listedDates()
	switch {
	case x.elapsed == 0 || !p.earlier.Product.Expires():
	case dated && sameText && math.Abs(shortenedBy-x.elapsed) > SameDay: // it has its own calendar, or only one run has a time
		p.years = shortenedBy
	case dated:
		p.years = x.elapsed
	case !sameText && keptUp:
		p.years = shortenedBy
	case p.isOpen():
		x.unaged.add(p.before.Label())
		line.Messages = append(line.Messages, "its expiry is a tenor or years, which does not age")
		if moved > 0 {
			p.years = x.elapsed
		}
	}
	return p
}

// listedDates counts the listed dates that are nearer than they were, and those still to come
// that are not, as they are tenors.
func (p *passage) listedDates() (moved, stayed int) {
	earlier, latest := p.earlier.Dates.Years, p.latest.Dates.Years
	for k := 1; k <= min(len(earlier), len(latest)); k++ { // from the end, as a schedule with no start loses its first
		if date := latest[len(latest)-k]; date != earlier[len(earlier)-k] {
			moved++
		} else if date > 0 {
			stayed++
		}
	}
	return moved, stayed
}

// contracts returns the contract after the step of time, and in the steps after that. They
// are today's as far as today's row follows from the earlier run. Where it does not, the row
// is warned, and the gap is left to no step.
func (x *explainer) contracts(p *passage) (afterTime, afterSpot pricing.Contract) {
	aged := p.aged.Contract
	if p.isOpen() && p.years > 0 && !p.exercised {
		aged.Years = p.latest.Years // also if only its dates age
	}
	_, stayed := p.listedDates()
	followsOn := x.elapsed < 0 || x.checkHistory(p)
	switch {
	case !followsOn || !p.isOpen() || p.exercised || x.elapsed == 0:
		return aged, aged
	case x.elapsed < 0:
		return p.latest.Contract, p.latest.Contract
	case aged.Hit:
		hit := p.latest.Contract
		hit.Hit = true
		return hit, hit
	case p.latest.Hit: // by a spot that neither run has
		return aged, p.latest.Contract
	case p.years > 0 && (p.latest.Dates.Count > 1 || stayed > 0):
		p.line.Messages = append(p.line.Messages, "its dates are a count or tenors, so they have moved; that is in other, and not in time")
		return aged, aged
	}
	agedShare, agedAverage := aged.Fixed()
	share, average := p.latest.Fixed()
	if isNear(agedShare, share) && isNear(agedAverage, average) {
		return p.latest.Contract, p.latest.Contract
	}
	return aged, p.latest.Contract // where it has fixed, beside the earlier spot, is a move of the spot
}

func isNear(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }
