package pricing

import (
	"math"

	"deskpricer/pricing/internal/process"
)

// carry is what the market gives between today and one date.
type carry struct {
	logDiscount, logGrowth float64 // −rT, and ln(F/S) but for cash dividends
	rate, drift            float64 // the forward rates at that date: r and r − q
	growthPerRate          float64 // ∂ln F/∂r
	years                  float64 // to the payment
}

func (m *Market) carry(years float64) carry {
	interest, rate := m.RateCurve.at(years)
	c := carry{logDiscount: -m.Rate*years - interest, rate: m.Rate + rate, years: years}
	if !m.Future {
		income, yield := m.DividendCurve.at(years)
		c.drift = m.Rate - m.Dividend + (rate - yield)
		c.logGrowth = (m.Rate-m.Dividend)*years + (interest - income)
		c.growthPerRate = years
	}
	return c
}

// withProportions takes out of the growth the proportional dividends that are ex by a time.
func (c carry) withProportions(t *Trade, years float64) carry {
	if t.Dividends != nil && !t.Future {
		c.logGrowth += t.Dividends.logKeptAt(years)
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
