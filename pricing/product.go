package pricing

import (
	"cmp"

	"deskpricer/pricing/internal/fourier"
)

// A Product is a kind of contract.
type Product string

// The products. S is the underlying at expiry, A its average and K the strike.
const (
	European       Product = "european"        // the call pays (S − K)⁺
	Digital        Product = "digital"         // pays its Payout in the money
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
	Touch          Product = "touch"           // pays its Payout if the barrier is hit, or for an out type if it is not
)

// A product is all that is known of a Product outside the engines that price it.
type product struct {
	name      Product
	linear    bool // it is no call or put, and needs no model
	perpetual bool // it has no strike or expiry
	// impliesVol says that its price rises steadily with vol.
	impliesVol bool

	dates    string // the column of its schedule, if it has one
	exercise exercise
	average  averaging
	knocks   bool // it has a barrier
	touch    bool // and no strike or type
	// terminal is set if it pays by the underlying at expiry alone, so that it is a unit put.
	terminal *terminal

	check  func(*validator, *Trade) // its own terms; nil if it has none
	scale  func(*Trade) float64
	payoff func(*Trade) answer // at today's spot, but for any barrier
	// age lets years pass with the underlying at spot.
	age func(c Contract, years, spot float64) Contract
}

// An exercise is when the holder may take the payoff.
type exercise uint8

const (
	atExpiry exercise = iota
	onDates
	anyTime
)

// An averaging is how fixings enter the payoff.
type averaging uint8

const (
	noAverage averaging = iota
	arithmetic
	geometric
	floating // arithmetic, and added to the strike
)

// products is the table, with the default first. It is filled by init, as its functions
// look products up in it.
var (
	products       []product
	unknownProduct product // answers for a name that validation will refuse
)

func init() {
	products = []product{
		{name: European, impliesVol: true, terminal: &vanilla, scale: spotScale, payoff: vanillaPayoff, age: shorten},
		{name: Digital, terminal: &cashOrNothing, check: checkPayout, scale: cashScale, payoff: digitalPayoff, age: shorten},
		{name: AssetDigital, terminal: &assetOrNothing, scale: spotScale, payoff: assetPayoff, age: shorten},
		{name: Power, terminal: &powered, check: checkPower, scale: powerScale, payoff: powerPayoff, age: shorten},
		{
			name: Asian, impliesVol: true, dates: "fixings", average: arithmetic,
			check: checkAverage, scale: spotScale, payoff: arithmeticPayoff, age: fix,
		},
		{
			name: AsianGeometric, dates: "fixings", average: geometric,
			check: checkAverage, scale: spotScale, payoff: geometricPayoff, age: fix,
		},
		{
			name: AsianFloating, dates: "fixings", average: floating,
			check: checkAverage, scale: spotScale, payoff: floatingPayoff, age: fix,
		},
		{
			name: Bermudan, impliesVol: true, dates: "exercise_dates", exercise: onDates,
			check: checkExerciseDates, scale: spotScale, payoff: vanillaPayoff, age: shorten,
		},
		{name: American, impliesVol: true, exercise: anyTime, scale: spotScale, payoff: vanillaPayoff, age: shorten},
		{
			name: Barrier, dates: "monitoring_dates", knocks: true,
			check: checkBarrier, scale: spotScale, payoff: vanillaPayoff, age: monitor,
		},
		{name: Forward, linear: true, scale: spotScale, payoff: forwardPayoff, age: shorten},
		{name: Stock, linear: true, perpetual: true, scale: spotScale, payoff: stockPayoff, age: keep},
		{
			name: Touch, dates: "monitoring_dates", knocks: true, touch: true,
			check: checkTouch, scale: cashScale, payoff: noPayoff, age: monitor,
		},
	}
	unknownProduct = product{scale: spotScale, payoff: vanillaPayoff, age: shorten}
}

// row returns the product's row of the table.
func (p Product) row() *product {
	if p == "" || p == European {
		return &products[0]
	}
	for i := range products {
		if products[i].name == p {
			return &products[i]
		}
	}
	return &unknownProduct
}

func (c *Contract) product() *product { return c.Product.row() }

// Products lists every product.
func Products() []Product {
	names := make([]Product, len(products))
	for i := range products {
		names[i] = products[i].name
	}
	return names
}

// IsStruck reports whether the product has a strike.
func (p Product) IsStruck() bool { return p.Expires() && !p.row().touch }

// IsOption reports whether the product needs a model. All but a Touch are calls or puts.
func (p Product) IsOption() bool { return !p.row().linear }

// Expires reports whether the product has an expiry.
func (p Product) Expires() bool { return !p.row().perpetual }

// Scale is the amount that a tolerance is relative to: the spot, its power for a
// Power contract, and the Payout of a Digital or a Touch. Under Bachelier the normal vol stands in
// for a smaller spot.
func (t *Trade) Scale() float64 { return t.product().scale(t) }

func spotScale(t *Trade) float64  { return t.spotUnit() }
func powerScale(t *Trade) float64 { return t.power(t.Spot) }
func cashScale(t *Trade) float64  { return t.payout() }

func (c *Contract) payout() float64 { return cmp.Or(c.Payout, 1) }

func checkPayout(v *validator, t *Trade) {
	v.require(t.Payout == 0 || within(t.Payout, 1e-100, 1e100), "payout", "enter an amount above 0")
}

func (c *Contract) isEuropeanStyle() bool { return c.product().terminal != nil }
func (c *Contract) isVanilla() bool       { return c.product().terminal == &vanilla }
func (c *Contract) isAsian() bool         { return c.product().average != noAverage }

// hasBoundary reports whether there is a level of the spot at which the Greeks jump.
func (c *Contract) hasBoundary() bool {
	p := c.product()
	return p.knocks || p.exercise != atExpiry
}

// A terminal writes a put that pays by the underlying at expiry as a multiple of a unit payoff.
type terminal struct {
	cash, asset float64 // as in fourier.Payoff
	raised      bool    // the underlying is raised to Contract.Power
	paysCash    bool    // the multiple is the payout, and not the strike
	// bounds are those of no arbitrage, given the present values of the multiple and the asset.
	bounds func(call bool, notional, asset float64) (low, high float64)
}

var (
	vanilla        = terminal{cash: 1, asset: -1, bounds: vanillaBounds}
	powered        = terminal{cash: 1, asset: -1, raised: true, bounds: vanillaBounds}
	cashOrNothing  = terminal{cash: 1, paysCash: true, bounds: digitalBounds}
	assetOrNothing = terminal{asset: 1, bounds: assetBounds}
)

// terminal returns that of the product, or else of the European with the same strike.
func (c *Contract) terminal() *terminal {
	if own := c.product().terminal; own != nil {
		return own
	}
	return &vanilla
}

// unitPayoff returns the put as a multiple of a unit payoff.
func (c *Contract) unitPayoff() (unit fourier.Payoff, notional float64) {
	terminal := c.terminal()
	unit = fourier.Payoff{Cash: terminal.cash, Asset: terminal.asset, Power: 1}
	if terminal.raised {
		unit.Power = c.Power
	}
	if terminal.paysCash {
		return unit, c.payout()
	}
	return unit, c.Strike
}
