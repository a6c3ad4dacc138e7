package pricing

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// continuousBarrierEngine is the closed form under Black-Scholes, with flat rates.
var continuousBarrierEngine = &engine{
	method:    Analytic,
	tolerance: pathTolerance,
	products:  []Product{Barrier, Touch},
	handles:   futuresPrice | laterPayment | anyBarrier,
	suits: func(t *Trade) bool {
		if !t.isContinuous() || !has[process.Lognormal](t.Model) {
			return false
		}
		return t.recipe().stakes[hitStake] == 0 || t.imageProblem().HasHit()
	},
	share: shareNothing,
	price: func(b *batch) {
		alone := *b
		for i := range b.members {
			alone.members = b.members[i : i+1]
			alone.priceBarriers(solveByImages)
		}
	},
}

func (t *Trade) imageProblem() *black.Barrier {
	k := &black.Barrier{Spot: t.Spot, Vol: t.Model.(process.Lognormal).LognormalVol(), Years: t.Years, Rate: t.Rate}
	k.Lower, k.Upper = t.alive()
	if !t.Future {
		k.Drift, k.DriftPerRate = t.Rate-t.Dividend, 1
	}
	return k
}

func solveByImages(_ *batch, s stake, trades []*Trade, _ float64) []answer {
	t := trades[0]
	k := t.imageProblem()
	var e fourier.Estimate
	switch {
	case s == hitStake:
		return []answer{t.fromLogSpot(new(k.Hit()))}
	case s == survivalStake:
		e = k.KnockOut(0, math.Inf(1), 1, 0)
	case t.Type == Call:
		e = k.KnockOut(t.Strike, math.Inf(1), -t.Strike, 1)
	default:
		e = k.KnockOut(0, t.Strike, t.Strike, -1)
	}
	wait := t.finalCarry().years - t.Years
	later := carry{logDiscount: -t.Rate * wait, years: wait}
	return []answer{later.discountedAnswer(new(t.fromLogSpot(&e)))}
}

// fromLogSpot converts an estimate whose derivatives are in ln S.
func (t *Trade) fromLogSpot(e *fourier.Estimate) answer {
	convert := func(v *fourier.Measures, minus float64) quote {
		return quote{
			price: v[fourier.Value],
			delta: v[fourier.DX] / t.Spot,
			gamma: (v[fourier.DXX] + minus*v[fourier.DX]) / (t.Spot * t.Spot),
			vega:  v[fourier.DVol],
			theta: minus * v[fourier.DTime],
			rho:   v[fourier.DRate],
		}
	}
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
}
