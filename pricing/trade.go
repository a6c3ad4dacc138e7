package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/model"
)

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
	// always belongs, or a Barrier's monitoring dates, without which it is continuous.
	Dates   Schedule
	Average *Average // of an Asian; nil weights its fixings equally

	Level       float64 // of a Barrier
	BarrierType BarrierType
}

// A Product is a kind of contract.
type Product string

// The products. S is the underlying at expiry, A its average and K the strike.
const (
	European       Product = "european"        // the call pays (S − K)⁺
	Digital        Product = "digital"         // pays 1 in the money
	AssetDigital   Product = "asset_digital"   // pays S in the money
	Power          Product = "power"           // the call pays (S^Power − K)⁺
	Asian          Product = "asian"           // the call pays (A − K)⁺
	AsianGeometric Product = "asian_geometric" // the same, on the geometric average
	AsianFloating  Product = "asian_floating"  // the call pays (S − A − K)⁺
	Bermudan       Product = "bermudan"        // may be exercised on its dates
	American       Product = "american"        // may be exercised at any time
	Barrier        Product = "barrier"         // a European that knocks in or out
	Forward        Product = "forward"         // pays S − K
	Stock          Product = "stock"           // the underlying itself
)

// Products lists every product.
func Products() []Product { return slices.Clone(products) }

var products = []Product{European, Digital, AssetDigital, Power, Asian, AsianGeometric, AsianFloating, Bermudan, American, Barrier, Forward, Stock}

// IsOption reports whether the product is a call or a put, and needs a model.
func (p Product) IsOption() bool { return p != Forward && p != Stock }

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
	// is then not used.
	Future bool
}

// Scale is the amount that a tolerance is relative to: the spot, its power for a
// Power contract, and 1 for a Digital.
func (t *Trade) Scale() float64 {
	if t.Product == Digital {
		return 1
	}
	return t.power(t.Spot)
}

func (c *Contract) hasBoundary() bool {
	return c.Product == Bermudan || c.Product == American || c.Product == Barrier
}

// power raises x to the contract's power, if it has one.
func (c *Contract) power(x float64) float64 {
	if c.Product == Power {
		return math.Pow(x, c.Power)
	}
	return x
}

func (c *Contract) product() Product {
	if c.Product == "" {
		return European
	}
	return c.Product
}
