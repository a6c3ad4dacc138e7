package reader

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// largestSize is far above any real one, and far below an overflow.
const largestSize = 1e18

func (r *tradeReader) readSize(p *portfolio.Position, product pricing.Product) {
	quantity := r.readQuantity(p)
	if math.Abs(p.Quantity) > largestSize {
		r.report(pricing.Error, "invalid_value", quantity, "enter a number of ordinary size")
	}
	if quantity.Filled() && r.pair.First == "" && quantity.Field.IsMoney() {
		r.report(pricing.Warning, "doubtful_size", quantity,
			"that seems to be money, but was priced as a number of options; enter their number")
	}
	r.readSide(p, product, quantity)
	r.readMultiplier(p, product)
}

// readQuantity returns the cell that the quantity came from, or the first of the two.
func (r *tradeReader) readQuantity(p *portfolio.Position) *table.Value {
	layout := r.row.Layout
	if !layout.HasSize() && r.readNotional(p) {
		return &r.values[catalog.Quantity.ID]
	}
	v := r.own(catalog.Quantity)
	p.Quantity = r.numberOr(v, 1)
	if layout.Has(catalog.LongQuantity, catalog.ShortQuantity) {
		if leg := r.net(p, v); leg.Filled() {
			return leg
		}
	}
	switch {
	case v.Filled():
	case layout.AnyFilled(catalog.Quantity) || layout.AnyFilled(catalog.LongQuantity) || layout.AnyFilled(catalog.ShortQuantity):
		p.Quantity = math.NaN()
		r.missing(catalog.Quantity, "other rows have one, so enter it (0 for none)", r.row)
	default:
		r.facts |= noQuantity
	}
	return v
}

// net takes the short quantity from the long one, unless the row has a quantity, which must then agree.
func (r *tradeReader) net(p *portfolio.Position, quantity *table.Value) *table.Value {
	long, short := r.own(catalog.LongQuantity), r.own(catalog.ShortQuantity)
	leg := long
	if !long.Filled() {
		leg = short
	}
	if quantity.Filled() {
		quiet := cellReader{calendar: r.calendar}
		net := quiet.numberOr(long, 0) - math.Abs(quiet.numberOr(short, 0))
		isWhole := !isNil(short) || (r.row.Layout.Has(catalog.LongQuantity) && r.row.Layout.Has(catalog.ShortQuantity))
		isSigned := p.Quantity < 0 || r.row.Layout.Has(catalog.Side)
		if isWhole && leg.Filled() && math.Abs(net-p.Quantity) > 1e-9 && (!isSigned || math.Abs(net+p.Quantity) > 1e-9) {
			r.report(pricing.Warning, "conflicting_columns", quantity, fmt.Sprintf("that was used, but long less short is %g; check them", net))
		}
		return quantity
	}
	if leg.Filled() {
		p.Quantity = r.numberOr(long, 0) - math.Abs(r.numberOr(short, 0))
		r.facts |= netted
	}
	return leg
}

// readNotional takes the notional of an option on a currency pair. That of any other is
// money, and no number of options.
func (r *tradeReader) readNotional(p *portfolio.Position) bool {
	field := suspectFor(r.row, catalog.Quantity)
	if field == nil || r.pair.First == "" {
		return false
	}
	v := r.row.Value(field)
	x, written, fault := v.Written()
	if fault != nil || written.Relative || written.Money || literal.Key(field.Header) != "notional" {
		return false
	}
	p.Quantity, r.asked[catalog.Quantity.ID], r.values[catalog.Quantity.ID] = x, false, v
	r.derive(catalog.Quantity, strconv.FormatFloat(x, 'g', -1, 64))
	r.facts |= notionalAsQuantity
	r.report(pricing.Warning, "doubtful_column", &v, fmt.Sprintf(
		"it was taken as the quantity, in %s; if so, rename it quantity, and if it is in %s, first divide it by the strike", r.pair.First,
		r.pair.Second))
	return true
}

// readMultiplier takes the row's own, else for an option or a future that of Market, else
// the symbol's.
func (r *tradeReader) readMultiplier(p *portfolio.Position, product pricing.Product) {
	s := &r.security
	v := r.own(catalog.Multiplier)
	if s.listed.Venue == symbol.US && strings.EqualFold(v.Text, "regular") { // Yahoo's word for the usual size
		*v = table.Value{}
	}
	if !v.Filled() && (product.IsOption() || s.class == catalog.ClassFuture) {
		v = r.take(catalog.Multiplier, r.sources[1:]...)
	}
	p.Multiplier = r.numberOr(v, cmp.Or(s.listed.Multiplier, 1))
	switch {
	case p.Multiplier <= 0 || p.Multiplier > largestSize:
		r.report(pricing.Error, "invalid_value", v, "enter a number above 0; a short position has a negative quantity")
	case v.Filled() && r.facts&bareTicker != 0 && p.Multiplier != 1 && !math.IsNaN(p.Multiplier):
		r.report(pricing.Warning, "doubtful_size", v, "the row has no option terms, so it was priced as that many shares; enter its product")
	case v.Filled():
	case s.listed.Multiplier > 1:
		r.facts |= listedMultiplier
	case s.class == catalog.ClassFuture || (s.class == catalog.ClassFutureOption && !s.isListed()):
		r.warnOfRow("doubtful_size", catalog.Multiplier,
			"no multiplier is given, so it was taken as 1; enter the future's own, here or in Market")
	case product.IsOption() && s.listed.Multiplier == 0:
		r.facts |= defaultMultiplier
	}
}
