package pricing

import "math"

// An escrow is what the cash dividends to expiry are worth today, each discounted at the growth of
// the forward. The spot less that is what the escrowed model drives.
type escrow struct {
	value            float64
	perRate, perYear float64 // its slopes in the rate, and as time passes
	largest          float64 // of the amounts
}

func (t *Trade) escrowToday() (e escrow) {
	for _, d := range t.dividends() {
		c := t.carry(d.Years)
		value := d.Amount * math.Exp(-c.logGrowth)
		e.value += value
		e.largest = max(e.largest, d.Amount)
		e.perRate -= value * c.growthPerRate
		e.perYear += value * c.drift
	}
	return e
}

// drivenSpot is the spot less its escrow.
func (t *Trade) drivenSpot() float64 { return t.Spot - t.escrowToday().value }

// complete adds to a quote at a fixed driven spot what the escrow's own moves do.
func (e *escrow) complete(q quote) quote {
	if e.value != 0 {
		q.theta -= q.delta * e.perYear
		q.rho -= q.delta * e.perRate
	}
	return q
}

// completeError is complete for the errors of a quote.
func (e *escrow) completeError(q quote) quote {
	if e.value != 0 {
		q.theta += q.delta * math.Abs(e.perYear)
		q.rho += q.delta * math.Abs(e.perRate)
	}
	return q
}

// An escrowCache keeps the last escrow, as the trades of a chain share it.
type escrowCache struct {
	market     Market // whose spot does not matter
	years      float64
	settlement *Settlement
	escrow     escrow
}

func (c *escrowCache) today(t *Trade) escrow {
	if t.Dividends == nil || !t.Product.Expires() {
		return escrow{}
	}
	if m := &c.market; t.Dividends != m.Dividends || t.Years != c.years || t.Rate != m.Rate || t.Dividend != m.Dividend ||
		t.RateCurve != m.RateCurve || t.DividendCurve != m.DividendCurve || t.Future != m.Future || t.Settlement != c.settlement {
		*c = escrowCache{market: t.Market, years: t.Years, settlement: t.Settlement, escrow: t.escrowToday()}
	}
	return c.escrow
}

// escrowsAt returns the escrow at each of some rising times, once the dividend of that day has gone.
func (t *Trade) escrowsAt(times []float64) []float64 {
	escrows, left := make([]float64, len(times)), t.dividends()
	var today float64 // the worth of those after the time
	for i := len(times) - 1; i >= 0; i-- {
		for ; len(left) > 0 && left[len(left)-1].Years > times[i]+sameDay; left = left[:len(left)-1] {
			d := left[len(left)-1]
			today += d.Amount * math.Exp(-t.carry(d.Years).logGrowth)
		}
		if today > 0 {
			escrows[i] = today * math.Exp(t.carry(times[i]).logGrowth)
		}
	}
	return escrows
}

// largestEscrow is the most that it comes to, today or on the eve of an ex-date.
func (t *Trade) largestEscrow() float64 {
	counted := t.dividends()
	times := make([]float64, len(counted))
	for i, d := range counted {
		times[i] = d.Years
	}
	largest := t.escrowToday().value
	for i, after := range t.escrowsAt(times) {
		largest = max(largest, after, counted[i].eve(after))
	}
	return largest
}

// eve is the inverse of Drop.
func (d Dividend) eve(after float64) float64 { return (after + d.Amount) / (1 - d.Proportion) }
