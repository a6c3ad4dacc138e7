package boundary

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
)

// A Problem is a unit put, less its spot.
type Problem struct {
	// Params are the put, and the put with a bump for vega and one for rho.
	Params            [3]Params
	VolBump, RateBump float64
	// Target is relative to the spot if PerSpot, and else to the strike.
	Target  fourier.Target
	PerSpot bool
	Halt    halt.Signal
}

// Price sets out[i] to the put at x = ln(S/K) = spots[i]. Each goes up the levels until
// two agree, and is Unknown if no two can be solved.
func Price(p *Problem, spots []float64, out []fourier.Estimate) {
	var solved [len(schemes)]*solution
	levels := 0
	for i, x := range spots {
		p.Halt.Check()
		target := p.Target
		if p.PerSpot {
			target = target.Scaled(math.Exp(min(x, 0)))
		}
		out[i] = fourier.Unknown()
		var coarse *fourier.Measures
		for level := 0; level < len(schemes) && !out[i].Meets(target); level++ {
			if level == levels {
				solved[level] = schemes[level]().solve(&p.Params, solved[max(level-1, 0)])
				levels++
			}
			if solved[level] == nil {
				coarse = nil
				continue
			}
			fine := solved[level].value(p, x)
			if coarse != nil {
				out[i].Value = fine
				for m := range fine {
					out[i].Error[m] = gapFactor*math.Abs(fine[m]-coarse[m]) + 8*fourier.Epsilon
				}
				// Two levels can agree by chance, but not by much more than their boundaries do.
				out[i].Error[fourier.Value] += solved[level].doubt(&p.Params[0], solved[level-1], x, fine[fourier.Value])
			}
			coarse = &fine
		}
	}
}

// doubt is what the largest gap between two boundaries could do to a price.
func (s *solution) doubt(p *Params, coarse *solution, x, value float64) float64 {
	var basis [48]float64
	var gap float64
	for i, root := range s.roots {
		gap = max(gap, root*root*math.Abs(s.depths[0][i]-depthAt(coarse.basis(basis[:len(coarse.roots)], root), coarse.depths[0])))
	}
	if x < p.logStart()-s.depths[0][len(s.roots)-1]-clearGaps*gap { // exercised at once, whichever is right
		return 0
	}
	european, _, _ := europeanPut(p, x)
	return doubtFactor * gap * max(value-european, 0) / (p.Vol * math.Sqrt(p.Years))
}

// europeanPut also returns its two derivatives in x.
func europeanPut(p *Params, x float64) (value, slope, bend float64) {
	deviation := p.Vol * math.Sqrt(p.Years)
	d := (x+(p.Rate-p.Yield)*p.Years)/deviation - deviation/2
	discount, short := math.Exp(-p.Rate*p.Years), math.Exp(x-p.Yield*p.Years)*black.CDF(-d-deviation)
	return discount*black.CDF(-d) - short, -short, discount*black.PDF(d)/deviation - short
}

// value is the European put plus the premium. Close to the boundary the integrand
// switches on within a short time, so the panels narrow towards s = 0.
func (s *solution) value(problem *Problem, x float64) fourier.Measures {
	p := &problem.Params[0]
	distance := x - p.logStart() + s.depths[0][len(s.roots)-1]
	if distance <= 0 {
		return fourier.Measures{-math.Expm1(x), -math.Exp(x), -math.Exp(x)}
	}
	var sums premiums
	for lane := len(sums.values) - 1; lane >= 0; lane-- {
		sums.values[lane], sums.slope, sums.bend = europeanPut(&problem.Params[lane], x)
	}
	// Before the first panel, d is above 7 and the integrand is nothing.
	reach := 7*p.Vol*math.Sqrt(p.Years) + math.Abs(p.Rate-p.Yield-p.Vol*p.Vol/2)*p.Years + p.Vol*p.Vol*p.Years
	from := math.Asin(min(max(distance/reach, 1e-9), 1))
	for from < math.Pi/2 {
		width := min(1.5*from, 0.6)
		if from+1.3*width > math.Pi/2 {
			width = math.Pi/2 - from
		}
		s.addPanel(problem, x, from, width, &sums)
		from += width + 1e-16
	}
	values, slope, bend := sums.values, sums.slope, sums.bend
	return fourier.Measures{
		values[0], slope, bend, (values[1] - values[0]) / problem.VolBump,
		p.Vol*p.Vol/2*(bend-slope) + (p.Rate-p.Yield)*slope - p.Rate*values[0], // the Black-Scholes equation
		(values[2] - values[0]) / problem.RateBump,
	}
}
