package boundary

import (
	"math"

	"deskpricer/pricing/internal/simd"
)

// premiums are the values of the put and of the two bumped ones, and the put's derivatives in x.
type premiums struct {
	values      [3]float64
	slope, bend float64
}

// panelBlock is how many points of a panel are worked on side by side.
const panelBlock = 12

// addPanel integrates the rate of the early-exercise premium over one panel of angles. With d± taken at S over B(T − s), that is
//
//	r·exp(−rs)·N(−d₋) − q·S·exp(−qs)·N(−d₊)
func (s *solution) addPanel(problem *Problem, x, from, width float64, sums *premiums) {
	for first := 0; first < len(s.panel); first += panelBlock {
		points := s.panel[first:min(first+panelBlock, len(s.panel))]
		var angles, turns [panelBlock]complex128
		for k, point := range points {
			angles[k] = complex(0, from+width*point)
		}
		simd.Exp(turns[:], angles[:simd.InLanes(len(points))])
		s.addPoints(problem, x, turns[:len(points)], s.panelWeights[first:], width, sums)
	}
}

// addPoints takes cos φ + i·sin φ at each point, where s = T·sin²φ.
func (s *solution) addPoints(problem *Problem, x float64, turns []complex128, weights []float64, width float64, sums *premiums) {
	const lanes = len(sums.values)
	n := len(turns)
	var depths [lanes * panelBlock]float64 // as all that follow, by lane and then by point
	var buffer [48]float64
	for k, turn := range turns {
		basis := s.basis(buffer[:len(s.roots)], real(turn))
		for lane := range lanes {
			depths[lane*n+k] = squareAt(basis, s.depths[lane])
		}
	}
	simd.RealRoot(depths[:simd.InLanes(lanes*n)])
	var ds, pdf, cdf, growths [2 * lanes * panelBlock]float64 // −d₋ and −d₊; exp(−rs) and S·exp(−qs)
	var levels [panelBlock]float64                            // of the put's own boundary
	for lane := range lanes {
		p := &problem.Params[lane]
		logStart, spread := p.logStart(), p.Vol*math.Sqrt(p.Years)
		for k, turn := range turns {
			at, time, deviation := lane*n+k, p.Years*imag(turn)*imag(turn), spread*imag(turn)
			d := (x-logStart+depths[at]+(p.Rate-p.Yield)*time)/deviation - deviation/2
			ds[2*at], ds[2*at+1] = -d, -d-deviation
			growths[2*at], growths[2*at+1] = -p.Rate*time, x-p.Yield*time
			if lane == 0 {
				levels[k] = logStart - depths[at]
			}
		}
	}
	simd.Normal(pdf[:], cdf[:], ds[:simd.InLanes(2*lanes*n)])
	simd.RealExp(growths[:simd.InLanes(2*lanes*n)])
	simd.RealExp(levels[:simd.InLanes(n)])
	for lane := range lanes {
		p := &problem.Params[lane]
		for k, turn := range turns {
			at, step := 2*(lane*n+k), 2*p.Years*real(turn)*imag(turn)*width*weights[k]
			var short float64
			if p.Yield != 0 {
				short = p.Yield * growths[at+1] * cdf[at+1]
			}
			sums.values[lane] += step * (p.Rate*growths[at]*cdf[at] - short)
			if lane > 0 {
				continue
			}
			perDeviation := 1 / (p.Vol * math.Sqrt(p.Years) * imag(turn))
			kernel, income := growths[at]*pdf[at]*perDeviation, p.Yield*levels[k]
			pull := (p.Rate - income) * kernel
			sums.slope -= step * (pull + short)
			sums.bend += step * (income*kernel - pull*ds[at]*perDeviation - short)
		}
	}
}
