package smile

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/black"
)

// A Quote is the bid and the ask of a European option that is out of the money, in the units of Price.
// X is the logarithm of its strike over the forward.
type Quote struct{ X, Bid, Ask float64 }

func (q Quote) mid() float64        { return (q.Bid + q.Ask) / 2 }
func (q Quote) halfSpread() float64 { return (q.Ask - q.Bid) / 2 }

// Neighbours keep the total variance of a fit from falling with time, as far as its own quotes allow.
type Neighbours struct {
	Earlier *Smile  // of the expiry before, or nil
	Later   []Quote // of those after
}

// A fit costs the squares of its errors from the mids, in half spreads. These weigh the rest beside that.
// They were chosen on a whole SPX chain, with one quote in five held out.
const (
	innerSpread, outsideWeight = 0.7, 1000 // beyond that share of the way to a bid or an ask
	floorWeight                = 3000      // under the earlier expiry
	laterSpread, ceilingWeight = 0.2, 100  // above the later ones, at that share of the way from mid to ask
	massWeight                 = 1000      // times that of the tightest quote; also for the mean

	firstPenalty, relief = 0.5, 5 // on roughness, and what it is divided by while the fit is too loose
	looseError           = 0.35   // in half spreads
)

// Fit returns the smile of a true distribution, and so one with no butterfly arbitrage: the smoothest
// mixture of lognormals that prices the quotes near the middle of their spreads.
func Fit(quotes []Quote, around Neighbours) (*Smile, error) {
	isBad := func(q Quote) bool { return !(q.Bid >= 0 && q.Ask > q.Bid && Variance(q.X, q.mid()) > 0) }
	if len(quotes) == 0 || slices.ContainsFunc(quotes, isBad) {
		return nil, errors.New("a fit needs quotes, each with an ask above its bid and a mid that some vol gives")
	}
	f := newFitter(slices.SortedFunc(slices.Values(quotes), func(a, b Quote) int { return cmp.Compare(a.X, b.X) }))
	f.addQuotes()
	f.addNeighbours(around)
	f.solve()
	f.normalise()
	s := f.smile(f.quotes[0].X, f.quotes[len(quotes)-1].X)
	if len(s.knots) < 2 {
		return nil, errors.New("no distribution fits these quotes")
	}
	return s, nil
}

// A fitter finds the weights of a mixture.
type fitter struct {
	*mixture
	quotes []Quote
	rows   [][]float64 // the prices of each quote
	terms  []term      // all but those of roughness
}

func newFitter(quotes []Quote) *fitter {
	deviation := func(q Quote) float64 { return math.Sqrt(Variance(q.X, q.mid())) }
	first, last := quotes[0], quotes[len(quotes)-1]
	unit := deviation(slices.MinFunc(quotes, func(a, b Quote) int { return cmp.Compare(math.Abs(a.X), math.Abs(b.X)) }))
	low, high := min(first.X-4*deviation(first), -5*unit-unit*unit/2), max(last.X+2*deviation(last), 4*unit+unit*unit/2)
	f := &fitter{mixture: newMixture(unit, low, high), quotes: quotes}
	for i, x := range f.logCentres { // a start with long tails
		f.weights = append(f.weights, f.step*black.PDF(1.2*(f.from+float64(i)*f.step))*min(math.Exp(-x), 1))
	}
	floats.Scale(1/floats.Sum(f.weights), f.weights)
	return f
}

func (f *fitter) addQuotes() {
	var heaviest float64
	for _, q := range f.quotes {
		row, half := f.prices(q.X), q.halfSpread()
		weight := 1 / (half * half)
		f.rows = append(f.rows, row)
		f.terms = append(f.terms,
			term{row: row, low: q.mid(), high: q.mid(), weight: weight},
			term{row: row, low: q.mid() - innerSpread*half, high: q.mid() + innerSpread*half, weight: outsideWeight * weight})
		heaviest = max(heaviest, weight)
	}
	mass, mean := slices.Repeat([]float64{1}, centres), make([]float64, centres)
	for i, x := range f.logCentres {
		mean[i] = math.Exp(x)
	}
	for _, row := range [][]float64{mass, mean} {
		f.terms = append(f.terms, term{row: row, low: 1, high: 1, weight: massWeight * heaviest})
	}
}

// halfSpreadNear is that of the first quote from a log strike on, or of the last.
func (f *fitter) halfSpreadNear(x float64) float64 {
	i, _ := slices.BinarySearchFunc(f.quotes, x, func(q Quote, x float64) int { return cmp.Compare(q.X, x) })
	return f.quotes[min(i, len(f.quotes)-1)].halfSpread()
}

func (f *fitter) addNeighbours(around Neighbours) {
	const perCentre = 2
	later := slices.Clone(around.Later)
	for i, q := range later {
		later[i].Ask = q.mid() + laterSpread*q.halfSpread()
	}
	ceiling := lowerHull(later)
	for i := range perCentre*(centres-1) + 1 {
		x := f.place(float64(i) / perCentre)
		row, half := f.prices(x), f.halfSpreadNear(x)
		f.terms = append(f.terms, term{row: row, low: math.Inf(-1), high: ceiling.at(x), weight: ceilingWeight / (half * half)})
		if around.Earlier != nil {
			floor := Price(x, around.Earlier.At(x)[0]*(1+3e-4))
			floor += min(0.03*half, 0.2*floor) // as the cost lets it fall a little short
			f.terms = append(f.terms, term{row: row, low: floor, high: math.Inf(1), weight: floorWeight / (half * half)})
		}
	}
}

// roughness is the third differences of the weights. They count for more where the weights are small so
// far, or the tails would be free to ripple.
func (f *fitter) roughness(penalty float64) (terms []term) {
	const leastSize, power = 1e-6, 1.2
	stencil := []float64{-1, 3, -3, 1}
	for first := 1 - len(stencil); first < centres; first++ {
		row := make([]float64, centres)
		for i := max(first, 0); i < min(first+len(stencil), centres); i++ {
			row[i] = stencil[i-first]
		}
		near := f.weights[max(first-2, 0):min(first+len(stencil)+2, centres)]
		size := floats.Sum(near)/float64(len(near))/f.step + leastSize
		terms = append(terms, term{row: row, weight: penalty / math.Pow(size, power) / math.Pow(f.step, 7)})
	}
	return terms
}

// misses returns how many quotes are priced outside their spreads, and the root mean square of the
// errors, in half spreads.
func (f *fitter) misses() (outside int, rms float64) {
	for i, q := range f.quotes {
		miss := (floats.Dot(f.rows[i], f.weights) - q.mid()) / q.halfSpread()
		rms += miss * miss / float64(len(f.quotes))
		if math.Abs(miss) > 0.95 {
			outside++
		}
	}
	return outside, math.Sqrt(rms)
}

// solve eases the penalty until the quotes are met. After a few tries, only quotes outside their spreads
// are a reason to, as the rest is the noise of their ticks.
func (f *fitter) solve() {
	const usualTries, mostTries = 3, 10
	penalty, before := firstPenalty, math.Inf(1)
	f.weights = minimise(append(f.roughness(penalty), f.terms...), f.weights) // a first pass, as the roughness goes by the weights
	for try := 1; try <= mostTries; try++ {
		f.weights = minimise(append(f.roughness(penalty), f.terms...), f.weights)
		outside, rms := f.misses()
		if (outside == 0 && rms < looseError) || (try >= usualTries && (100*outside <= len(f.quotes) || rms > 0.95*before)) {
			return
		}
		penalty, before = penalty/relief, rms
	}
}
