package pricing

import (
	"context"
	"errors"
	"math"
	"slices"
)

// After returns the contract as it will be that many years from now, if the underlying
// stays at spot. Its dates stay put, so a count becomes a list. On those that pass, fixings
// are fixed and a barrier is monitored; a date that is reached becomes today, and is left to
// the spot that the contract is priced with. Past its expiry, Years is negative.
//
// Whether a Bermudan is exercised on the way depends on its price: Age finds that out.
func (c Contract) After(years, spot float64) Contract { return c.product().age(c, years, spot) }

// lessTime subtracts, and gives exactly 0 on the day itself.
func lessTime(t, years float64) float64 {
	if math.Abs(t-years) < sameDay {
		return 0
	}
	return t - years
}

func keep(c Contract, _, _ float64) Contract { return c }

// shorten brings the expiry and the dates nearer.
func shorten(c Contract, years, _ float64) Contract {
	if years == 0 {
		return c
	}
	c.Dates = Schedule{Years: slices.Clone(c.listed())}
	for i, t := range c.Dates.Years {
		c.Dates.Years[i] = lessTime(t, years)
	}
	c.Years = lessTime(c.Years, years)
	return c
}

// passes reports whether a date, today or later, is in the past once years have gone by.
func passes(date, years float64) bool { return date >= 0 && lessTime(date, years) < 0 }

// monitor hits the barrier if the spot is past it when it is watched.
func monitor(c Contract, years, spot float64) Contract {
	if years >= 0 && c.isBeyond(spot) {
		c.Hit = c.Hit || c.Dates.isEmpty() || slices.ContainsFunc(c.listed(), func(t float64) bool { return passes(t, years) })
	}
	return shorten(c, years, spot)
}

// fix lumps all the fixings that are past by then into one.
func fix(c Contract, years, spot float64) Contract {
	f, _, fault := c.fixings()
	if years <= 0 || fault != "" {
		return shorten(c, years, spot)
	}
	c.Years = lessTime(c.Years, years)
	c.Dates = Schedule{}
	c.Average = &Average{}
	add := func(date, weight float64) {
		c.Dates.Years = append(c.Dates.Years, date)
		c.Average.Weights = append(c.Average.Weights, weight)
	}
	for j, t := range f.times {
		if passes(t, years) {
			f.today += f.weights[j]
		} else {
			add(lessTime(t, years), f.weights[j])
		}
	}
	past := f.past + f.today
	if past == 0 {
		return c
	}
	c.Average.PastFixings = 1 // and not listed, so that the schedule is no longer than it was
	c.Average.Weights = slices.Insert(c.Average.Weights, 0, past)
	c.Average.PastAverage = f.known(spot) / past
	if c.product().average == geometric {
		c.Average.PastAverage = math.Exp(f.knownLog(spot) / past)
	}
	return c
}

// A Fate is what has become of a trade.
type Fate uint8

// The fates.
const (
	Alive      Fate = iota
	Expired         // today or before
	Exercised       // a Bermudan, whose payoff today beats holding on
	KnockedOut      // also if it has expired since
	KnockedIn       // likewise
)

// Fate returns what becomes of a valid trade today, given its price.
func (t *Trade) Fate(price float64) Fate {
	switch knocked := t.IsKnocked(); {
	case knocked && t.BarrierType.isIn():
		return KnockedIn
	case knocked:
		return KnockedOut
	case t.isSettled():
		return Expired
	case t.product().exercise == onDates && t.hasDateToday() && price > 0 && price <= t.payoffToday().value.price:
		return Exercised
	}
	return Alive
}

// Age lets years[i] pass for the valid trades[i], in place, with its market unchanged. It is
// After, but time stops at the expiry, or at a date passed on which a Bermudan's payoff beats
// holding on; the trade is then worth its payoff. exercised says which stopped for that reason.
// Negative years go back in time, over which nothing fixes, knocks or is exercised.
func Age(ctx context.Context, trades []Trade, years []float64, o Options) (exercised []bool, err error) {
	if len(years) != len(trades) || slices.ContainsFunc(years, math.IsNaN) {
		return nil, errors.New("ageing needs a number of years for each trade")
	}
	exercised = make([]bool, len(trades))
	var undecided []choice
	for i := range trades {
		t := &trades[i]
		passing := years[i]
		if t.Years < passing {
			passing = max(t.Years, 0)
		}
		if dates := t.exerciseChances(passing); dates != nil {
			undecided = append(undecided, choice{index: i, before: *t, dates: dates})
		}
		t.Contract = t.After(passing, t.Spot)
	}
	o.Progress = nil
	o.CrossCheck = false
	o.SkipGreeks = true
	for len(undecided) > 0 { // one date of each at a time, since the first exercise settles it
		onTheDay := make([]Trade, len(undecided))
		for k, c := range undecided {
			onTheDay[k] = c.before
			onTheDay[k].Contract = c.before.After(c.dates[0], c.before.Spot)
		}
		results, err := PriceAll(ctx, onTheDay, o)
		if err != nil {
			return nil, err
		}
		held := undecided[:0]
		for k, c := range undecided {
			switch fate := onTheDay[k].Fate(results[k].Price); {
			case fate == Exercised || !results[k].Priced(): // a failure comes again when the trade is priced
				trades[c.index] = onTheDay[k]
				exercised[c.index] = fate == Exercised
			case len(c.dates) > 1:
				c.dates = c.dates[1:]
				held = append(held, c)
			}
		}
		undecided = held
	}
	return exercised, nil
}

// A choice is a Bermudan with the dates on which its holder has yet to decide.
type choice struct {
	index  int
	before Trade
	dates  []float64
}

// exerciseChances returns the dates that pass on which a Bermudan must be priced to know if
// it is exercised, rising.
//
// While the market stands still the payoff does too, so what matters is the date on which
// holding on is worth least. One is left out if a later date offers nothing that it does not:
// of evenly spread dates, only the last remains.
func (t *Trade) exerciseChances(years float64) (chances []float64) {
	if t.product().exercise != onDates || years <= 0 || t.isHeldToExpiry() || t.payoffToday().value.price <= 0 {
		return nil
	}
	dates := t.toExpiry(t.future())
	if t.hasDateToday() {
		dates = slices.Insert(dates, 0, 0)
	}
	var kept []int
	for i := len(dates) - 2; i >= 0; i-- {
		if passes(dates[i], years) && !slices.ContainsFunc(kept, func(later int) bool { return offersAll(dates[i:], dates[later:]) }) {
			kept = append(kept, i)
		}
	}
	for _, i := range slices.Backward(kept) {
		chances = append(chances, dates[i])
	}
	return chances
}

// offersAll reports whether each wait from the first of other to a later one is also a wait
// from the first of dates. Both rise.
func offersAll(dates, other []float64) bool {
	at := 0
	for _, date := range other {
		wanted := dates[0] + date - other[0]
		for at < len(dates) && dates[at] < wanted-sameDay {
			at++
		}
		if at == len(dates) || dates[at] > wanted+sameDay {
			return false
		}
	}
	return true
}
