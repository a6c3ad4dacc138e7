package pricing

import (
	"math"

	"deskpricer/pricing/model"
)

// A Trade is one option with all that its price depends on.
type Trade struct {
	Contract
	Market
	Model model.Model

	// Method is how to price this trade; one that cannot is an error. Empty
	// leaves the choice to Options.
	Method Method
	// Tolerance is the error wanted, relative to Scale. Zero leaves it to Options.
	Tolerance float64
}

// A Contract is what the holder of one option is paid, and when.
type Contract struct {
	Product Product // empty is European
	Type    OptionType
	Strike  float64
	Years   float64 // to expiry; 0 expires today, and below 0 has expired
}

// A Product is a kind of contract.
type Product string

// The products. S is the underlying at expiry and K the strike.
const (
	European Product = "european" // the call pays (S − K)⁺
)

// Products lists every product.
func Products() []Product { return []Product{European} }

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
}

// Scale is the amount that a tolerance is relative to: the spot.
func (t *Trade) Scale() float64 { return t.Spot }

func (c *Contract) product() Product {
	if c.Product == "" {
		return European
	}
	return c.Product
}

// carry is what the market gives between today and one date.
type carry struct {
	discount, logGrowth float64 // exp(−rT) and ln(F/S)
	rate, drift         float64 // their rates of change at that date
}

func (m *Market) carry(years float64) carry {
	drift := m.Rate - m.Dividend
	return carry{math.Exp(-m.Rate * years), drift * years, m.Rate, drift}
}
