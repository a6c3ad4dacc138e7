package sheet

import (
	"math"

	"deskpricer/internal/catalog"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/table"
	"deskpricer/pricing"
)

// readContract reports whether the product is known.
func (r *tradeReader) readContract(p *portfolio.Position, c *pricing.Contract) bool {
	product := r.own(catalog.Product)
	if c.Product = pricing.Product(r.choice(product)); !product.Filled() {
		c.Product = pricing.European
	}
	if c.Product == pricing.Stock {
		c.Strike, c.Years = math.NaN(), math.NaN()
		return true
	}
	if kind := r.row.Get(catalog.OptionType); c.Product != pricing.Forward && (c.Product != "" || kind.Filled()) {
		c.Type = pricing.OptionType(r.choice(r.required(catalog.OptionType, "enter call or put")))
	} else if choice, _ := catalog.OptionType.Choose(kind.String()); choice == string(pricing.Call) {
		r.own(catalog.OptionType) // harmless: a forward pays like a call
	}
	c.Strike = r.number(r.required(catalog.Strike, "enter the strike"), 0)
	r.readExpiry(p, c)
	if c.Product == pricing.Power {
		c.Power = r.number(r.required(catalog.Power, "enter the power that the underlying is raised to"), 0)
	}
	return c.Product != ""
}

// whole reads a count. It returns 0 for a cell that is empty or faulty.
func (r *cellReader) whole(v *table.Value) int {
	x := r.number(v, 0)
	if math.IsNaN(x) {
		return 0
	}
	if x != math.Trunc(x) || x < 0 {
		r.report(pricing.Error, "invalid_value", v, "enter a whole number")
		return 0
	}
	return int(min(x, math.MaxInt32))
}

func (r *tradeReader) readExpiry(p *portfolio.Position, c *pricing.Contract) {
	c.Years = math.NaN()
	if v := r.required(catalog.Expiry, "enter a date, a tenor such as 6M, or years"); v.Filled() {
		c.Years, p.Expiry = r.years(v)
	}
}
