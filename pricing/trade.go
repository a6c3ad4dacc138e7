package pricing

import "deskpricer/pricing/model"

// A Trade is one option with all that its price depends on.
type Trade struct {
	Contract
	Market
	Model model.Model // a Forward or a Stock needs none

	// Method is how to price this trade; one that cannot is an error. Empty
	// leaves the choice to Options.
	Method Method
	// Tolerance is the error wanted, relative to Scale. Zero leaves it to Options.
	Tolerance float64
	// Terms and RangeL fix the number of terms and the range of COS by hand, to
	// reproduce a paper's table; the range is c₁ ± RangeL·sqrt(c₂ + √c₄). The error
	// estimate stays honest. Zero chooses from the tolerance.
	Terms  int
	RangeL float64
}

// A Contract is what the holder of one option is paid, and when.
type Contract struct {
	Product Product // empty is European
	Type    OptionType
	Strike  float64
	Years   float64 // to expiry; 0 expires today, and below 0 has expired
	Power   float64 // of a Power contract

	// Dates are an Asian's fixings, a Bermudan's exercise dates, to which the expiry
	// always belongs, or the monitoring dates of a Barrier or a Touch, without which it is continuous.
	Dates   Schedule
	Average *Average // of an Asian; nil weights its fixings equally

	Level       float64 // of a Barrier or a Touch; the lower, if it has two
	BarrierType BarrierType
	Hit         bool // the barrier has been hit already, wherever the spot is now
	// Unpaid says that what was due on that hit is still part of the value. NeverHit says that the
	// barrier is known not to have been hit, which is otherwise assumed with a warning.
	Unpaid, NeverHit bool
	UpperLevel       float64 // of a double barrier

	Payout float64 // of a Digital or a Touch; 0 is 1
	// Rebate is paid by a Barrier that knocks out, when it does; and by one that never knocks in, at expiry.
	Rebate float64
	PayAt  PayAt // for a Touch, or for the rebate of a knock-out

	Settlement *Settlement // nil settles all on the day
}

// An OptionType is Call or Put.
type OptionType string

// The option types.
const (
	Call OptionType = "call"
	Put  OptionType = "put"
)

// A Market is the state of one underlying today. Rates are continuously
// compounded decimals.
type Market struct {
	Spot     float64
	Rate     float64
	Dividend float64 // yield; the foreign rate for a currency
	// RateCurve and DividendCurve, if set, are added to Rate and Dividend, which then
	// act as parallel shifts.
	RateCurve, DividendCurve *Curve
	// Future makes Spot a futures price, which has no drift (Black 1976). Dividend
	// and Dividends are then not used.
	Future bool

	Dividends     *Dividends
	DividendModel DividendModel // empty is Escrowed
}
