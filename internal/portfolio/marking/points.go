package marking

import (
	"context"
	"math"
	"slices"

	"deskpricer/internal/parallel"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
)

// findPoints leaves out the expiries with none, or with a stray quote or two beside whole smiles.
func (c *Chain) findPoints(workers int) {
	const fewest = 3
	parallel.Each(workers, len(c.Expiries), func(_, i int) { c.Expiries[i].findPoints() })
	hasSpreads := slices.ContainsFunc(c.Expiries, (*Expiry).canBeFitted)
	c.Expiries = slices.DeleteFunc(c.Expiries, func(e *Expiry) bool {
		isSparse := len(e.Points) == 0 || (hasSpreads && len(e.Points) < fewest)
		for i := 0; i < len(e.Points) && isSparse; i++ {
			e.Points[i].source.Fate = Sparse
		}
		return isSparse
	})
}

func (e *Expiry) findPoints() {
	chosen := e.choose()
	for i, premium := range e.premiums(chosen) {
		q := chosen[i]
		p := e.pointOf(q, premium)
		q.Fate = Stale // no vol gives its price
		if p.variance > 0 {
			q.Fate = Used
			e.Points = append(e.Points, p)
		}
	}
	if !e.canBeFitted() {
		return
	}
	for _, i := range smile.Stale(e.smileQuotes()) {
		e.Points[i].source.Fate = Stale
	}
	e.Points = slices.DeleteFunc(e.Points, func(p Point) bool { return p.source.Fate == Stale })
}

func (q *Quote) isUsable() bool { return q.Fate < Empty }

func (e *Expiry) isInTheMoney(q *Quote) bool {
	return q.Type != "" && (q.Type == pricing.Put) == (q.Strike >= e.Forward)
}

// choose takes one quote for each strike: the one out of the money. A mark serves in the money too, and so
// does a spread if there are only calls, or only puts.
func (e *Expiry) choose() (chosen []*Quote) {
	has := map[pricing.OptionType]bool{}
	for i := range e.Quotes {
		if q := &e.Quotes[i]; q.isUsable() {
			has[q.Type] = true
		}
	}
	for i := range e.Quotes {
		q, last := &e.Quotes[i], len(chosen)-1
		switch {
		case !q.isUsable() || (e.isInTheMoney(q) && q.hasSpread() && len(has) > 1):
		case last < 0 || chosen[last].Strike != q.Strike:
			chosen = append(chosen, q)
		case e.isInTheMoney(chosen[last]):
			chosen[last] = q
		}
	}
	return chosen
}

// pointOf takes from a quote what early exercise adds to it.
func (e *Expiry) pointOf(q *Quote, premium float64) Point {
	p := Point{source: q}
	p.X = math.Log(q.Strike / e.Forward)
	outOfTheMoney := func(price float64) float64 {
		price = (price - premium) / e.discount
		if e.isInTheMoney(q) {
			price -= math.Abs(q.Strike - e.Forward)
		}
		return max(price/e.Forward, 0)
	}
	if math.IsNaN(q.mid()) {
		p.variance = q.Vol * q.Vol * e.Trade.Years
		p.Bid = smile.Price(p.X, p.variance)
	} else {
		p.Bid = outOfTheMoney(q.mid())
		p.variance = smile.Variance(p.X, p.Bid)
	}
	p.Ask = p.Bid
	if q.hasSpread() {
		p.Bid, p.Ask = outOfTheMoney(q.Bid), outOfTheMoney(q.Ask)
	}
	return p
}

// premiums returns what early exercise adds to each quote, at the vol that gives its mid. Each round takes
// the vol of the mid less the last premium; a secant through two rounds speeds that up.
func (e *Expiry) premiums(quotes []*Quote) []float64 {
	const mostRounds, settled = 12, 1e-6
	type round struct{ tried, gap float64 }
	premiums, last := make([]float64, len(quotes)), make([]round, len(quotes))
	var open []int
	for i, q := range quotes {
		if q.IsAmerican && q.mid() > 0 {
			open = append(open, i)
		}
	}
	for n := 0; n < mostRounds && len(open) > 0; n++ {
		some, vols := make([]*Quote, len(open)), make([]float64, len(open))
		for k, i := range open {
			some[k], vols[k] = quotes[i], e.volOf(e.pointOf(quotes[i], premiums[i]).variance)
		}
		var unsettled []int
		for k, premium := range e.premiumsAt(some, vols) {
			i := open[k]
			now := round{tried: premiums[i], gap: premium - premiums[i]}
			premiums[i] = premium
			if n > 0 && now.gap != last[i].gap {
				premiums[i] = now.tried - now.gap*(now.tried-last[i].tried)/(now.gap-last[i].gap)
			}
			last[i] = now
			if math.Abs(now.gap) > settled*e.Forward {
				unsettled = append(unsettled, i)
			}
		}
		open = unsettled
	}
	return premiums
}

// premiumsAt returns each American's price less its European's. It is NaN where a vol is.
func (e *Expiry) premiumsAt(quotes []*Quote, vols []float64) []float64 {
	var trades []pricing.Trade
	for i, q := range quotes {
		t := e.Trade
		t.Type, t.Strike, t.Model = q.Type, q.Strike, model.BlackScholes{Vol: vols[i]}
		for _, product := range []pricing.Product{pricing.American, pricing.European} {
			t.Product = product
			trades = append(trades, t)
		}
	}
	// The options are valid, and the context never ends.
	results, _ := pricing.PriceAll(context.Background(), trades, pricing.Options{Workers: 1, SkipGreeks: true})
	premiums := make([]float64, len(quotes))
	for i, q := range quotes {
		if q.IsAmerican {
			premiums[i] = max(results[2*i].Price-results[2*i+1].Price, 0)
		}
	}
	return premiums
}
