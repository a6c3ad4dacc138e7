package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// A stake is a claim that a barrier ends. Every Barrier and Touch is a sum of these, a European and a bond.
type stake uint8

const (
	optionStake   stake = iota // the European, if the barrier is not hit
	survivalStake              // 1 at expiry, if it is not
	hitStake                   // 1 when it is
	stakes
)

// A recipe is how much of each a contract holds.
type recipe struct {
	european, bond float64
	stakes         [stakes]float64
}

func (c *Contract) recipe() (r recipe) {
	switch {
	case c.product().touch:
	case c.BarrierType.IsIn():
		r.european, r.stakes[optionStake] = 1, -1
	default:
		r.stakes[optionStake] = 1
	}
	switch cash := c.cash(); {
	case c.paysAtHit():
		r.stakes[hitStake] = cash
	case c.hitBringsCash():
		r.bond, r.stakes[survivalStake] = cash, -cash
	default:
		r.stakes[survivalStake] = cash
	}
	return r
}

// A stakeSolver values one stake for some members of a batch, which no barrier has settled. The error
// wanted is relative to the spot for the option, and else absolute.
type stakeSolver func(b *batch, s stake, trades []*Trade, tolerance float64) []answer

// priceBarriers values a batch of barriers or touches from their stakes.
func (b *batch) priceBarriers(solve stakeSolver) {
	values := make([][stakes]answer, len(b.members))
	var open []int
	var trades []*Trade
	for i, member := range b.members {
		if t := &b.trades[member]; t.isOpen() {
			open = append(open, i)
			trades = append(trades, t)
		}
	}
	for s := optionStake; s < stakes && open != nil; s++ {
		if trades[0].recipe().stakes[s] == 0 {
			continue
		}
		for k, a := range solve(b, s, trades, trades[0].stakeTolerance(s, b.tolerance)) {
			values[open[k]][s] = a
		}
	}
	for i, member := range b.members {
		t := &b.trades[member]
		var european answer
		if !t.product().touch {
			european = b.europeanAnswer(*t)
		}
		a := t.assemble(&values[i], &european, b.bond(t))
		b.finish(i, &a).warnOfBarrier(t)
	}
}

// isOpen reports whether the barrier has not been hit, and still can be.
func (t *Trade) isOpen() bool {
	return !t.IsKnocked() && t.Years > 0 && (t.isContinuous() || len(t.future()) > 0)
}

// europeanShare is the part of a barrier's tolerance that is left to its European, if that is on the grid.
const europeanShare = 0.25

// stakeTolerance shares out the trade's. It does not depend on the spot, which the members do not share.
func (t *Trade) stakeTolerance(s stake, tolerance float64) float64 {
	const rebateShare, loosest = 0.2, 1e-3
	switch {
	case t.product().touch:
		return tolerance
	case s != optionStake:
		return min(rebateShare*tolerance*t.Level/t.Rebate, loosest)
	}
	share := 1.0
	if t.Rebate != 0 {
		share -= 1.5 * rebateShare
	}
	if t.features()&spotDividends != 0 {
		share -= europeanShare
	}
	return share * tolerance
}

// assemble adds up a barrier or a touch. It sets the stakes itself if the barrier has settled them.
func (t *Trade) assemble(values *[stakes]answer, european *answer, bond answer) (a answer) {
	switch {
	case t.IsKnocked() && (!t.Hit || t.Unpaid):
		values[hitStake] = t.dueToday(one)
	case !t.IsKnocked() && !t.isOpen():
		values[optionStake], values[survivalStake] = *european, bond
	}
	r := t.recipe()
	addSome := func(amount float64, part *answer) {
		if amount != 0 { // or an error without limit would spoil the sum
			a.add(amount, part)
		}
	}
	addSome(r.european, european)
	addSome(r.bond, &bond)
	for s := range values {
		addSome(r.stakes[s], &values[s])
	}
	a.high = european.value.price + european.err.price + t.cash()*bond.value.price
	if t.paysAtHit() && t.cash() != 0 {
		a.high += t.cash() * math.Exp(math.Abs(t.finalCarry().logDiscount)) // more than it is worth on any day
	}
	return a
}

// finalBarrier is a barrier or a touch that expires today.
func (t *Trade) finalBarrier() answer {
	return t.assemble(new([stakes]answer), new(t.finalPayoff()), new(t.finalCarry()).discountedAnswer(&one))
}

var one = answer{value: quote{price: 1}, err: quote{price: 0x1p-50}}

// bond is 1 that is paid with the trade's payoff.
func (w *workspace) bond(t *Trade) answer {
	m, isRandom := t.Model.(process.ShortRate)
	if !isRandom {
		return new(t.finalCarry()).discountedAnswer(&one)
	}
	w.law.Set(m, t.horizon())
	l := t.legs()
	var value fourier.Measures
	value.Add(l.bond, new(w.law.Moment(0)))
	return answer{value: l.greeks(&value), err: quote{price: 0x1p-44}}
}
