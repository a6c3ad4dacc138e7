// Package affine prices puts on Y = Σ c_j·S(t_j) under a model of the price itself,
// by the joint transform of its fixings (Huang 2018, chapter 3). Europeans and fixed-
// and floating-strike Asians differ only in the c_j.
//
// The series is tapered, and doubled until its sums agree. The taper also gives a value
// when a negative drift at zero makes the terms grow again, as long as the strike is
// away from the point where the formal density is singular.
package affine

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
)

// A Problem is the law of Y. Its lanes are the first three of package fourier.
type Problem struct {
	Models       [3]process.Affine
	Steps        [][4]float64 // the years to each future fixing from the one before, in each lane
	Bumps        fourier.Bumps
	Spot         float64
	Today        float64   // c₀
	Coefficients []float64 // c_j
	Target       fourier.Target
	// Damped takes the Carr-Madan sum of the damped put, at the strike itself, in place
	// of the cosine series.
	Damped bool
	Halt   halt.Signal
}

// Caps on the terms, and on those times the fixings.
const (
	maxTerms = 1 << 17
	maxWork  = 1 << 22
)

// Mean returns E[Y] over the spot, with its derivatives as in Price.
func (p *Problem) Mean() fourier.Measures {
	var lanes [4]float64
	var slope float64
	for lane := len(p.Models) - 1; lane >= 0; lane-- {
		lanes[lane] = p.Today
		slope = p.Today
		var years float64
		for j, c := range p.Coefficients {
			years += p.Steps[j][fourier.BaseLane]
			shift := p.Steps[0][lane] - p.Steps[0][fourier.BaseLane] // only the first step differs
			mean, perSpot, _ := p.Models[lane].Mean(p.Spot, years+shift)
			lanes[lane] += c * mean / p.Spot
			slope += c * perSpot
		}
	}
	lanes[fourier.RateLane] = lanes[fourier.BaseLane]
	return p.Bumps.Measures(&lanes, slope, 0)
}

// Price sets out[i] to E(K − Y)⁺ over the spot, at K = strikes[i]. DX is its first
// derivative in the spot, and DXX its second times the spot.
func Price(p *Problem, strikes []float64, out []fourier.Estimate) {
	s := newSeries(p)
	for i, strike := range strikes {
		p.Halt.Check()
		switch {
		case !(s.high-s.low < math.MaxFloat64):
			out[i] = fourier.Unknown()
			continue
		case strike <= s.low:
			out[i] = fourier.Estimate{}
		case strike >= s.high:
			out[i] = fourier.Estimate{Value: fourier.Measures{strike / p.Spot}}
			out[i].Value.Add(-1, new(p.Mean()))
		default:
			out[i] = s.refine(strike)
		}
		out[i].Error[fourier.Value] += s.missed
	}
}

// logMoments returns ln E[exp(wY)] in one lane, and its derivative in the spot.
func (p *Problem) logMoments(lane int, w []complex128) (logs, perSpot []complex128) {
	z, beta := make([]complex128, len(w)), make([]complex128, len(w))
	for j := len(p.Coefficients) - 1; j >= 0; j-- {
		p.Halt.Check()
		for k := range z {
			z[k] -= cmath.Scale(p.Coefficients[j], w[k])
		}
		p.Models[lane].StepBack(z, beta, p.Steps[j][lane])
	}
	for k := range z {
		z[k] = cmath.Scale(p.Today, w[k]) - z[k]
		beta[k] = cmath.Scale(p.Spot, z[k]) - beta[k]
	}
	return beta, z
}

// realMoment is logMoments at a real w, or +Inf if there is no such moment.
func (p *Problem) realMoment(w float64) float64 {
	var z, beta [1]complex128
	model := p.Models[fourier.BaseLane]
	for j := len(p.Coefficients) - 1; j >= 0; j-- {
		z[0] -= complex(p.Coefficients[j]*w, 0)
		if !model.CanStepBack(real(z[0]), p.Steps[j][fourier.BaseLane]) {
			return math.Inf(1)
		}
		model.StepBack(z[:], beta[:], p.Steps[j][fourier.BaseLane])
	}
	return (p.Today*w-real(z[0]))*p.Spot - real(beta[0])
}

// end returns a y on one side with E(±(Y − y))⁺ at most miss, and the w that shows it:
// that expectation is below exp(ln E[exp(wY)] − wy)/(e·|w|).
func (p *Problem) end(direction, miss float64) (y, exponent float64) {
	y = math.Inf(int(direction))
	for w := direction / (1024 * p.Spot); math.Abs(w)*p.Spot < 1e7; w *= 1.3 {
		here := (p.realMoment(w) - math.Log(miss*math.E*math.Abs(w))) / w
		if !((here-y)*direction < 0) {
			break
		}
		y, exponent = here, w
	}
	return y, exponent
}
