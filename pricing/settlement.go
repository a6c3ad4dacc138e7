package pricing

import (
	"cmp"
	"math"

	"deskpricer/pricing/internal/process"
)

// A Settlement says how much later than its dates a trade's money moves, in years.
type Settlement struct {
	// SpotLag is from today to the day that the spot is for, where the forward starts. ExpiryLag is
	// the same at expiry; a date between the two has a lag between them.
	SpotLag, ExpiryLag float64
	// Delivery is from the expiry to the exchange of the underlying for the strike: the forward and
	// the discount run to it, and the variance to the expiry. Zero is ExpiryLag.
	Delivery float64
	// Payment is from the expiry to the payment of what is fixed then. Zero is Delivery.
	Payment float64
}

func (s *Settlement) delivery() float64 { return cmp.Or(s.Delivery, s.ExpiryLag) }
func (s *Settlement) payment() float64  { return cmp.Or(s.Payment, s.delivery()) }

// value returns the zero Settlement for nil.
func (s *Settlement) value() Settlement {
	if s == nil {
		return Settlement{}
	}
	return *s
}

// delivers reports whether there is an underlying to exchange. If not, a delivery is only a payment.
func (c *Contract) delivers() bool { return !c.isAsian() && !c.product().touch }

func (t *Trade) settlementFeatures() (present features) {
	s := t.Settlement
	if !t.Product.Expires() {
		return 0
	}
	if s.SpotLag != 0 || s.ExpiryLag != 0 {
		present |= spotLag
	}
	exchanged := s.ExpiryLag
	if t.delivers() && !t.Future && s.delivery() != exchanged {
		present |= laterDelivery
		exchanged = s.delivery()
	}
	if s.payment() != exchanged {
		present |= laterPayment
	}
	return present
}

func (v *validator) checkSettlement(t *Trade) {
	s := t.Settlement
	v.require(within(s.SpotLag, 0, 1) && within(s.ExpiryLag, 0, 1), "spot_lag", "enter a lag of 0 or more, and under a year")
	v.require(within(s.Delivery, 0, maxYears), "delivery_date", "enter a date on or after the expiry")
	v.require(within(s.Payment, 0, maxYears), "payment_date", "enter a date on or after the expiry")
	var why string
	unsupported := t.settlementFeatures()
	switch {
	case has[process.ShortRate](t.Model):
		why = t.Model.Family().Name() + " makes its own curve, and takes no "
	case has[process.Affine](t.Model):
		unsupported &^= laterPayment
		why = t.Model.Family().Name() + " makes its own forward, and takes no "
	case t.product().exercise != atExpiry:
		unsupported &^= spotLag
		why = "what is exercised early is settled by spot_lag, and takes no "
	}
	if column, _ := unsupported.describe(); why != "" && unsupported != 0 {
		v.problems = append(v.problems, refused("unsupported", column, why+column+"; remove that"))
	}
}

// spotDay returns when the spot that is fixed at a time settles.
func (t *Trade) spotDay(years float64) float64 {
	s := t.Settlement
	switch {
	case s == nil:
		return years
	case years >= t.Years:
		return years + s.ExpiryLag
	}
	return years + s.SpotLag + (s.ExpiryLag-s.SpotLag)*years/t.Years
}

// carry is that of the spot which is fixed at a time, and of a payment on the day that it settles.
func (t *Trade) carry(years float64) carry {
	if t.Settlement == nil {
		return t.Market.carry(years).withProportions(t, years)
	}
	day := t.spotDay(years)
	return t.laggedCarry(day, day).withProportions(t, years)
}

// finalCarry is that of the payoff at expiry.
func (t *Trade) finalCarry() carry {
	s := t.Settlement
	if s == nil {
		return t.carry(t.Years)
	}
	exchanged := s.ExpiryLag
	if t.delivers() {
		exchanged = s.delivery()
	}
	return t.laggedCarry(t.Years+exchanged, t.Years+s.payment()).withProportions(t, t.Years)
}

// Carry returns the forward and the discount factor of a payoff at the trade's expiry.
func (t *Trade) Carry() (forward, discount float64) {
	c := t.finalCarry()
	return t.drivenSpot() * math.Exp(c.logGrowth), c.discount()
}

func (t *Trade) laggedCarry(exchanged, paid float64) carry {
	start, end, c := t.Market.carry(t.Settlement.SpotLag), t.Market.carry(exchanged), t.Market.carry(paid)
	c.logGrowth = end.logGrowth - start.logGrowth
	c.growthPerRate = end.growthPerRate - start.growthPerRate
	c.drift = end.drift
	return c
}

// delays returns what a later delivery and payment multiply the spot at expiry and the discount by.
func (t *Trade) delays() (growth, discount float64) {
	if t.Settlement == nil {
		return 1, 1
	}
	final, plain := t.finalCarry(), t.carry(t.Years)
	return math.Exp(final.logGrowth - plain.logGrowth), math.Exp(final.logDiscount - plain.logDiscount)
}

// dueToday returns an amount that is fixed now, and paid on the spot day.
func (t *Trade) dueToday(a answer) answer {
	if t.Settlement == nil {
		return a
	}
	c := t.Market.carry(t.Settlement.SpotLag)
	c.rate = 0 // the wait does not shorten
	return c.discountedAnswer(&a)
}

// discountedAnswer multiplies an answer by the discount factor, with what that does to theta and rho.
func (c *carry) discountedAnswer(a *answer) (discounted answer) {
	discounted.add(c.discount(), a)
	discounted.value.theta += c.rate * discounted.value.price
	discounted.value.rho -= c.years * discounted.value.price
	return discounted
}

// finalPayoff is the payoff of a trade that expires today, which may yet have to wait for its money.
func (t *Trade) finalPayoff() answer {
	if t.Settlement == nil {
		return t.payoffToday()
	}
	c, delivered := t.finalCarry(), *t
	growth := 1.0
	if t.delivers() {
		growth = math.Exp(c.logGrowth)
	}
	delivered.Spot *= growth
	a := delivered.payoffToday()
	if t.delivers() {
		a.value.rho = a.value.delta * delivered.Spot * c.growthPerRate
	}
	a.value.delta *= growth
	a.value.gamma *= growth * growth
	return c.discountedAnswer(&a)
}
