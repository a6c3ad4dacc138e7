package pricing

import (
	"math"

	"deskpricer/pricing/internal/asian"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// floatingEngine prices floating Asians that have no strike and no past, under Levy models. In units of the last
// spot, and with time running backwards from the expiry, the call is a put struck at 1 on an average of the
// mirrored process (Eberlein and Papapantoleon 2005).
var floatingEngine = &engine{
	method:    COS,
	tolerance: pathTolerance,
	products:  []Product{AsianFloating},
	handles:   anyGrowth,
	suits:     (*Trade).isSymmetric,
	share:     sharePath,
	price:     (*batch).priceFloating,
}

func (t *Trade) isSymmetric() bool {
	return has[process.Levy](t.Model) && t.Strike == 0 && (t.Average == nil || t.Average.PastAverage == 0)
}

// A reversedAverage is the fixings as they are seen from the expiry, in each lane.
type reversedAverage struct {
	steps   []asian.Fixing
	span    float64    // from the first of them to the expiry
	left    float64    // 1, less the weight of a fixing at the expiry
	forward [4]float64 // of the other fixings, over that of the expiry
	share   [4]float64 // the present value of the last spot, over today's
}

func (l *lanes) reversedAverage() *reversedAverage {
	a := &reversedAverage{left: 1}
	for lane := len(l.trades) - 1; lane >= 0; lane-- {
		t := &l.trades[lane]
		f, _, _ := t.fixings()
		last := t.carry(t.Years).logGrowth
		times, parts := []float64{}, []float64{}
		if f.today > 0 {
			times, parts = append(times, 0), append(parts, f.today*math.Exp(-last))
		}
		for j, time := range f.times {
			if t.Years-time < sameDay {
				a.left = 1 - f.weights[j]
			} else {
				times, parts = append(times, time), append(parts, f.weights[j]*math.Exp(t.carry(time).logGrowth-last))
			}
		}
		if a.steps == nil {
			a.steps = make([]asian.Fixing, len(times))
		}
		times = append(times, t.Years)
		for j, part := range parts {
			a.forward[lane] += part
			step := &a.steps[len(parts)-1-j]
			step.Share[lane] = part / a.forward[lane]
			if lane == fourier.BaseLane {
				gap := times[j+1] - times[j]
				step.Years = [4]float64{gap, gap, gap, gap}
			}
		}
		if lane == fourier.BaseLane && f.today > 0 { // time passing shortens only the step from today
			a.steps[len(parts)-1].Years[fourier.TimeLane] += l.bumps[fourier.TimeLane]
		}
		a.span, a.share[lane] = t.Years-times[0], math.Exp(last+t.finalCarry().logDiscount)
	}
	return a
}

// priceFloating solves once, as the value is in proportion to the spot.
func (b *batch) priceFloating() {
	l := b.lanes()
	average := l.reversedAverage()
	var call [1]fourier.Estimate
	var strike asian.Strike
	var gaps [4]float64 // the call less the put
	for lane, share := range average.share {
		strike.Log[lane], strike.Scale[lane] = math.Log(average.left/average.forward[lane]), share*average.left
		gaps[lane] = share * (average.left - average.forward[lane])
	}
	if len(average.steps) > 0 {
		base, bumped := l.processes()
		p := &asian.Problem{
			Law: &b.law, Model: fourier.Mirrored(base), Bumped: fourier.Mirrored(bumped), Bumps: l.bumps,
			Fixings: average.steps, Target: b.pathTarget(), Leverage: max(average.share[fourier.BaseLane], 1),
		}
		b.law.Set(p.Model, process.Horizon{Years: average.span})
		asian.Price(p, []asian.Strike{strike}, call[:])
	}
	gap := l.bumps.Measures(&gaps, 0, 0)
	unit, ceiling := call[0], strike.Scale[fourier.BaseLane]
	unit.Error[fourier.Value] += 4 * fourier.Epsilon * float64(len(average.steps)+4) * average.share[fourier.BaseLane]
	floor := gap[fourier.Value]
	if l.trades[fourier.BaseLane].Type == Put {
		unit.Value.Add(-1, &gap)
		floor, ceiling = -floor, ceiling-floor
	}
	for i, member := range b.members {
		spot := b.trades[member].Spot
		inMoney := func(v *fourier.Measures, minus float64) quote {
			return quote{
				price: spot * v[fourier.Value], delta: v[fourier.Value],
				vega: spot * v[fourier.DVol], theta: minus * spot * v[fourier.DTime], rho: spot * v[fourier.DRate],
			}
		}
		b.finish(i, &answer{value: inMoney(&unit.Value, -1), err: inMoney(&unit.Error, 1), low: spot * max(floor, 0), high: spot * max(ceiling, floor, 0)})
	}
}
