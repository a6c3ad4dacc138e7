package reader

import (
	"slices"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// timing is where the trade that is being read stands in time.
type timing struct {
	expiry instant
	hours  float64     // from the valuation time to that of the expiry, on one day, in years
	dates  []time.Time // of its schedule, in order; zero for one in years
	// isStartUsed says that start_date is that of its schedule.
	isStartUsed bool
}

// timed returns the years to one of the trade's dates, which all have the hour of its expiry. Once that
// has passed, today's is now.
func (t *timing) timed(i instant) float64 {
	if i.day.IsZero() || i.years < 0 {
		return i.years
	}
	return max(i.years+t.hours, 0)
}

func (r *tradeReader) readExpiry(p *portfolio.Position, c *pricing.Contract, fix string) {
	if v := r.required(catalog.Expiry, fix); v.Filled() {
		r.setExpiry(p, c, r.instant(v), v)
	}
}

// placeExpiry counts the hours too, if there is a valuation time.
func (r *tradeReader) placeExpiry(expiry instant) {
	r.expiry = expiry
	if r.settings.ValuationTime != nil && !expiry.day.IsZero() && expiry.years >= 0 {
		r.hours = r.settings.YearsUntil(r.expiryTime())
	}
}

// setExpiry also says what is odd about the day, at v, the cell that gives it.
func (r *tradeReader) setExpiry(p *portfolio.Position, c *pricing.Contract, expiry instant, v *table.Value) {
	r.placeExpiry(expiry)
	c.Years, p.Expiry = r.timed(expiry), expiry.date()
	if days := r.days(); days.Calendar != nil && expiry.isDate && !days.IsOpen(expiry.day) && expiry.years >= 0 {
		r.report(pricing.Warning, "expiry_on_holiday", v, expiry.day.Format("Monday 2 January 2006")+" is no business day of "+
			days.cell.String()+", but it was priced to that day; check the expiry")
	}
	const noTime = "there is no valuation_time to count the hours from, so it is worth its payoff; enter one in Settings, or give --time"
	switch {
	case !expiry.day.Equal(r.settings.ValuationDate) || c.Years != 0 || !c.Product.IsOption() || r.failed(""):
	case r.settings.ValuationTime != nil:
		r.report(pricing.Warning, "expired_today", v, "its time of expiry has passed, so it is worth its payoff at today's spot; "+
			"remove it, or check expiry_time")
	case r.ownExpiryTime().Filled():
		r.report(pricing.Warning, "time_not_read", v, noTime)
	default:
		r.report(pricing.Note, "expires_today", v, "it expires today, and "+noTime)
	}
}

// ownExpiryTime returns the cell in the trade's row that has the time, which may be empty.
func (r *tradeReader) ownExpiryTime() *table.Value {
	v := r.own(catalog.ExpiryTime)
	fields := r.row.Layout.Of(catalog.Expiry)
	if i := slices.IndexFunc(fields, func(f *table.Field) bool { return new(r.row.Value(f)).HasTimeOfDay() }); i >= 0 && !v.Filled() {
		return new(r.row.Value(fields[i]))
	}
	return v
}

const openingTime, closingTime = 9*time.Hour + 30*time.Minute, 16 * time.Hour

func (r *tradeReader) expiryTime() time.Duration {
	v := r.ownExpiryTime()
	if !v.Filled() && r.security.listed.SettlesInTheMorning() { // whatever Market says of the others on its underlying
		r.facts |= morningExpiry
		return openingTime
	}
	if !v.Filled() {
		v = r.take(catalog.ExpiryTime, r.sources...)
	}
	if !v.Filled() {
		r.facts |= closingExpiry
		return closingTime
	}
	clock, fault := v.Clock()
	if fault != nil && !isOurs(v) { // such as the name of a cut
		r.report(pricing.Warning, fault.Code, v, "16:00 was used; "+fault.Fix)
		return closingTime
	}
	r.accept(v, fault)
	return clock
}
