// Package swift prices European payoffs by Shannon wavelets (Ortiz-Gracia and
// Oosterlee 2016).
//
// At scale m the density is Σ c_k·sinc(2^m·y − k). Vieta's formula makes each sinc
// a sum of 2^(J−1) cosines, so one FFT gives all the c_k. Summing over k before the
// payoff, by a second FFT, leaves one trigonometric series for all strikes.
package swift

import (
	"math"
	"math/bits"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
)

const maxWavelets = 1 << 16

// Price sets out[i] to the put at log-strike strikes[i], and returns the number
// of wavelets.
func Price(job fourier.Job, strikes []float64, out []fourier.Estimate) int {
	span := job.Span(job.Target.Scaled(0.05))
	width := span.High - span.Low
	if !(width > 0 && width < math.MaxFloat64) {
		fourier.GiveUp(out)
		return 0
	}
	span.Missed.Add(1, &span.Missed) // beyond the period the payoff comes back with either sign
	weights := func(z complex128) (value, slope, curvature float64) {
		// The payoff is cut off at the lower end of the span, which adds a kink.
		g := job.Payoff
		value, slope, curvature = g.Weights(z)
		edge := math.Abs(g.Asset) * g.Power / (imag(z) * math.Hypot(g.Power, imag(z)) * math.Pi)
		return value + edge, slope + g.Power*edge, curvature + g.Power*g.Power*edge
	}
	tail := job.Tail(0, 1/(4*width), weights)

	// The scale 2^m must pass every frequency up to the cutoff: 2^m·π ≥ U.
	m := min(math.Ceil(math.Log2(tail.Cutoff(job.Target.Scaled(0.1))/math.Pi)), math.Floor(math.Log2(float64(job.TermCap(maxWavelets)-3)/width)))
	scale := math.Exp2(max(m, math.Floor(math.Log2(1/width))))
	first, last := math.Floor(scale*span.Low), math.Ceil(scale*span.High)
	span.Low, span.High = first/scale, last/scale
	wavelets := int(last-first) + 1
	size := 1 << bits.Len(uint(wavelets)) // 2^J must exceed the number of wavelets
	step := 2 * math.Pi * scale / float64(size)

	exact, logSizes := spectrum(job, span.Low, step, size/2)
	kept := project(job.Law, exact, wavelets)
	bound := tail.Beyond(math.Pi*scale - step/2)
	series := job.NewSeries(span, step/2, step)
	for j := range kept {
		series.Append(&kept[j], logSizes[j]+float64(bits.Len(uint(size))))
		value, slope, curvature := weights(complex(0, (float64(j)+0.5)*step))
		var lost [len(fourier.Densities{})]float64 // what the wavelets outside the span held
		for d := range lost {
			lost[d] = math.Pi * cmath.Abs(kept[j][d]-exact[j][d])
		}
		bound.Add(1, &fourier.Measures{lost[0] * value, lost[0] * slope, lost[0] * curvature, lost[1] * value, lost[2] * value, lost[3] * value})
	}
	series.Integrate(strikes, bound, out)
	return wavelets
}

// spectrum returns the density's coefficients at the frequencies (j + ½)·step.
func spectrum(job fourier.Job, low, step float64, n int) (coefficients []fourier.Densities, logSizes []float64) {
	m := job.Law.At(n, func(j int) complex128 { return complex(0, (float64(j)+0.5)*step) })
	coefficients, logSizes = make([]fourier.Densities, n), make([]float64, n)
	for j, z := range m.Z {
		phi := cmath.Scale(step/math.Pi, cmath.Exp(m.Log[j]-cmath.Scale(low, z)))
		for d, c := range [...]complex128{phi, phi * m.DVol[j], phi * m.DTime[j], phi * m.DRate[j]} {
			coefficients[j][d] = complex(real(c), -imag(c))
		}
		logSizes[j] = cmath.Size(m.Log[j])
	}
	return coefficients, logSizes
}

// project finds the wavelet coefficients of each density, keeps those in the span,
// and returns the spectrum of what is kept.
func project(law *fourier.Law, exact []fourier.Densities, wavelets int) []fourier.Densities {
	size := 2 * len(exact)
	fft, work := law.ComplexFFT(size), make([]complex128, size)
	twist := make([]complex128, wavelets) // the half step in frequency
	for k := range twist {
		twist[k] = cmath.Cis(math.Pi * float64(k) / float64(size))
	}
	kept := make([]fourier.Densities, len(exact))
	for d := range len(fourier.Densities{}) {
		clear(work)
		empty := true
		for j := range exact {
			work[j], empty = exact[j][d], empty && exact[j][d] == 0
		}
		if empty {
			continue
		}
		fft.Sequence(work, work)
		for k, t := range twist {
			work[k] = cmath.Scale(cmath.RealProduct(work[k], t), complex(real(t), -imag(t)))
		}
		clear(work[wavelets:])
		fft.Coefficients(work, work)
		for j := range kept {
			kept[j][d] = cmath.Scale(2/float64(size), work[j])
		}
	}
	return kept
}
