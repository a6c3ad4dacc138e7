package fourier

import (
	"math"

	dsp "gonum.org/v1/gonum/dsp/fourier"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
)

// A Law is a model at one horizon, with the buffers that the methods reuse.
// It serves one goroutine.
type Law struct {
	// Halt is checked whenever the model is evaluated. A method checks it in its other long loops.
	Halt halt.Signal

	process process.Process
	horizon process.Horizon

	moments     process.Moments
	sides       [2]Side
	segments    []segment
	terms       [][len(Measures{})]complex128
	realFFTs    map[int]*dsp.FFT
	complexFFTs map[int]*dsp.CmplxFFT
}

// RealFFT returns a transform of that size.
func (l *Law) RealFFT(size int) *dsp.FFT { return cached(&l.realFFTs, size, dsp.NewFFT) }

// ComplexFFT returns a transform of that size.
func (l *Law) ComplexFFT(size int) *dsp.CmplxFFT {
	return cached(&l.complexFFTs, size, dsp.NewCmplxFFT)
}

func cached[T any](plans *map[int]*T, size int, build func(int) *T) *T {
	if *plans == nil {
		*plans = map[int]*T{}
	}
	if (*plans)[size] == nil {
		(*plans)[size] = build(size)
	}
	return (*plans)[size]
}

// Set points the law at a model and a horizon.
func (l *Law) Set(p process.Process, h process.Horizon) { l.process, l.horizon = p, h }

// HasMoment reports whether C(p) is finite.
func (l *Law) HasMoment(p float64) bool { return l.process.HasMoment(p, l.horizon) }

// At returns the log moments at point(0) … point(n−1). They last until the next
// call of any method of l.
func (l *Law) At(n int, point func(k int) complex128) *process.Moments {
	l.Halt.Check()
	m := &l.moments
	m.Resize(n)
	for k := range m.Z {
		m.Z[k] = point(k)
	}
	m.Evaluate(l.process, l.horizon)
	return m
}

// Along is At for the points i·step·k, from k = first.
func (l *Law) Along(n, first int, step float64) *process.Moments {
	l.Halt.Check()
	m := &l.moments
	m.Resize(n)
	for k := range m.Z {
		m.Z[k] = complex(0, step*float64(first+k))
	}
	m.Evaluate(l.process, l.horizon)
	return m
}

// Factors returns what each measure multiplies the integrand by at point k.
func Factors(m *process.Moments, k int) [len(Measures{})]complex128 {
	z := m.Z[k]
	return [...]complex128{1, z, z * z, m.DVol[k], m.DTime[k], m.DRate[k]}
}

// Moment returns exp(C(p)) and its derivatives, for a p with a finite moment.
func (l *Law) Moment(p float64) Measures {
	m := l.At(1, func(int) complex128 { return complex(p, 0) })
	size := math.Exp(real(m.Log[0]))
	var moment Measures
	for i, factor := range Factors(m, 0) {
		moment[i] = size * real(factor)
	}
	return moment
}

// Spread is a rough standard deviation of X. It is exact for a normal law, and
// uses only moments that every model has.
func (l *Law) Spread() float64 {
	c := l.At(3, func(k int) complex128 { return complex(float64(k)/2, 0) }).Log
	return math.Sqrt(max(4*real(c[0]+c[2]-2*c[1]), 0))
}

// Grain is the width of the finest features of the density: the spread of a normal
// law, but far less for one with sharp peaks.
func (l *Law) Grain() float64 {
	const octaves = 7
	spread := l.Spread()
	m := l.At(octaves, func(k int) complex128 { return complex(0, math.Ldexp(2, k)/max(spread, 1e-8)) })
	k := 0
	for k < octaves-1 && real(m.Log[k])+m.Revival[k] > -1 {
		k++
	}
	return math.Ldexp(spread, -k)
}

// Cumulants returns the first, second and fourth cumulants of X, by Cauchy's
// formula on a small circle.
func (l *Law) Cumulants() (c1, c2, c4 float64) {
	const points = 32
	reach := min(1/l.Spread(), maxExponent)
	radius := min(-l.Limit(-reach), l.Limit(reach)) / 3
	m := l.At(points, func(k int) complex128 { return cmath.Scale(radius, cmath.Cis(2*math.Pi*float64(k)/points)) })
	taylor := func(order float64) float64 {
		var sum float64
		for k, c := range m.Log {
			sum += cmath.RealProduct(c, cmath.Cis(-2*math.Pi*order*float64(k)/points))
		}
		return sum / points / math.Pow(radius, order)
	}
	return taylor(1), max(2*taylor(2), 0), max(24*taylor(4), 0)
}

// maxExponent caps the moments that are tried, for laws with almost no spread.
const maxExponent = 1e8

// Limit returns the furthest p from 0 towards reach that has a finite moment,
// to about 2%.
func (l *Law) Limit(reach float64) float64 {
	if l.HasMoment(reach) {
		return reach
	}
	inside, outside := reach/4, reach
	for tries := 0; !l.HasMoment(inside) && tries < 40; tries++ {
		inside, outside = inside/4, inside
	}
	for range 6 {
		if middle := math.Copysign(math.Sqrt(inside*outside), reach); l.HasMoment(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
