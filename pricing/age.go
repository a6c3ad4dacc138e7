package pricing

import (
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
	if years >= 0 && !c.Hit && c.IsBeyond(spot) {
		c.Hit = c.Dates.isEmpty() || slices.ContainsFunc(c.listed(), func(t float64) bool { return passes(t, years) })
		c.Unpaid = c.Hit && c.cash() != 0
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
	case knocked && t.BarrierType.IsIn():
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
