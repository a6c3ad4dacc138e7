package pricing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/asian"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// asianEngine prices arithmetic averages under Levy models.
var asianEngine = &engine{
	method:    COS,
	tolerance: pathTolerance,
	products:  []Product{Asian},
	handles:   anyCarry,
	suits:     modelHas[process.Levy],
	share: func(t *Trade, key *batchKey) {
		sharePath(t, key)
		key.european.leverage = t.leverage(t.Strike)
	},
	price: (*batch).priceAsians,
}

// averageLanes is an Asian's schedule in each lane.
type averageLanes struct {
	fixings  fixings
	steps    []asian.Fixing
	forward  [4]float64 // of the future part of the sum, over the driven spot
	discount [4]float64
	// The escrow today, and its part of the sum.
	escrow, escrowed [4]float64
}

func (l *lanes) average() *averageLanes {
	a := &averageLanes{}
	for lane := len(l.trades) - 1; lane >= 0; lane-- {
		t := &l.trades[lane]
		f, _, _ := t.fixings()
		a.fixings = f
		if a.steps == nil {
			a.steps = make([]asian.Fixing, len(f.times))
		}
		for j := len(f.times) - 1; j >= 0; j-- {
			part := f.weights[j] * math.Exp(t.carry(f.times[j]).logGrowth)
			a.forward[lane] += part
			a.steps[j].Share[lane] = part / a.forward[lane]
		}
		a.escrow[lane] = t.escrowToday().value
		a.escrowed[lane] = floats.Dot(f.weights, t.escrowsAt(f.times))
		a.discount[lane] = math.Exp(t.finalCarry().logDiscount)
	}
	for j := range a.steps {
		a.steps[j].Years = l.stepYears(a.fixings.times, j)
	}
	return a
}

// left is the strike less the part of the sum that is certain.
func (a *averageLanes) left(t *Trade, lane int) float64 {
	return t.Strike - a.fixings.known(t.Spot) - a.escrowed[lane]
}

func (b *batch) priceAsians() {
	l := b.lanes()
	average := l.average()
	var strikes []asian.Strike
	open := map[int]int{} // from the members whose payoff is still uncertain, to their strikes
	for i, member := range b.members {
		t := &b.trades[member]
		if average.left(t, fourier.BaseLane) > 0 && len(average.steps) > 0 {
			var k asian.Strike
			for lane := range k.Log {
				left := max(average.left(t, lane)/t.Spot, 1e-300)
				k.Log[lane] = math.Log(left / (average.forward[lane] * (1 - average.escrow[lane]/t.Spot)))
				k.Scale[lane] = average.discount[lane] * left
			}
			open[i] = len(strikes)
			strikes = append(strikes, k)
		}
	}
	estimates := make([]fourier.Estimate, len(strikes))
	if len(strikes) > 0 {
		p := &asian.Problem{Law: &b.law, Bumps: l.bumps, Fixings: average.steps, Target: b.pathTarget(), Leverage: b.european.leverage}
		p.Model, p.Bumped = l.processes()
		asian.Price(p, strikes, estimates)
	}
	for i, member := range b.members {
		t := &b.trades[member]
		forward := average.lessStrike(t, &l.bumps)
		var put answer
		if k, ok := open[i]; ok {
			put = average.put(t, &estimates[k])
		} else if forward.value.price < 0 { // every fixing is known
			put.add(-1, &forward)
		}
		a := withParity(t, put, &forward, average.discount[fourier.BaseLane]*max(average.left(t, fourier.BaseLane), 0))
		b.finish(i, &a)
	}
}

// withParity returns the trade's answer from those of the put and of the call less the
// put. The put is at most ceiling.
func withParity(t *Trade, put answer, forward *answer, ceiling float64) answer {
	a := put
	a.low, a.high = max(-forward.value.price, 0), max(ceiling, -forward.value.price)
	if t.Type == Call {
		a.add(1, forward)
		a.low, a.high = max(forward.value.price, 0), max(a.high+forward.value.price, 0)
	}
	return a
}

// lessStrike is the present value of the average less the strike.
func (a *averageLanes) lessStrike(t *Trade, bumps *fourier.Bumps) answer {
	var values [4]float64
	known := a.fixings.known(t.Spot)
	for lane := range values {
		values[lane] = a.discount[lane] * (known + a.escrowed[lane] + (t.Spot-a.escrow[lane])*a.forward[lane] - t.Strike)
	}
	v := bumps.Measures(&values, 0, 0)
	discount, forward := a.discount[fourier.BaseLane], a.forward[fourier.BaseLane]
	return answer{
		value: quote{price: v[fourier.Value], delta: discount * (a.fixings.today + forward), theta: -v[fourier.DTime], rho: v[fourier.DRate]},
		err:   quote{price: 4 * fourier.Epsilon * float64(len(a.steps)+4) * discount * (known + t.Spot*forward + t.Strike)},
	}
}

// put converts the unit estimate. The spot moves both the forward and, through
// today's fixing, the strike that is left.
func (a *averageLanes) put(t *Trade, e *fourier.Estimate) answer {
	through := a.fixings.today * t.Spot / a.left(t, fourier.BaseLane)
	elasticity := t.Spot/(t.Spot-a.escrow[fourier.BaseLane]) + through
	convert := func(v *fourier.Measures, minus float64) quote {
		return quote{
			price: t.Spot * v[fourier.Value],
			delta: elasticity*v[fourier.DX] + minus*through*v[fourier.Value],
			gamma: (v[fourier.DXX] + minus*v[fourier.DX]) * elasticity * elasticity / t.Spot,
			vega:  t.Spot * v[fourier.DVol],
			theta: minus * t.Spot * v[fourier.DTime],
			rho:   t.Spot * v[fourier.DRate],
		}
	}
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
}
