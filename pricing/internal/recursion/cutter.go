package recursion

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/simd"
)

type interval struct{ from, to float64 }

// A cutter finds the cosine coefficients of a series that is cut off outside some
// intervals, or replaced there by the payoff.
//
// Cutting off is a convolution with the coefficients of the intervals' indicator: the
// paper's Hankel and Toeplitz products, taken together by an FFT of three times the
// number of terms. Both factors are real functions, so one FFT serves two variance
// nodes, and as the indicator is the same in all lanes, one serves eight of those.
type cutter struct {
	low, high   float64
	fftSize     int
	fft         *simd.FFT
	frequencies []float64
	payoffs     []float64 // 1 − e^x at the points where the FFT samples [low, high]
	order       []int     // where the FFT leaves each of those points
	inverses    []float64 // 1/j
	dampers     []float64 // 1/(1 + u²)

	samples [simd.Lanes][]simd.Complex // of two nodes each
	window  []simd.Complex             // lane k is for samples[k]
	cuts    [group]cut
	gains   []float64

	fromLow  *cut     // the start of a cut in which exercise begins at low
	windowOf interval // the interval that window holds, for a barrier
}

// group is the number of nodes that share a window.
const group = 2 * simd.Lanes

// A cut is where one node keeps its series, and where it takes the payoff.
type cut struct {
	kept  []complex128 // the Fourier coefficients of the indicator, from 0 on
	taken []float64    // the cosine coefficients of the payoff
}

func (c *cutter) reset(k *cut) {
	if k.kept == nil {
		*k = cut{make([]complex128, c.fftSize/2), make([]float64, len(c.frequencies))}
	}
	clear(k.kept)
	clear(k.taken)
}

func newCutter(low, high float64, size int) *cutter {
	c := &cutter{low: low, high: high, fftSize: size, fft: simd.NewFFT(size), window: make([]simd.Complex, size), gains: make([]float64, size/2+1)}
	for j := range c.gains {
		c.inverses = append(c.inverses, 1/float64(j))
		c.payoffs, c.order = append(c.payoffs, -math.Expm1(min(c.point(j), 1))), append(c.order, c.fft.Index(j))
		if u := math.Pi * float64(j) / (high - low); j < size/3 {
			c.frequencies, c.dampers = append(c.frequencies, u), append(c.dampers, 1/(1+u*u))
		}
	}
	return c
}

func (c *cutter) point(i int) float64 { return c.low + (c.high-c.low)*float64(2*i)/float64(c.fftSize) }

func (c *cutter) clamp(x float64) float64 { return min(max(x, c.low), c.high) }

// addEdge adds the antiderivatives at x: keep times that of the indicator, and take
// times that of the payoff,
//
//	sin(t)/u − e^x·(cos t + u·sin t)/(1 + u²),   t = u·(x − low)
func (c *cutter) addEdge(k *cut, x, keep, take float64) {
	width := c.high - c.low
	angle := math.Pi * (x - c.low) / width
	keep, take = keep/(2*math.Pi), take*2/width
	asset, cash := take*math.Exp(min(x, 0)), take*width/math.Pi
	k.kept[0] += complex(keep*angle, 0)
	k.taken[0] += take*(x-c.low) - asset
	wave, next := cmath.Cis(angle), cmath.Cis(2*angle)
	turn := next // two waves that leapfrog, so that neither waits for its own product
	for j := 1; j < len(k.kept); j++ {
		cos, sin := real(wave), imag(wave)
		k.kept[j] += cmath.Scale(keep*c.inverses[j], complex(sin, cos))
		if j < len(k.taken) {
			k.taken[j] += cash*sin*c.inverses[j] - asset*(cos+c.frequencies[j]*sin)*c.dampers[j]
		}
		wave, next = next, wave*turn
	}
}

// payoff returns the coefficients of the payoff where the option is alive.
func (c *cutter) payoff(alive interval, cash *Cash) []float64 {
	var k cut
	c.reset(&k)
	if cash != nil {
		c.addCash(&k, alive, cash.Survived, cash.Hit)
		return k.taken
	}
	if from, to := c.clamp(alive.from), c.clamp(min(alive.to, 0)); from < to {
		c.addEdge(&k, from, 0, -1)
		c.addEdge(&k, to, 0, 1)
	}
	return k.taken
}

// addCash adds the coefficients of one amount within an interval, and another outside it.
func (c *cutter) addCash(k *cut, within interval, inside, outside float64) {
	from, to := (c.clamp(within.from)-c.low)/(c.high-c.low), (c.clamp(within.to)-c.low)/(c.high-c.low)
	k.taken[0] += 2 * (outside + (inside-outside)*(to-from))
	for j := 1; j < len(k.taken); j++ {
		angle := math.Pi * float64(j)
		k.taken[j] += 2 * (inside - outside) * (math.Sin(angle*to) - math.Sin(angle*from)) / angle
	}
}

// sample evaluates twice Re Σ beta[n]·exp(inθ) all round the circle, for up to group
// nodes: node i is part i%2 of samples[i/2].
func (c *cutter) sample(betas [][]simd.Complex) {
	for i := 0; i < len(betas); i += 2 {
		if c.samples[i/2] == nil {
			c.samples[i/2] = make([]simd.Complex, c.fftSize)
		}
		samples, terms := c.samples[i/2], len(betas[i])
		clear(samples[terms : c.fftSize-terms+1])
		a, b := betas[i], betas[min(i+1, len(betas)-1)]
		simd.Interleave(samples[1:terms], samples[c.fftSize-terms+1:], a[1:], b[1:])
		for lane := range simd.Lanes {
			simd.Set(&samples[0], lane, complex(2*a[0][0][lane], 2*b[0][0][lane]))
		}
		c.fft.Forward(samples)
	}
}

// held is the series of a node at sample i, in the first lane.
func (c *cutter) held(node, i int) float64 { return c.samples[node/2][c.order[i]][node%2][0] / 2 }

// transformCuts turns the indicators of so many nodes into the window.
func (c *cutter) transformCuts(nodes int) {
	clear(c.window)
	for i := 0; i < nodes; i += 2 {
		lane, second := i/2, c.cuts[min(i+1, nodes-1)].kept
		for j, a := range c.cuts[i].kept {
			b := second[j]
			simd.Set(&c.window[-j&(c.fftSize-1)], lane, complex(real(a)+imag(b), real(b)-imag(a)))
			simd.Set(&c.window[j], lane, complex(real(a)-imag(b), real(b)+imag(a)))
		}
	}
	c.fft.Forward(c.window)
}

// finish sets the nodes of values from first on to the coefficients of their samples
// in the window, plus those of the payoff where it is taken.
func (c *cutter) finish(values [][]simd.Quad, first, nodes int) {
	scale := 1 / float64(c.fftSize)
	for i := range nodes {
		samples := c.samples[i/2]
		if i%2 == 0 {
			simd.Mask(samples, c.window, i/2)
			c.fft.Backward(samples)
		}
		for n, taken := range c.cuts[i].taken {
			a, b, v := &samples[n][i%2], &samples[-n&(c.fftSize-1)][i%2], &values[n][first+i]
			v[0], v[1], v[2], v[3] = scale*(a[0]+b[0])+taken, scale*(a[1]+b[1])+taken, scale*(a[2]+b[2])+taken, scale*(a[3]+b[3])+taken
		}
	}
}

// knockOut keeps the series of a group of nodes where the option is alive.
func (c *cutter) knockOut(values [][]simd.Quad, first int, betas [][]simd.Complex, alive interval, cash *Cash) {
	if alive != c.windowOf {
		c.windowOf = alive
		k := &c.cuts[0]
		c.reset(k)
		c.addEdge(k, c.clamp(alive.from), -1, 0)
		c.addEdge(k, c.clamp(alive.to), 1, 0)
		if cash != nil {
			c.addCash(k, alive, 0, cash.Hit)
		}
		for i := range c.cuts {
			c.cuts[i] = *k
		}
		c.transformCuts(group)
	}
	c.sample(betas)
	c.finish(values, first, len(betas))
}
