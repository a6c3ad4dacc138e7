package fourier

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// A Span is a range for X, with the error from leaving out the rest.
type Span struct {
	Low, High float64
	Missed    Measures
}

// Span returns the narrowest range that leaves out no more than the target.
//
// It rests on Chernoff's bound: the mass beyond y is at most exp(C(z) − zy) for
// any real z on that side with a finite moment. Unlike a range from cumulants,
// it cannot miss rare jumps, and it is lopsided when the density is.
func (j Job) Span(target Target) Span {
	sides := j.Sides(target.Scaled(0.5), false)
	return j.spanBetween(sides, sides[0].end, sides[1].end)
}

// SpanBetween returns a given range, with a bound on what it leaves out.
func (j Job) SpanBetween(low, high float64) Span {
	return j.spanBetween(j.Sides(j.Target, true), low, high)
}

func (j Job) spanBetween(sides *[2]Side, low, high float64) Span {
	span := Span{Low: low, High: high, Missed: sides[0].Beyond(low)}
	right := sides[1].Beyond(high)
	span.Missed.Add(1, &right)
	return span
}

// A Side is one tail of the law, seen through moments on that side of 0.
type Side struct {
	Probes []Probe
	end    float64 // where the tail falls to the target
	best   int     // the probe that gives end
}

// A Probe is one real moment: beyond y, a measure is at most Weight·exp(Log − Z·y).
// That is a bound for the value, and an estimate for its derivatives.
type Probe struct {
	Z, Log float64
	Weight Measures
	// Padded is Log raised so that a Greek meets its target where the value does.
	Padded float64
}

// Beyond bounds the part of each measure that comes from X beyond y.
func (s *Side) Beyond(y float64) Measures {
	if len(s.Probes) == 0 {
		return Unknown().Error
	}
	best := &s.Probes[0]
	for i := range s.Probes {
		if p := &s.Probes[i]; p.Padded-p.Z*y < best.Padded-best.Z*y {
			best = p
		}
	}
	var bound Measures
	bound.Add(math.Exp(best.Log-best.Z*y), &best.Weight)
	return bound
}

// Probes stand at these shares of the moment limit, then at powers of 0.7.
var probeShares = [...]float64{0.995, 0.98, 0.95, 0.9, 0.8, 0.7, 0.58, 0.46}

// Sides probes the left and the right tail. Unless it is to be thorough it stops
// once it has passed the probe that reaches the target soonest. The result lasts
// until the next call.
func (j Job) Sides(target Target, thorough bool) *[2]Side {
	const maxRounds = 10
	logTarget := math.Log(target.Price)
	reach := min(1.5*math.Sqrt(-2*min(logTarget, -1))/j.Law.Spread(), maxExponent) // 1.5 × the best z of a normal law
	for i, direction := range [2]float64{-1, 1} {
		side := &j.Law.sides[i]
		*side = Side{Probes: side.Probes[:0], end: math.Inf(int(direction))}
		shares := probeShares
		limit := j.Law.Limit(direction * (reach + 1))
		for round := range maxRounds {
			j.probe(side, limit, &shares, target, logTarget)
			if side.best < len(side.Probes)-1 && (!thorough || round >= 2) {
				break
			}
			share := shares[len(shares)-1]
			for k := range shares {
				share *= 0.7
				shares[k] = share
			}
		}
	}
	return &j.Law.sides
}

func (j Job) probe(side *Side, limit float64, shares *[len(probeShares)]float64, target Target, logTarget float64) {
	m := j.Law.At(len(shares), func(k int) complex128 { return complex(limit*shares[k], 0) })
	share := target.Price / target.Greek
	for k := range shares {
		at := len(side.Probes)
		side.Probes = append(side.Probes, Probe{})
		p := &side.Probes[at]
		p.set(m, k, &j.Payoff, share)
		if !(math.Abs(p.Padded) < math.MaxFloat64) { // normal jumps overflow
			side.Probes = side.Probes[:at]
		} else if end := (p.Padded - logTarget) / p.Z; (end-side.end)*p.Z < 0 {
			side.end, side.best = end, at
		}
	}
}

// ProbeAt returns the probe at one finite moment.
func (j Job) ProbeAt(z float64) (p Probe) {
	p.set(j.Law.At(1, func(int) complex128 { return complex(z, 0) }), 0, &j.Payoff, j.Target.Price/j.Target.Greek)
	return p
}

// set takes point k of m. share is the target of the price over that of a Greek.
func (p *Probe) set(m *process.Moments, k int, g *Payoff, share float64) {
	p.Z, p.Log = real(m.Z[k]), real(m.Log[k])
	steep, slope := g.Power+math.Abs(p.Z), g.Power
	if g.Jumps() {
		slope = steep
	}
	vol, time, rate := cmath.Size(m.DVol[k]), cmath.Size(m.DTime[k]), cmath.Size(m.DRate[k])
	w := &p.Weight
	w[Value], w[DX], w[DXX], w[DVol], w[DTime], w[DRate] = 1, slope, slope*steep, vol, time, rate
	p.Padded = p.Log
	if excess := share * max(slope*steep, vol, time, rate); !(excess <= 1) {
		p.Padded += math.Log(excess)
	}
}

// Extend moves an estimate at the top of the span to a strike above it. There
// the put is sure to pay, so all but its cash part shrinks like exp(−ph). mass is
// the moment at 0.
func (j Job) Extend(e *Estimate, span Span, h float64, mass *Measures) {
	g := j.Payoff
	shrink := math.Abs(g.Asset) * math.Exp(g.Power*(span.High-h))
	for _, m := range densityMeasures {
		e.Value[m] = shrink * (e.Value[m] + (e.CashPole-1)*g.Cash*mass[m])
		if e.Error[m] = span.Missed[m] + shrink*e.Error[m]; shrink == 0 {
			e.Error[m] = span.Missed[m]
		}
	}
	e.Value[DX], e.Value[DXX] = g.Power*e.Value[Value], g.Power*g.Power*e.Value[Value]
	e.Error[DX] = span.Missed[DX] + g.Power*e.Error[Value]
	e.Error[DXX] = span.Missed[DXX] + g.Power*g.Power*e.Error[Value]
	e.CashPole = 1
}
