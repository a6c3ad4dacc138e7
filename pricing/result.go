package pricing

import (
	"fmt"
	"math"
	"strings"
)

// A Result is the outcome for one option. A number that could not be found, or
// does not exist, is NaN, so that a failure never reads as zero.
type Result struct {
	Price float64
	// PriceError estimates the absolute numerical error of Price, from above.
	PriceError float64

	Delta, Gamma float64
	Vega         float64 // per unit of vol; in the Heston family, of √v0 and √long_var together
	Theta        float64 // −∂V/∂T, per year
	Rho          float64 // per unit of rate

	// ImpliedVol is the Black-Scholes volatility of a European price whose time
	// value is at least 100 times PriceError.
	ImpliedVol float64

	Method   Method // the one that gave Price
	Check    *Check // nil without a cross-check
	Problems []Problem
}

// A Check is a price by a second method.
type Check struct {
	Method            Method
	Price, PriceError float64
}

// unpriced returns a result with no numbers.
func unpriced(problems ...Problem) Result {
	nan := math.NaN()
	return Result{
		Price: nan, PriceError: nan, Delta: nan, Gamma: nan, Vega: nan, Theta: nan, Rho: nan, ImpliedVol: nan,
		Problems: problems,
	}
}

// Priced reports whether there is a price.
func (r *Result) Priced() bool { return !math.IsNaN(r.Price) }

// A Problem is something that the user should know about one trade.
type Problem struct {
	Severity Severity
	Code     string // stable, for scripts
	Field    string // the input at fault, by its column name; may be empty
	Message  string // what is wrong, and the fix
}

// A Severity says what a problem does to the price.
type Severity uint8

// The severities, in rising order.
const (
	Note    Severity = iota // the price is good
	Warning                 // there is a price, with a doubt
	Error                   // there is no price
)

// String returns "note", "warning" or "error".
func (s Severity) String() string { return [...]string{"note", "warning", "error"}[min(s, Error)] }

func (r *Result) warn(code, field, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{Warning, code, field, fmt.Sprintf(format, args...)})
}

func (r *Result) note(code, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{Note, code, "", fmt.Sprintf(format, args...)})
}

// A quote is a price and its Greeks, or the errors of those.
type quote struct{ price, delta, gamma, vega, theta, rho float64 }

// An answer is what a method found, before it is judged.
type answer struct {
	value, err quote
	low, high  float64 // the no-arbitrage bounds of the price
	method     Method
}

// greekTolerance is the error that the methods aim for in a Greek, relative to
// its size plus the trade's scale.
func greekTolerance(tolerance float64) float64 { return min(max(100*tolerance, 1e-9), 0.1) }

// A Greek that misses that aim is reported all the same up to goodGreekError. Near an
// exercise boundary or a barrier, where Greeks jump, it is reported with a note up to
// roughGreekError.
const (
	goodGreekError  = 1e-4
	roughGreekError = 0.05
)

// judge keeps the price within its bounds, drops the Greeks that have not
// converged, and warns of both.
func (a *answer) judge(t *Trade, hasVol bool, tolerance float64, r *Result) {
	if !(math.Abs(a.value.price) <= math.MaxFloat64) || !(a.low <= min(a.high, math.MaxFloat64)) || (!(a.err.price <= math.MaxFloat64) && a.high > math.MaxFloat64) {
		*r = unpriced(Problem{Error, "numerical_failure", "", fmt.Sprintf(
			"%s found no finite price; check the sizes of the inputs, or try another method", a.method)})
		return
	}
	*r = Result{Method: a.method, ImpliedVol: math.NaN()}
	r.Price = min(max(a.value.price, a.low), a.high)
	r.PriceError = max(a.err.price, math.Abs(r.Price-a.value.price))
	if widest := max(r.Price-a.low, a.high-r.Price) + 0x1p-46*math.Abs(a.high); !(r.PriceError <= widest) {
		r.PriceError = widest
	}
	scale := t.Scale()
	if wanted := tolerance * scale; r.PriceError > wanted {
		r.warn("tolerance_missed", "tolerance", "price_error is %.2g, which is %.3g times the %.2g that the tolerance allows",
			r.PriceError, r.PriceError/wanted, wanted)
	}

	limit := max(greekTolerance(tolerance), goodGreekError)
	var missing, rough []string
	keep := func(name string, value, err, scale float64) float64 {
		switch size := math.Abs(value) + scale; {
		case err <= limit*size && size <= math.MaxFloat64:
		case err <= roughGreekError*size && t.hasBoundary():
			if err > 10*limit*size {
				rough = append(rough, fmt.Sprintf("%s to ± %.1g", name, err))
			}
		default:
			missing = append(missing, name)
			return math.NaN()
		}
		return value + 0 // not −0
	}
	r.Delta = keep("delta", a.value.delta, a.err.delta, scale/t.Spot)
	r.Gamma = keep("gamma", a.value.gamma, a.err.gamma, scale/(t.Spot*t.Spot))
	if r.Vega = math.NaN(); hasVol {
		r.Vega = keep("vega", a.value.vega, a.err.vega, scale)
	}
	r.Theta = keep("theta", a.value.theta, a.err.theta, scale)
	r.Rho = keep("rho", a.value.rho, a.err.rho, scale)
	if rough != nil {
		r.note("rough_greek", "the spot is near a boundary, so some Greeks are rough: %s", strings.Join(rough, ", "))
	}
	if missing != nil {
		r.warn("greek_missing", "", "%s left empty: not defined at this strike, or not converged by %s",
			strings.Join(missing, ", "), a.method)
	}
}
