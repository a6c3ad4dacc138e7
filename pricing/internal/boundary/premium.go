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
	european, _, _ := putIntegrand(p, x, 0, p.Years, 1, 1)
	return doubtFactor * gap * max(value-european, 0) / (p.Vol * math.Sqrt(p.Years))
}

// putIntegrand returns cash·exp(−rs)·N(−d₋) − asset·S·exp(−qs)·N(−d₊), with d± taken at
// S over exp(logLevel), and its derivatives in x. It is the European put at
// cash = asset = 1, and the rate of the early-exercise premium at cash = r, asset = q.
func putIntegrand(p *Params, x, logLevel, time, cash, asset float64) (value, slope, bend float64) {
	deviation := p.Vol * math.Sqrt(time)
	d := (x-logLevel+(p.Rate-p.Yield)*time)/deviation - deviation/2
	discount := math.Exp(-p.Rate * time)
	kernel := discount * black.PDF(d) / deviation
	var short, income float64
	if asset != 0 {
		short = asset * math.Exp(x-p.Yield*time) * black.CDF(-d-deviation)
		income = asset * math.Exp(logLevel)
	}
	pull := (cash - income) * kernel
	return cash*discount*black.CDF(-d) - short, -pull - short, pull*d/deviation - short + income*kernel
}

// value is the European put plus the premium. Close to the boundary the integrand
// switches on within a short time, so the panels narrow towards s = 0.
func (s *solution) value(problem *Problem, x float64) fourier.Measures {
	p := &problem.Params[0]
	distance := x - p.logStart() + s.depths[0][len(s.roots)-1]
	if distance <= 0 {
		return fourier.Measures{-math.Expm1(x), -math.Exp(x), -math.Exp(x)}
	}
	var values, logStarts [3]float64
	var slope, bend float64
	for lane := len(values) - 1; lane >= 0; lane-- {
		logStarts[lane] = problem.Params[lane].logStart()
		values[lane], slope, bend = putIntegrand(&problem.Params[lane], x, 0, p.Years, 1, 1)
	}
	var buffer [48]float64
	// Before the first panel, d is above 7 and the integrand is nothing.
	reach := 7*p.Vol*math.Sqrt(p.Years) + math.Abs(p.Rate-p.Yield-p.Vol*p.Vol/2)*p.Years + p.Vol*p.Vol*p.Years
	from := math.Asin(min(max(distance/reach, 1e-9), 1))
	for from < math.Pi/2 {
		width := min(1.5*from, 0.6)
		if from+1.3*width > math.Pi/2 {
			width = math.Pi/2 - from
		}
		for k, point := range s.panel {
			sin, cos := math.Sincos(from + width*point)
			basis := s.basis(buffer[:len(s.roots)], cos)
			ds := 2 * p.Years * sin * cos * width * s.panelWeights[k]
			for lane := range values {
				q := &problem.Params[lane]
				v, dx, dxx := putIntegrand(q, x, logStarts[lane]-depthAt(basis, s.depths[lane]), p.Years*sin*sin, q.Rate, q.Yield)
				values[lane] += ds * v
				if lane == 0 {
					slope += ds * dx
					bend += ds * dxx
				}
			}
		}
		from += width + 1e-16
	}
	return fourier.Measures{
		values[0], slope, bend, (values[1] - values[0]) / problem.VolBump,
		p.Vol*p.Vol/2*(bend-slope) + (p.Rate-p.Yield)*slope - p.Rate*values[0], // the Black-Scholes equation
		(values[2] - values[0]) / problem.RateBump,
	}
}
