package pricing

import (
	"context"
	"errors"
	"math"
	"slices"
)

// Age lets years[i] pass for the valid trades[i], in place. Its market is unchanged, but that the spot
// drops by each dividend that goes ex on the way.
//
// It is After, but time stops at the expiry, or where the payoff beats holding on: on a Bermudan's date,
// or for an American call on the eve of an ex-date. The trade is then worth its payoff, and exercised
// says which stopped for that reason. Negative years go back in time, over which nothing fixes, knocks,
// is paid or is exercised.
func Age(ctx context.Context, trades []Trade, years []float64, o Options) (exercised []bool, err error) {
	if len(years) != len(trades) || slices.ContainsFunc(years, math.IsNaN) {
		return nil, errors.New("ageing needs a number of years for each trade")
	}
	o.Progress = nil
	o.CrossCheck = false
	o.SkipGreeks = true
	p := passage{ctx: ctx, options: o, trades: trades, exercised: make([]bool, len(trades))}
	legs := make([]leg, len(trades))
	for i := range trades {
		legs[i] = leg{index: i, years: years[i]}
		if t := &trades[i]; t.Years < years[i] && t.Product.Expires() {
			legs[i].years = max(t.Years, 0)
		}
	}
	for len(legs) > 0 && err == nil { // as far as the next ex-date of each
		legs, err = p.advance(legs)
	}
	if err != nil {
		return nil, err
	}
	return p.exercised, nil
}

// A passage is one call of Age.
type passage struct {
	ctx       context.Context
	options   Options
	trades    []Trade
	exercised []bool
}

// A leg is the years that are left to pass for a trade.
type leg struct {
	index int
	years float64
}

// nextExDate returns the first dividend that goes ex within some years, if one does.
func (m *Market) nextExDate(years float64) (next Dividend, found bool) {
	if due := m.Dividends.until(years); len(due) > 0 && !m.Future {
		return due[0], true
	}
	return Dividend{}, false
}

// after returns the trade once years have passed, before any dividend has gone ex.
func (t Trade) after(years float64) Trade {
	t.Contract = t.After(years, t.Spot)
	if m, isOnSurface := t.Model.(OnSurface); isOnSurface && years != 0 {
		m.Elapsed += years
		t.Model = m
	}
	if t.Dividends != nil && years != 0 {
		t.Dividends = t.Dividends.nearer(0, years)
	}
	return t
}

// exDividend returns the trade once its next dividend has gone ex.
func (t Trade) exDividend() Trade {
	t.Spot = t.Dividends.list[0].Drop(t.Spot)
	t.Dividends = t.Dividends.nearer(1, 0)
	return t
}

// advance takes each trade to the end of its leg or over its next ex-date, and returns the legs that remain.
func (p *passage) advance(legs []leg) (rest []leg, err error) {
	var undecided []choice
	for _, l := range legs {
		t := &p.trades[l.index]
		if next, found := t.nextExDate(l.years); found {
			rest = append(rest, leg{index: l.index, years: lessTime(l.years, next.Years)})
			l.years = next.Years
		}
		if dates := t.exerciseChances(l.years); dates != nil {
			undecided = append(undecided, choice{index: l.index, before: *t, dates: dates})
		}
		*t = t.after(l.years)
	}
	if err := p.decide(undecided); err != nil {
		return nil, err
	}
	isExercised := func(l leg) bool { return p.exercised[l.index] }
	rest = slices.DeleteFunc(rest, isExercised)
	if err := p.goEx(rest); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(rest, isExercised), nil
}

// exerciseChances returns the dates that pass on which a Bermudan must be priced to know if
// it is exercised, rising.
//
// While the market stands still the payoff does too, so what matters is the date on which
// holding on is worth least. One is left out if a later date offers nothing that it does not:
// of evenly spread dates, only the last remains. That does not hold with dividends to come.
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
		isCovered := t.Dividends == nil && slices.ContainsFunc(kept, func(later int) bool { return offersAll(dates[i:], dates[later:]) })
		if passes(dates[i], years) && !isCovered {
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

// A choice is a Bermudan with the dates on which its holder has yet to decide.
type choice struct {
	index  int
	before Trade
	dates  []float64
}

// decide takes one date of each at a time, since the first exercise settles it.
func (p *passage) decide(undecided []choice) error {
	for len(undecided) > 0 {
		onTheDay := make([]Trade, len(undecided))
		for k, c := range undecided {
			onTheDay[k] = c.before.after(c.dates[0])
		}
		results, err := PriceAll(p.ctx, onTheDay, p.options)
		if err != nil {
			return err
		}
		held := undecided[:0]
		for k, c := range undecided {
			switch fate := onTheDay[k].Fate(results[k].Price); {
			case fate == Exercised || !results[k].Priced(): // a failure comes again when the trade is priced
				p.trades[c.index] = onTheDay[k]
				p.exercised[c.index] = fate == Exercised
			case len(c.dates) > 1:
				c.dates = c.dates[1:]
				held = append(held, c)
			}
		}
		undecided = held
	}
	return nil
}

// goEx drops the spots of trades that stand on the eve of an ex-date, but for the calls that are exercised.
func (p *passage) goEx(legs []leg) error {
	var calls []*Trade
	var indexes []int
	for _, l := range legs {
		if t := &p.trades[l.index]; t.mayTakeDividend() {
			calls = append(calls, t)
			indexes = append(indexes, l.index)
		} else {
			*t = t.exDividend()
		}
	}
	gains, err := gainsOnTheEve(p.ctx, calls, p.options)
	for k, gain := range gains {
		if t := calls[k]; gain > 0 {
			t.Years = 0
			t.Dividends = nil
			p.exercised[indexes[k]] = true
		} else {
			*t = t.exDividend()
		}
	}
	return err
}
