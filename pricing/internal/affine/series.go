package affine

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
)

// A series is the terms so far, which strikes share.
type series struct {
	*Problem
	low, high float64
	missed    float64 // the error from the range, over the spot

	damping, step float64 // term k is at w = −damping + i·k·step
	terms         []term
}

// A term is E[exp(w·(Y − low))] with each measure's factor, and its relative rounding.
type term struct {
	values [len(fourier.Measures{})]complex128
	noise  float64
}

func newSeries(p *Problem) *series {
	s := &series{Problem: p, missed: p.Target.Price / 4}
	miss := s.missed * p.Spot / 400 // far below its share, so that the Greeks are safe too
	var leftExponent float64
	s.low, leftExponent = p.end(-1, miss)
	s.high, _ = p.end(1, miss)
	s.low -= (s.high - s.low) / 8 // keeps the mirror image of a singular point away
	s.step = math.Pi / (s.high - s.low)
	if p.Damped {
		// The images lie a period either side, and weigh exp(∓damping·period).
		decay := math.Log(16 * (s.high - s.low) / (s.missed * p.Spot))
		s.damping = min(decay*s.step/(2*math.Pi), -leftExponent/2)
		s.step = 2 * math.Pi * s.damping / decay
	}
	return s
}

func (s *series) extend(n int) {
	w := make([]complex128, max(n-len(s.terms), 0))
	for k := range w {
		w[k] = complex(-s.damping, s.step*float64(len(s.terms)+k))
	}
	logs, perSpot := s.logMoments(fourier.BaseLane, w)
	volLogs, _ := s.logMoments(fourier.VolLane, w)
	timeLogs, _ := s.logMoments(fourier.TimeLane, w)
	for k := range w {
		phi, slope := cmath.Exp(logs[k]-cmath.Scale(s.low, w[k])), cmath.Scale(s.Spot, perSpot[k])
		s.terms = append(s.terms, term{
			values: [...]complex128{
				phi, phi * slope, phi * slope * slope,
				cmath.Scale(1/s.Bumps[fourier.VolLane], phi*(volLogs[k]-logs[k])), cmath.Scale(1/s.Bumps[fourier.TimeLane], phi*(timeLogs[k]-logs[k])), 0,
			},
			noise: 8 * fourier.Epsilon * math.Sqrt(float64(len(s.Coefficients))) * (4 + cmath.Size(logs[k]) + cmath.Size(w[k])*(math.Abs(s.low)+math.Abs(s.high))),
		})
	}
}

// kernel is what the put at that depth above low makes of term k.
func (s *series) kernel(k int, depth float64) complex128 {
	u, weight := s.step*float64(k), s.step/math.Pi/s.Spot
	if k == 0 {
		weight /= 2
	}
	if s.Damped { // exp(−w·depth)/w²
		w := complex(-s.damping, u)
		return cmath.Scale(weight, cmath.Exp(cmath.Scale(-depth, w))*cmath.Inv(w*w))
	}
	half := depth / 2 // 2·(1 − cos(u·depth))/u²
	if k > 0 {
		half = math.Sin(u*depth/2) / u
	}
	return complex(4*weight*half*half, 0)
}

// sums returns the tapered sums of n, 3n/4 and n/2 terms, and the rounding of the first.
func (s *series) sums(n int, strike float64) (sums [3]fourier.Measures, rounding fourier.Measures) {
	s.extend(n)
	tapers := [3][]float64{fourier.Tapers(n), fourier.Tapers(3 * n / 4), fourier.Tapers(n / 2)}
	for k := range n {
		t, kernel := &s.terms[k], s.kernel(k, strike-s.low)
		for m, value := range t.values {
			product := cmath.RealProduct(value, kernel)
			rounding[m] += tapers[0][k] * t.noise * cmath.Size(value) * cmath.Size(kernel)
			for i, taper := range tapers {
				if k < len(taper) {
					sums[i][m] += taper[k] * product
				}
			}
		}
	}
	return sums, rounding
}

// refine keeps the best estimate, as growing terms may spoil later ones.
func (s *series) refine(strike float64) fourier.Estimate {
	best, target := fourier.Unknown(), s.Target
	target.Price -= s.missed
	for n, worse := 128, 0; n <= maxTerms && worse < 3 && (n <= 1024 || n*len(s.Coefficients) <= maxWork); n *= 2 {
		sums, rounding := s.sums(n, strike)
		e := fourier.Estimate{Value: sums[0], Error: rounding}
		for m := range e.Error {
			e.Error[m] += 2 * max(math.Abs(sums[0][m]-sums[1][m]), math.Abs(sums[0][m]-sums[2][m]))
		}
		if worse++; e.Error[fourier.Value] <= max(best.Error[fourier.Value], target.Price) {
			best, worse = e, 0
		}
		if best.Meets(target) {
			break
		}
	}
	return best
}
