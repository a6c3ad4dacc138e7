package fourier

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/simd"
)

// A Tail bounds what is lost by ending an integral along z = c + iu at some u:
//
//	∫_u^∞ |exp C(z)|·weight(z) du
//
// It samples the model's decay bound on a geometric grid. Between two samples it
// takes the flatter of two neighbouring slopes in log-log scale, which lies
// above the curve whichever way that bends.
type Tail struct{ segments []segment }

type segment struct {
	from, to float64
	size     float64  // |exp C| at from, or rather its envelope
	slope    float64  // of ln size against ln u
	weight   Measures // the larger of the weights at the two ends
	rest     Measures // the integral from to onwards
}

// A Weights function returns the size of a payoff's coefficient at z, and of its
// first two derivatives in the strike.
type Weights func(z complex128) (value, slope, curvature float64)

// Weights are those of the transform alone, over π.
func (g Payoff) Weights(z complex128) (value, slope, curvature float64) {
	value = cmath.Abs(g.Transform(z)) / math.Pi
	size := cmath.Abs(z)
	return value, value * size, value * size * size
}

const (
	tailBatch = 16
	fineRatio = 1.2599210498948732 // 2^(1/3), while the methods can afford u
	fineCount = 48
	lastU     = 1e13
)

// Tail samples the line Re z = c from u = from, until what is left is far below
// the target. The result lasts until the next call.
func (j Job) Tail(c, from float64, weights Weights) Tail {
	segments := j.Law.segments[:0]
	var samples [2]segment // the latest two
	lastLog, lastSecant, next := 0.0, 0.0, from
	for count := 0; ; {
		m := j.Law.At(tailBatch, func(k int) complex128 {
			u := next
			if next *= fineRatio; count+k >= fineCount {
				next = 4 * u
			}
			return complex(c, u)
		})
		var sizes [tailBatch]float64
		for k := range sizes {
			sizes[k] = real(m.Log[k]) + m.Revival[k]
		}
		simd.RealExp(sizes[:])
		for k, z := range m.Z {
			log, here, last := real(m.Log[k])+m.Revival[k], &samples[count%2], &samples[(count+1)%2]
			here.from, here.size = imag(z), sizes[k]
			if !(here.size > 0) { // beyond the reach of the kernel
				here.size = math.Exp(log)
			}
			w := &here.weight
			w[Value], w[DX], w[DXX] = weights(z)
			w[DVol], w[DTime], w[DRate] = w[Value]*cmath.Size(m.DVol[k]), w[Value]*cmath.Size(m.DTime[k]), w[Value]*cmath.Size(m.DRate[k])
			count++
			if count > 1 {
				step := math.Ln2 / 3
				if count > fineCount+1 {
					step = 2 * math.Ln2
				}
				secant := (log - lastLog) / step
				segments = append(segments, segment{})
				s := &segments[len(segments)-1]
				s.from, s.to, s.size, s.slope = last.from, here.from, last.size, max(secant, lastSecant)
				for i := range s.weight {
					s.weight[i] = max(last.weight[i], here.weight[i])
				}
				lastSecant = secant
				if negligible := here.negligible(j.Target); negligible || !(here.from < lastU) {
					j.Law.segments = segments
					return closeTail(segments, remainder(last, here, negligible))
				}
			}
			lastLog = log
		}
	}
}

func (s *segment) negligible(t Target) bool {
	for i, w := range s.weight {
		if !(s.size*w*s.from <= 1e-2*t.Of(i)) {
			return false
		}
	}
	return true
}

// remainder continues the last two samples as a power law.
func remainder(before, last *segment, negligible bool) Measures {
	var rest Measures
	for i, w := range last.weight {
		rest[i] = last.size * w * last.from
		if negligible || rest[i] == 0 {
			continue
		}
		decay := math.Log(before.size*before.weight[i]*before.from/rest[i]) / math.Log(last.from/before.from)
		if rest[i] /= decay; !(decay > 0) {
			rest[i] = math.Inf(1)
		}
	}
	return rest
}

func closeTail(segments []segment, rest Measures) Tail {
	for i := len(segments) - 1; i >= 0; i-- {
		s := &segments[i]
		s.rest = rest
		rest.Add(s.mass(s.from), &s.weight)
	}
	return Tail{segments}
}

// beyond integrates size·(v/from)^slope·weight from u on. It takes the integrand
// at u for the whole way, or as far as the power law would give, if that is less.
func (s *segment) beyond(u float64) Measures {
	bound := s.rest
	bound.Add(s.mass(u), &s.weight)
	return bound
}

// mass is that integral within the segment, less the weight.
func (s *segment) mass(u float64) float64 {
	size, length := s.size, s.to-u
	if u > s.from {
		size *= math.Exp(s.slope * math.Log(u/s.from))
	}
	if s.slope < -1 {
		length = min(length, u/(-s.slope-1))
	} else if s.slope > 0 {
		size *= math.Pow(s.to/u, s.slope)
	}
	return size * length
}

// Beyond bounds the integral from u on. u must not lie before the first sample.
func (t Tail) Beyond(u float64) Measures {
	for i := range t.segments {
		if s := &t.segments[i]; u < s.to {
			return s.beyond(u)
		}
	}
	return t.segments[len(t.segments)-1].rest
}

// Cutoff returns the least u from which the integral is within the target, or
// +Inf if there is none.
func (t Tail) Cutoff(target Target) float64 {
	within := func(bound Measures) bool {
		for i, b := range bound {
			if !(b <= target.Of(i)) {
				return false
			}
		}
		return true
	}
	for i := range t.segments {
		s := &t.segments[i]
		if !within(s.rest) {
			continue
		}
		low, high := s.from, s.to
		for range 3 {
			if middle := (low + high) / 2; within(s.beyond(middle)) {
				high = middle
			} else {
				low = middle
			}
		}
		return high
	}
	return math.Inf(1)
}
