package pricing

import (
	"fmt"
	"math"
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

// refused returns a problem that leaves a trade with no price.
func refused(code, field, message string) Problem {
	return Problem{Severity: Error, Code: code, Field: field, Message: message}
}

func (r *Result) warn(code, field, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{Severity: Warning, Code: code, Field: field, Message: fmt.Sprintf(format, args...)})
}

func (r *Result) note(code, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{Severity: Note, Code: code, Message: fmt.Sprintf(format, args...)})
}
