package pricing

import (
	"math"

	"deskpricer/pricing/internal/process"
)

// carry is what the market gives between today and one date.
type carry struct {
	logDiscount, logGrowth float64 // −rT and ln(F/S)
	rate, drift            float64 // the forward rates at that date: r and r − q
	growthPerRate          float64 // ∂ln F/∂r
}

func (m *Market) carry(years float64) carry {
	c := carry{logDiscount: -m.Rate * years, rate: m.Rate}
	if !m.Future {
		c.drift = m.Rate - m.Dividend
		c.logGrowth, c.growthPerRate = c.drift*years, years
	}
	return c
}

func (c *carry) discount() float64 { return math.Exp(c.logDiscount) }

// horizon is how the model sees the trade's expiry.
func (t *Trade) horizon() process.Horizon {
	if _, ok := t.Model.(process.ShortRate); ok {
		return process.Horizon{Years: t.Years, Rate: t.Rate, Future: t.Future}
	}
	return process.Horizon{Years: t.Years}
}
