// Package asian prices arithmetic averages under Levy models, by building the law of
// the sum from the last fixing back (Carverhill and Clewlow 1990; Zhang and Oosterlee
// 2013).
//
// Let U_j be the logarithm of the sum from fixing j on, over its forward. With R_j
// the return to fixing j less its drift, and α_j that fixing's share of the sum,
//
//	U_n = R_n,    U_j = R_j + ln(α_j + (1 − α_j)·exp U_{j+1})
//
// Every U_j stays within the range of the returns, so one grid serves any weights and
// dates. Each step moves the masses on the grid, and convolves them by FFT.
package asian

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// A Fixing is one future date, in each lane.
type Fixing struct{ Years, Share simd.Quad } // since the one before, and α

// A Problem is the law of an average.
type Problem struct {
	Law           *fourier.Law // the model over the whole life
	Model, Bumped process.Process
	Bumps         fourier.Bumps
	Fixings       []Fixing
	Target        fourier.Target
	Leverage      float64 // bounds every strike's Scale
}

// A Strike is a put that pays Scale·(1 − exp(U₁ − Log))⁺, in each lane.
type Strike struct{ Log, Scale simd.Quad }

// Caps on the grid, and on that times the fixings.
const (
	maxSize = 1 << 16
	maxWork = 1 << 24
)

// Price sets out[i] to the put at strikes[i]. Each doubles the grid until two agree.
func Price(p *Problem, strikes []Strike, out []fourier.Estimate) {
	missed := p.Target.Price / 10
	low, high := p.Law.Reach(missed / 2 / p.Leverage)
	low, high = low-(high-low)/16, high+(high-low)/16 // room for the taper to spread
	first := 128
	for first < 4096 && float64(first)*p.Law.Grain() < 5*(high-low) {
		first *= 2
	}
	laws := map[int]*density{}
	at := func(size int) *density {
		if laws[size] == nil {
			laws[size] = p.build(low, high, size)
		}
		return laws[size]
	}
	for i := range strikes {
		out[i] = fourier.Unknown()
		for size := 2 * first; high-low < math.MaxFloat64; size *= 2 {
			p.Law.Halt.Check()
			out[i] = compare(at(size), at(size/2), &strikes[i], &p.Bumps)
			out[i].Error[fourier.Value] += missed
			if out[i].Meets(p.Target) || size == maxSize || 2*size*len(p.Fixings) > maxWork {
				break
			}
		}
	}
}

// compare takes the error from the largest gap at and round the strike.
func compare(fine, coarse *density, k *Strike, bumps *fourier.Bumps) fourier.Estimate {
	e := fourier.Estimate{Value: fine.put(k, 0, bumps)}
	for _, offset := range []float64{0, -0.6, 0.6, -1.3, 1.3} {
		shift := offset * (coarse.high - coarse.low) / float64(len(coarse.spectrum))
		a, b := fine.put(k, shift, bumps), coarse.put(k, shift, bumps)
		for m := range e.Error {
			e.Error[m] = max(e.Error[m], 2*math.Abs(a[m]-b[m]))
		}
	}
	return e
}

// A density is E[exp(iu_k·(U₁ − low))] at u_k = 2πk/(high − low).
type density struct {
	low, high float64
	spectrum  []simd.Complex
}

func (p *Problem) build(low, high float64, size int) *density {
	fft, spacing := simd.NewFFT(size), (high-low)/float64(size)
	z, levels := make([]complex128, size/2), make([]float64, size)
	for k := range z {
		z[k] = complex(0, 2*math.Pi*float64(k)/(high-low))
	}
	for i := range levels {
		levels[i] = math.Exp(low + spacing*float64(i))
	}
	exponents := fourier.Exponents(p.Model, p.Bumped, z)
	masses, moved, factors := make([]simd.Complex, size), make([]simd.Complex, size), make([]simd.Complex, size)
	var factorsFor simd.Quad
	for j := len(p.Fixings) - 1; j >= 0; j-- {
		p.Law.Halt.Check()
		f := &p.Fixings[j]
		clear(moved)
		for lane, share := range f.Share {
			if j == len(p.Fixings)-1 {
				spread(moved, lane, -low/spacing, float64(size))
				continue
			}
			for i, level := range levels {
				if mass := masses[i][0][lane]; math.Abs(mass) > 1e-18*float64(size) {
					spread(moved, lane, (math.Log(share+(1-share)*level)-low)/spacing, mass)
				}
			}
		}
		if !fourier.SameStep(&f.Years, &factorsFor) || j == len(p.Fixings)-1 {
			factorsFor = f.Years
			fillFactors(factors, fft, &exponents, f.Years)
		}
		fft.Forward(moved)
		simd.Multiply(moved, factors)
		if j > 0 {
			fft.Backward(moved)
		}
		masses, moved = moved, masses
	}
	d := &density{low: low, high: high, spectrum: make([]simd.Complex, size/2)}
	for k := range d.spectrum {
		d.spectrum[k] = masses[fft.Index(k)]
	}
	return d
}

// fillFactors sets the transform of one return, over the FFT's size. The taper keeps
// the masses local when a short return is finer than the grid.
func fillFactors(factors []simd.Complex, fft *simd.FFT, exponents *[simd.Lanes][]complex128, years simd.Quad) {
	size := len(factors)
	for k, taper := range fourier.Tapers(size / 2) {
		for lane, dt := range years {
			var phi complex128
			if log := cmath.Scale(dt, exponents[lane][k]); real(log) > -100 {
				phi = cmath.Scale(taper/float64(size), cmath.Exp(log))
			}
			simd.Set(&factors[fft.Index((size-k)%size)], lane, complex(real(phi), -imag(phi)))
			simd.Set(&factors[fft.Index(k)], lane, phi)
		}
	}
}

const stencil = 8

// lagrange[k] is 1/Π(k − j) over the other points j of the stencil.
var lagrange = [stencil]float64{-1.0 / 5040, 1.0 / 720, -1.0 / 240, 1.0 / 144, -1.0 / 144, 1.0 / 240, -1.0 / 720, 1.0 / 5040}

// spread shares a mass between the nodes round a fractional index, so that it has the
// same moments up to the seventh.
func spread(masses []simd.Complex, lane int, index, mass float64) {
	first := math.Floor(index) - (stencil/2 - 1)
	x := index - first
	var before [stencil]float64
	for k := range before {
		before[k] = mass
		mass *= x - float64(k)
	}
	after := 1.0
	for k := stencil - 1; k >= 0; k-- {
		masses[(int(first)+k)&(len(masses)-1)][0][lane] += before[k] * after * lagrange[k]
		after *= x - float64(k)
	}
}

// put integrates the density against the payoff, with the strike moved by shift.
func (d *density) put(k *Strike, shift float64, bumps *fourier.Bumps) fourier.Measures {
	var values simd.Quad
	var slope, bend float64
	for lane := simd.Lanes - 1; lane >= 0; lane-- {
		var value float64
		value, slope, bend = d.unitPut(lane, k.Log[lane]+shift, k.Log[fourier.BaseLane]+shift)
		values[lane] = k.Scale[lane] * value
	}
	return bumps.Measures(&values, k.Scale[fourier.BaseLane]*slope, k.Scale[fourier.BaseLane]*bend)
}

// unitPut returns E(1 − exp(U − h))⁺ and its derivatives in −h. base decides whether
// the strike is within the grid, so that all lanes use one formula.
func (d *density) unitPut(lane int, h, base float64) (value, slope, bend float64) {
	switch {
	case base <= d.low:
		return 0, 0, 0
	case base >= d.high:
		return -math.Expm1(-h), -math.Exp(-h), -math.Exp(-h)
	}
	width, depth := d.high-d.low, h-d.low
	fade, mass := math.Exp(-depth), d.spectrum[0][0][lane]/width
	below, asset, density := mass*depth, -mass*math.Expm1(-depth), mass
	turn := cmath.Cis(2 * math.Pi * depth / width)
	wave := turn
	for k := 1; k < len(d.spectrum); k++ {
		u, c := 2*math.Pi*float64(k)/width, simd.Get(&d.spectrum[k], lane)
		c = complex(2*real(c)/width, -2*imag(c)/width)
		below += imag(c*(wave-1)) / u
		asset += real(c * (wave - complex(fade, 0)) * cmath.Inv(complex(1, u)))
		density += cmath.RealProduct(c, wave)
		wave *= turn
	}
	return below - asset, -asset, density - asset
}
