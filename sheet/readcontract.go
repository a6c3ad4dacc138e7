package sheet

import (
	"math"

	"deskpricer/internal/catalog"
	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
)

// readContract reports whether the product is known.
func (r *tradeReader) readContract(p *portfolio.Position, c *pricing.Contract) bool {
	product := r.own(catalog.Product)
	if c.Product = pricing.Product(r.choice(product)); !product.Filled() {
		c.Product = pricing.European
	}
	c.Type = pricing.OptionType(r.choice(r.required(catalog.OptionType, "enter call or put")))
	c.Strike = r.number(r.required(catalog.Strike, "enter the strike"), 0)
	r.readExpiry(p, c)
	return c.Product != ""
}

func (r *tradeReader) readExpiry(p *portfolio.Position, c *pricing.Contract) {
	c.Years = math.NaN()
	if v := r.required(catalog.Expiry, "enter a date, a tenor such as 6M, or years"); v.Filled() {
		c.Years, p.Expiry = r.years(v)
	}
}
