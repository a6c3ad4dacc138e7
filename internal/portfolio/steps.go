package portfolio

import (
	"fmt"
	"slices"

	"deskpricer/pricing"
)

// A step is the earlier trade, once one more cause has acted on it.
type step struct {
	cause int
	pricing.Trade
}

// after returns the trade after the step of a cause that every passage has.
func (p *passage) after(cause int) *pricing.Trade {
	return &p.steps[slices.IndexFunc(p.steps, func(s step) bool { return s.cause == cause })].Trade
}

// stepsOf returns them in order.
func (x *explainer) stepsOf(p *passage) (all []step) {
	afterTime, afterSpot := x.contracts(p)
	t := *p.aged
	add := func(cause int) { all = append(all, step{cause: cause, Trade: t}) }
	if p.exercised { // what it paid moves no more
		for cause := range steps {
			add(cause)
		}
		return all
	}
	rolled := &x.now.Previous.Aged[p.previous]
	if dropped, paid := x.exDividend(p, rolled); paid {
		all = append(all, step{cause: Dividends, Trade: dropped})
		t.Spot = dropped.Spot
	}
	if rolled.RateCurve != nil && t.RateCurve != nil {
		t.RateCurve = rolled.RateCurve
	}
	if rolled.DividendCurve != nil && t.DividendCurve != nil {
		t.DividendCurve = rolled.DividendCurve
	}
	t.Contract = afterTime
	t.Dividends = rolled.Dividends
	add(Time)
	t.Contract = afterSpot
	t.Spot = p.latest.Spot
	add(Spot)
	t.Model = p.latest.Model
	add(Volatility)
	t.Market = p.latest.Market
	if slices.Equal(t.Dividends.List(), rolled.Dividends.List()) && t.DividendModel == p.earlier.DividendModel {
		add(Rates)
		return all
	}
	t.Dividends, t.DividendModel = rolled.Dividends, p.earlier.DividendModel
	add(Rates)
	t.Market = p.latest.Market
	add(Dividends)
	return all
}

// exDividend returns the earlier trade as if the dividends that have gone ex since had gone at once, and
// whether there are any. One that is given by a tenor never goes: it is still in the rolled market.
func (x *explainer) exDividend(p *passage, rolled *pricing.Market) (t pricing.Trade, paid bool) {
	t = *p.earlier
	left, toCome := t.Dividends.List(), len(rolled.Dividends.List())
	for len(left) > toCome && left[0].Years <= x.elapsed+SameDay {
		t.Spot = left[0].Drop(t.Spot)
		left = left[1:]
		paid = true
	}
	if !paid {
		return t, false
	}
	t.Dividends, _ = pricing.NewDividends(left) // which were valid
	message := fmt.Sprintf("a dividend of %.6g has gone ex; that drop of the spot is under dividends", p.earlier.Spot-t.Spot)
	if t.Product == pricing.Stock {
		message += ", and the cash is not in the value"
	}
	p.line.Messages = append(p.line.Messages, message)
	return t, true
}

// withoutDue returns the earlier trade without the dividends that go ex as it ages, as they have a step
// of their own.
func (p *passage) withoutDue() pricing.Trade {
	t := *p.earlier
	t.Dividends, _ = pricing.NewDividends(slices.DeleteFunc(t.Dividends.List(), func(d pricing.Dividend) bool {
		return d.Years <= p.years+SameDay
	}))
	return t
}
