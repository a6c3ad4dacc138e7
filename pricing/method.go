package pricing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/variance"
	"deskpricer/pricing/model"
)

// A Method is a way to compute a price.
type Method string

// The methods.
const (
	Auto             Method = "auto"              // the fastest that meets the tolerance
	Analytic         Method = "analytic"          // a closed form
	COS              Method = "cos"               // a cosine expansion
	SWIFT            Method = "swift"             // Shannon wavelets
	FFT              Method = "fft"               // Carr and Madan's damped transform
	GilPelaez        Method = "gil_pelaez"        // quadrature along the imaginary axis
	Contour          Method = "contour"           // quadrature along a bent path
	COSQuadrature    Method = "cos_quadrature"    // Heston early exercise by quadrature in log-variance
	IntegralEquation Method = "integral_equation" // the boundary of a Black-Scholes American
	MonteCarlo       Method = "monte_carlo"       // seeded simulation
	FiniteDifference Method = "finite_difference" // a grid, under Black-Scholes, Heston and Bates
)

// Methods lists every method.
func Methods() []Method {
	return []Method{Auto, Analytic, COS, SWIFT, FFT, GilPelaez, Contour, COSQuadrature, IntegralEquation, MonteCarlo, FiniteDifference}
}

// An engine is one method for one kind of trade. It serves nothing that it does not list.
type engine struct {
	method    Method
	tolerance float64 // its default
	products  []Product
	handles   features
	// suits is what it asks of the model, and of the values of the terms; nil asks nothing.
	suits func(*Trade) bool
	// share fills in what, beside the model and the tolerance, trades must have
	// in common to be priced in one batch.
	share func(t *Trade, key *batchKey)
	price func(*batch)
}

// engines are in the order that Auto and the cross-check prefer.
var engines = []*engine{
	hedgeEngine,
	closedFormEngine,
	normalEngine,
	europeanEngine(COS, solveCOS),
	europeanEngine(Contour, solveContour),
	europeanEngine(SWIFT, solveSWIFT),
	europeanEngine(FFT, solveFFT),
	europeanEngine(GilPelaez, solveGilPelaez),
	geometricEngine(COS, solveCOS),
	geometricEngine(Contour, solveContour),
	asianEngine,
	floatingEngine,
	commodityEngine(COS),
	commodityEngine(FFT),
	boundaryEngine,
	continuousBarrierEngine,
	gridEngine(nil, American),
	gridEngine(modelHas[process.StochasticVariance], Barrier, Touch),
	steppedEngine(COS, variance.Collocation, hasSteps),
	steppedEngine(COSQuadrature, variance.Quadrature, hasVarianceDensity),
	gridEngine(nil, European, Digital, AssetDigital, Bermudan, Barrier, Touch),
	simulationEngine,
}

// has reports whether a model offers the optional interface I.
func has[I any](m model.Model) bool {
	_, ok := routed(m).(I)
	return ok
}

func modelHas[I any](t *Trade) bool { return has[I](t.Model) }

// fits reports whether the engine would serve the trade, of that product, if it had no features.
func (e *engine) fits(t *Trade, name Product) bool {
	return slices.Contains(e.products, name) && (e.suits == nil || e.suits(t))
}

// knows reports whether the engine handles all of the trade's features.
func (e *engine) knows(t *Trade) bool { return t.features()&^e.handles == 0 }

// eachTrade prices a batch whose trades share nothing.
func eachTrade(price func(b *batch, t *Trade, r *Result)) func(*batch) {
	return func(b *batch) {
		for _, member := range b.members {
			price(b, &b.trades[member], &b.results[member])
		}
	}
}

// Methods lists the methods that can price the trade, Auto's choice first.
func (t *Trade) Methods() []Method {
	var methods []Method
	for _, e := range engines {
		if e.fits(t, t.product().name) && e.knows(t) && !slices.Contains(methods, e.method) {
			methods = append(methods, e.method)
		}
	}
	return methods
}

// engineFor returns the engine of that method for the trade, or nil.
func engineFor(t *Trade, method Method) *engine {
	name := t.product().name
	for _, e := range engines {
		if (method == Auto || e.method == method) && e.fits(t, name) && e.knows(t) {
			return e
		}
	}
	return nil
}

// route chooses the engine for a valid trade, and reports whether Auto did.
func (o *Options) route(t *Trade) (e *engine, auto bool) {
	method := cmp.Or(t.Method, o.Method, Auto)
	if (t.Terms != 0 || t.RangeL != 0) && t.TakesTerms() && cmp.Or(t.Method, Auto) == Auto {
		method = COS
	}
	if e := engineFor(t, method); e != nil {
		return e, method == Auto
	}
	return engineFor(t, Auto), true
}

// TakesTerms reports whether Terms and RangeL apply to the trade.
func (t *Trade) TakesTerms() bool {
	return t.isEuropeanStyle() && has[process.Process](t.Model) && t.features()&spotDividends == 0
}

// checkMethod refuses a trade that its method cannot price, and says what would work.
func (v *validator) checkMethod(t *Trade) {
	method := cmp.Or(t.Method, Auto)
	switch {
	case t.product() == &unknownProduct:
	case engineFor(t, method) == nil:
		v.problems = append(v.problems, t.refusal(method))
	case t.Years == 0 && t.isSettled() && t.features()&^settledHandles != 0:
		column, names := (t.features() &^ settledHandles).describe()
		v.problems = append(v.problems, refused("unsupported", column, "a trade that expires today cannot be valued with "+names))
	}
}

func (t *Trade) refusal(method Method) Problem {
	what := string(t.product().name)
	if t.Product.IsOption() {
		what += " under " + t.Model.Family().Name()
	}
	column, obstacles := t.unhandled(method).describe()
	if obstacles != "" {
		what += " with " + obstacles
	}
	methods := t.Methods()
	switch {
	case methods == nil && obstacles != "" && !t.isContinuous():
		return refused("unsupported", column, fmt.Sprintf("no method prices %s; remove that, or choose another model", what))
	case methods == nil && t.isContinuous():
		return refused("unsupported", "monitoring_dates",
			"a continuous barrier is priced under black_scholes, heston and bates only; enter monitoring_dates, such as daily")
	case methods == nil && t.product().average == floating && has[process.Levy](t.Model):
		return refused("unsupported", "model", fmt.Sprintf("%s is priced only with a strike of 0 and no past fixing; "+
			"as it is, it is priced under %s", what, list(t.familiesThatServe())))
	case methods == nil:
		return refused("unsupported", "product", fmt.Sprintf("no method prices %s; it is priced under %s", what, list(t.familiesThatServe())))
	case method == MonteCarlo && t.Product.IsOption() && !has[process.Simulator](t.Model):
		what += ", which has no path scheme"
	}
	return refused("unsupported", "method", fmt.Sprintf("%s cannot price %s; enter auto or one of %s", method, what, list(methods)))
}

// unhandled returns the features that alone keep an engine of that method from the trade.
func (t *Trade) unhandled(method Method) features {
	for _, e := range engines {
		if (method == Auto || e.method == method) && e.fits(t, t.product().name) {
			return t.features() &^ e.handles
		}
	}
	return 0
}

func (t Trade) familiesThatServe() []string {
	var names []string
	for _, family := range model.Families() {
		t.Model = family.Typical()
		if engineFor(&t, Auto) != nil {
			names = append(names, family.Name())
		}
	}
	return names
}

func list[S ~string](names []S) string {
	text := make([]string, len(names))
	for i, name := range names {
		text[i] = string(name)
	}
	return strings.Join(text, ", ")
}
