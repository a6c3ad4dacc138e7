package reader

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

var lagText = literal.NewPattern(`(?i)^\s*(?:T\s*\+\s*(\d\d?)|(\d\d?)\s*(?:BD|business days?))\s*$`)

// lagIn reads T+2 or 2BD.
func lagIn(v *table.Value) (days int, found bool) {
	m := lagText.FindStringSubmatch(v.Text)
	if m == nil {
		return 0, false
	}
	days, _ = strconv.Atoi(m[1] + m[2]) // the pattern allows only digits
	return days, true
}

// onExpiry stands for a wait of nothing, as pricing takes 0 for the default.
const onExpiry = 1e-12

// readSettlement reads how long after its dates a trade's money moves.
func (r *tradeReader) readSettlement(t *pricing.Trade) {
	if !t.Product.Expires() || r.security.class == catalog.ClassFuture || !(t.Years >= 0) {
		return
	}
	var s pricing.Settlement
	if lag := r.spotLag(); lag > 0 {
		s.SpotLag = r.yearsTo(r.countDays().After(r.settings.ValuationDate, lag))
		s.ExpiryLag = r.afterExpiry(lag)
	}
	if wait, isGiven := r.wait(catalog.DeliveryDate, t, s.ExpiryLag); isGiven {
		s.Delivery = max(wait, onExpiry)
	}
	if wait, isGiven := r.wait(catalog.PaymentDate, t, cmp.Or(s.Delivery, s.ExpiryLag)); isGiven {
		s.Payment = max(wait, onExpiry)
	}
	if s != (pricing.Settlement{}) {
		t.Settlement = new(s)
	}
}

func (r *tradeReader) spotLag() int {
	const longest = 30
	v := r.take(catalog.SpotLag, r.sources...)
	if !v.Filled() {
		return 0
	}
	lag, isText := lagIn(v)
	if !isText {
		lag = r.whole(v)
	}
	if lag > longest {
		r.report(pricing.Error, "invalid_value", v, "enter a few business days, such as 2")
		return 0
	}
	return lag
}

// afterExpiry returns the years that so many business days take then, or else today.
func (r *tradeReader) afterExpiry(lag int) float64 {
	from := cmp.Or(r.expiry.day, r.settings.ValuationDate)
	return r.yearsTo(r.countDays().After(from, lag)) - r.yearsTo(from)
}

// wait returns the years from the expiry to a payment or a delivery, if they are not the usual ones.
// Under another header than ours, the date may be that of a premium, a dividend or a future.
func (r *tradeReader) wait(c *catalog.Column, t *pricing.Trade, usual float64) (years float64, isGiven bool) {
	v := r.own(c)
	if !v.Filled() || (saysNothing(v) && !isOurs(v)) {
		return 0, false
	}
	if when, isWord := catalog.PayAt.Choose(v.Text); isWord {
		t.PayAt = cmp.Or(t.PayAt, pricing.PayAt(when))
		return 0, false
	}
	years = r.yearsAfterExpiry(v)
	warn := func(advice string) {
		r.report(pricing.Warning, "unpriced_term", v, "it was not used, as "+advice)
	}
	switch {
	case math.IsNaN(years) || math.Abs(years-usual) < sameDay:
	case years < -sameDay && !isOurs(v) && (c == catalog.PaymentDate || t.Future):
	case years < -sameDay:
		r.report(severityOf(v), "invalid_value", v, "that is before the expiry; "+waitFix)
	case t.Product == pricing.American || t.Product == pricing.Bermudan:
		warn("what may be exercised early is settled by spot_lag alone; enter that instead")
	case !isOurs(v) && c == catalog.DeliveryDate && t.Future:
		warn("it may be that of the future; if it is the option's, head it delivery_date")
	case !isOurs(v) && c == catalog.PaymentDate && exDateOf(r.row).Field != nil:
		warn("it may be that of a dividend; if it is the option's, head it payment_date")
	default:
		return years, true
	}
	return 0, false
}

const waitFix = "enter a date from the expiry on, or T+2 for two business days after it"

// severityOf is that of a bad value. Under another header than ours, the trade is priced without it.
func severityOf(v *table.Value) pricing.Severity {
	if isOurs(v) {
		return pricing.Error
	}
	return pricing.Warning
}

// yearsAfterExpiry returns NaN for a cell that is faulty.
func (r *tradeReader) yearsAfterExpiry(v *table.Value) float64 {
	if lag, isLag := lagIn(v); isLag {
		return r.afterExpiry(lag)
	}
	if _, fault := v.Term(); fault != nil && !fault.Doubt {
		if fault.Code == "not_a_date" {
			fault.Fix = waitFix
		}
		r.report(severityOf(v), fault.Code, v, fault.Fix)
		return math.NaN()
	}
	if x, _, fault := v.Written(); fault == nil && x == math.Trunc(x) && x < 100 && !r.expiry.day.IsZero() && !v.Field.IsPeriod() {
		r.report(severityOf(v), "not_a_date", v, fmt.Sprintf("that would be years; enter a date, or T+%g for business days after the expiry", x))
		return math.NaN()
	}
	return r.instant(v).years - r.expiry.years
}
