package reader

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// doubtUnused warns of a value in an unused column that could change the trade, going by the
// column's header or else by the value itself.
func (r *tradeReader) doubtUnused(v *table.Value, p *portfolio.Position, t *pricing.Trade) {
	advice := ""
	if c := v.Field.Caveat; c != nil && r.matters(c.Test, v, p, t) {
		advice = c.Advice
	} else if c != nil && c.Test == catalog.HasCarry && t.Average != nil && r.facts&startsTomorrow != 0 {
		advice = "its average was taken from the next business day; if that is its pricing month, enter start_date"
	} else if v.Kind == grid.Text && v.Row == r.row {
		advice = r.adviceOnWords(v.String(), p, t)
	}
	if advice == catalog.OnSpot { // several columns often show it
		r.facts |= doubtedSpot
	}
	if advice != "" {
		r.report(pricing.Warning, "unpriced_term", v, "this column was not used: "+advice)
	}
}

var (
	nothing = literal.SetOf("no n false none na nil off")
	live    = literal.SetOf("open opened active live filled executed confirmed booked ok done new valid verified approved matched affirmed " +
		"settled complete completed held current outstanding amended accepted itm otm atm")
	yes = literal.SetOf("yes y true 1")
)

// matters reports whether a value under a caveat's header could change this trade.
func (r *tradeReader) matters(test catalog.Test, v *table.Value, p *portfolio.Position, t *pricing.Trade) bool {
	key := literal.Key(v.String())
	isGiven := !saysNothing(v) && key != "0"
	switch test {
	case catalog.No:
		return !yes[key] && !live[key]
	case catalog.MaybeSale:
		side, _ := catalog.Side.Choose(key)
		isFlag := strings.HasSuffix(literal.Key(v.Field.Header), "short") && !strings.Contains(literal.Key(v.Field.Header), "long")
		isPurchase := side == "buy" || nothing[key] || slices.Contains([]string{"+", "+1", "0"}, v.String()) || (v.String() == "1" && !isFlag)
		return !isPurchase && r.hasNoSign(p)
	case catalog.OtherQuantity:
		x, _, fault := v.Written()
		return fault == nil && math.Abs(x) != math.Abs(p.Quantity)
	case catalog.ByToday:
		return slices.ContainsFunc(r.yearsToDate(v), func(years float64) bool { return years <= 0 })
	case catalog.Varies:
		return v.Row == r.row && !r.row.Layout.ListsTrades && r.row.Layout.Varies(v.Field)
	case catalog.IsAmerican, catalog.IsEuropean:
		isAmerican := yes[key] == (test == catalog.IsAmerican)
		return (yes[key] || !isGiven) && t.Product.IsOption() && isAmerican != (t.Product == pricing.American)
	case catalog.NotLive:
		return isGiven && !live[key]
	case catalog.AnyValue:
		return isGiven && (t.Product != pricing.Stock || v.Row == r.row)
	default:
		return isGiven && t.Product != pricing.Stock && r.mattersToContract(test, v, p, t)
	}
}

func (r *tradeReader) mattersToContract(test catalog.Test, v *table.Value, p *portfolio.Position, t *pricing.Trade) bool {
	x, _, fault := v.Written()
	switch test {
	case catalog.OtherSize:
		if first, _, _ := strings.Cut(v.String(), " "); fault != nil { // as in 150 SPY
			x, _ = literal.PlainNumber(first)
		}
		return x != 0 && x != 1 && x != p.Multiplier && x != math.Abs(p.Quantity)
	case catalog.OtherForward:
		const near = 0.002
		forward := pricing.Price(pricing.Trade{Contract: pricing.Contract{Product: pricing.Forward, Strike: x, Years: t.Years},
			Market: t.Market})
		return math.Abs(forward.Price) > near*x
	case catalog.WritersNumber:
		return fault == nil && x > 0 && r.hasNoSign(p)
	case catalog.NoMultiplier:
		return fault == nil && r.facts&defaultMultiplier != 0
	case catalog.NoPayout:
		return fault == nil && t.Payout == 0 && (t.Product == pricing.Digital || t.Product == pricing.Touch)
	case catalog.OtherStrike:
		return fault == nil && x != t.Strike
	case catalog.HasCarry:
		return r.mayBeOnFuture(t)
	case catalog.Relative:
		return relativeWords.MatchString(v.Text)
	case catalog.ExDate:
		return r.facts&hasDividends == 0 && r.mayBeInLife(v, t)
	case catalog.CashDividend:
		exDate := exDateOf(v.Row)
		if !strings.ContainsAny(v.String(), "0123456789") {
			return false
		}
		isUnread := r.facts&hasDividends == 0 && (!exDate.Filled() || r.mayBeInLife(&exDate, t))
		return isUnread || (r.facts&hasDividends != 0 && furtherDividend.MatchString(literal.Words(v.Field.Header)))
	case catalog.OfPath:
		isUsual := slices.Contains(r.yearsToDate(v), r.expiry.years) || (saysContinuous(v) && r.timing.dates == nil)
		return (t.BarrierType != "" || t.Average != nil) && !isUsual
	case catalog.AfterExpiry:
		return (t.Settlement == nil && lagWords.MatchString(v.Text)) ||
			slices.ContainsFunc(r.yearsToDate(v), func(years float64) bool { return years > r.settledBy(t)+0.5/365 })
	case catalog.AfterToday:
		return slices.ContainsFunc(r.yearsToDate(v), func(years float64) bool { return years > 0 || r.facts&startsTomorrow != 0 })
	case catalog.OtherDayCount:
		own := r.settings.DayCount
		if fault == nil {
			return x >= 240 && x <= 366 &&
				x != map[portfolio.DayCount]float64{portfolio.Act365: 365, portfolio.Act360: 360, portfolio.Bus252: 252}[own]
		}
		named, _ := catalog.DayCount.Choose(v.String())
		return named != string(own) && strings.Contains(v.Text, "/")
	case catalog.OtherStyle:
		style, _ := catalog.Product.Choose(v.String())
		return isOtherStyle(pricing.Product(style), t.Product)
	case catalog.OtherCurrency:
		code := literal.NameKey(v.String())
		return isCurrency()[code] && p.Currency != "" && code != p.Currency && (code != r.pair.First || paysCash(t))
	case catalog.NotBase:
		return r.pair.First != "" && literal.NameKey(v.String()) != r.pair.First
	default:
		return fault == nil
	}
}

// settledBy is the years to the day on which a trade is priced as paid.
func (r *tradeReader) settledBy(t *pricing.Trade) float64 {
	s := cmp.Or(t.Settlement, &pricing.Settlement{})
	return t.Years - r.hours + max(s.ExpiryLag, s.Delivery, s.Payment)
}

// mayBeOnFuture reports whether an option's spot has the full carry, and nothing says that it should.
func (r *tradeReader) mayBeOnFuture(t *pricing.Trade) bool {
	hasFullCarry := t.Spot > 0 && r.facts&(noDividend|doubtedSpot) == noDividend
	return hasFullCarry && t.Product.IsOption() && !r.values[catalog.SpotKind.ID].Filled() && r.security.listed.Venue != symbol.US
}

// isOtherStyle reports whether a word for a product is at odds with the one that is priced.
// Any option that waits for its expiry is European in style.
func isOtherStyle(style, product pricing.Product) bool {
	switch {
	case style == pricing.European:
		return product == pricing.American || product == pricing.Bermudan || product == pricing.Touch
	case product == pricing.Touch && (style == pricing.American || style == pricing.Digital || style == pricing.Barrier):
		return false
	}
	return style != "" && style.IsOption() && !strings.HasPrefix(string(product), string(style)) &&
		!strings.HasSuffix(string(product), string(style))
}

// yearsToDate returns each reading of a date, and none for anything else.
func (r *tradeReader) yearsToDate(v *table.Value) (years []float64) {
	d, isDate := literal.ParseDate(v.String())
	if term, fault := v.Term(); fault == nil && (isDate || v.Kind == grid.Number) { // the text 75,150 is no serial date
		d = literal.Date{DayFirst: term.Date}
	}
	for _, day := range []time.Time{d.DayFirst, d.MonthFirst} {
		if !day.IsZero() {
			years = append(years, r.settings.Years(day))
		}
	}
	return years
}

// mayBeInLife is false only of a date that is surely past, or after the expiry.
func (r *tradeReader) mayBeInLife(v *table.Value, t *pricing.Trade) bool {
	readings := r.yearsToDate(v)
	return readings == nil || slices.ContainsFunc(readings, func(years float64) bool { return years > 0 && !(years > t.Years) })
}

// exDateOf returns a row's cell of an ex-date column. Its Field is nil if there is no such column.
func exDateOf(row table.Row) table.Value {
	if fields := row.Layout.Of(catalog.ExDates); fields != nil {
		return row.Value(fields[0])
	}
	if field := row.Layout.UnusedFor(catalog.ExDate); field != nil {
		return row.Value(field)
	}
	return table.Value{}
}
