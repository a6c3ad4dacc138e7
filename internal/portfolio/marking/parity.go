package marking

import (
	"cmp"
	"math"
	"slices"

	"deskpricer/internal/parallel"
	"deskpricer/pricing"
)

// A pair is the call and the put of one strike.
type pair struct{ call, put *Quote }

func (p pair) gap() float64 { return p.call.mid() - p.put.mid() }

// pairs returns those whose prices are closest to each other. Americans have fewer, as one that is deep
// in the money tells nothing of the forward.
func (e *Expiry) pairs() (pairs []pair) {
	most := 10
	var call *Quote
	for i := range e.Quotes {
		switch q := &e.Quotes[i]; {
		case !q.isUsable() || !(q.mid() > 0):
		case q.Type == pricing.Call:
			call = q
		case call != nil && call.Strike == q.Strike:
			pairs = append(pairs, pair{call: call, put: q})
			if q.IsAmerican {
				most = 5
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(math.Abs(a.gap()), math.Abs(b.gap())) })
	return pairs[:min(len(pairs), most)]
}

func median(values []float64) float64 {
	values = slices.Sorted(slices.Values(slices.DeleteFunc(values, math.IsNaN)))
	if len(values) == 0 {
		return math.NaN()
	}
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// RoughForward is the forward by the closest pair, as if it were European; or NaN if there is none.
func (e *Expiry) RoughForward() float64 {
	pairs := e.pairs()
	if pairs == nil {
		return math.NaN()
	}
	return pairs[0].call.Strike + pairs[0].gap()/e.discount
}

// ParityForward returns the median of strike + (call − put)/discount, or NaN if there is no pair. The
// premiums of Americans depend on the forward, so with them it is found in rounds.
func (e Expiry) ParityForward() float64 {
	const mostRounds, settled = 30, 1e-6
	pairs := e.pairs()
	e.Trade.DividendCurve = nil
	_, e.discount = e.Trade.Carry()
	premiums := make([]float64, 2*len(pairs))
	for range mostRounds {
		forwards := make([]float64, len(pairs))
		for i, p := range pairs {
			forwards[i] = p.call.Strike + (p.gap()-premiums[2*i]+premiums[2*i+1])/e.discount
		}
		before := e.Forward
		e.Forward = median(forwards)
		if !(e.Forward > 0) || !pairs[0].put.IsAmerican || math.Abs(before/e.Forward-1) < settled {
			break
		}
		setIncome(&e.Trade, e.income())
		premiums = e.pairPremiums(pairs, premiums)
	}
	return e.Forward
}

// pairPremiums takes both options of a pair at the vol of the one that is out of the money.
func (e *Expiry) pairPremiums(pairs []pair, last []float64) []float64 {
	var quotes []*Quote
	var vols []float64
	for i, p := range pairs {
		point := e.pointOf(p.call, last[2*i])
		if e.isInTheMoney(p.call) {
			point = e.pointOf(p.put, last[2*i+1])
		}
		quotes = append(quotes, p.call, p.put)
		vols = append(vols, e.volOf(point.variance), e.volOf(point.variance))
	}
	return e.premiumsAt(quotes, vols)
}

// income is the logarithm of the forward with no yield, over the expiry's own.
func (e *Expiry) income() float64 {
	t := e.Trade
	t.Dividend, t.DividendCurve = 0, nil
	plain, _ := t.Carry()
	return math.Log(plain / e.Forward)
}

// setIncome gives a trade the flat yield that takes so much from the logarithm of its forward.
func setIncome(t *pricing.Trade, income float64) {
	const largestYield = 5 // that pricing takes as a number; a stale spot gives more over a few hours
	t.Dividend, t.DividendCurve = 1, nil
	lower, _ := t.Carry()
	t.Dividend = 0
	plain, _ := t.Carry()
	yield := income / math.Log(plain/lower)
	if curve, err := pricing.NewCurve([]float64{t.Years}, []float64{yield}); math.Abs(yield) > largestYield && err == nil {
		t.DividendCurve = curve
	} else {
		t.Dividend = yield
	}
}

// impliedYields are the incomes at rising times.
type impliedYields struct {
	years, incomes []float64
	curve          *pricing.Curve
}

// at is linear between the times, and has a flat yield outside them.
func (y *impliedYields) at(years float64) float64 {
	i, _ := slices.BinarySearch(y.years, years)
	if i == 0 || i == len(y.years) {
		i = max(i-1, 0)
		return y.incomes[i] * years / y.years[i]
	}
	return y.incomes[i] + (y.incomes[i-1]-y.incomes[i])*(y.years[i]-years)/(y.years[i]-y.years[i-1])
}

func (c *Chain) implyForwards(workers int) {
	parallel.Each(workers, len(c.Expiries), func(_, i int) { c.Expiries[i].Forward = c.Expiries[i].ParityForward() })
	var y impliedYields
	var rates []float64
	for _, e := range c.Expiries {
		income := e.income()
		if _, err := pricing.NewCurve([]float64{e.Trade.Years}, []float64{income / e.Trade.Years}); err != nil {
			continue
		}
		e.IsImplied = true
		setIncome(&e.Trade, income)
		for _, p := range e.pairs() {
			p.call.Fate, p.put.Fate = ForForward, ForForward
		}
		if last := len(y.years) - 1; last >= 0 && y.years[last] == e.Trade.Years {
			y.years, y.incomes, rates = y.years[:last], y.incomes[:last], rates[:last]
		}
		y.years = append(y.years, e.Trade.Years)
		y.incomes = append(y.incomes, income)
		rates = append(rates, income/e.Trade.Years)
	}
	if curve, err := pricing.NewCurve(y.years, rates); err == nil {
		y.curve = curve
		c.yields = &y
		c.Market.DividendCurve = curve
	}
}

// ImpliedUntil is the time of the last forward that parity gave, or 0.
func (c *Chain) ImpliedUntil() float64 {
	if c.yields == nil {
		return 0
	}
	return c.yields.years[len(c.yields.years)-1]
}

// Imply gives a trade the yield of the implied forwards, if there are any. It is flat, as for the quotes
// themselves, unless the trade has an average or a barrier.
func (c *Chain) Imply(t *pricing.Trade, isMorning bool) {
	switch {
	case c.yields == nil || !(t.Years > 0):
	case t.Average != nil || t.BarrierType != "":
		t.DividendCurve = c.yields.curve
	default:
		income := c.yields.at(t.Years)
		for i := 0; i < len(c.All) && isMorning; i++ {
			if e := c.All[i]; e.IsMorning && e.IsImplied && e.Trade.Years == t.Years {
				income = e.income()
			}
		}
		setIncome(t, income)
	}
}
