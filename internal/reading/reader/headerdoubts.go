package reader

import (
	"cmp"
	"fmt"
	"math"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// taken returns the cell that a column was read from, or nil.
func (r *tradeReader) taken(c *catalog.Column) *table.Value {
	if v := &r.values[c.ID]; r.asked[c.ID] && v.Filled() {
		return v
	}
	return nil
}

// doubtHeaders holds what the headers say against how the trade is priced.
func (r *tradeReader) doubtHeaders(p *portfolio.Position, t *pricing.Trade) {
	saying := func(c *catalog.Column, hint table.Hint) *table.Value {
		if v := r.taken(c); v != nil && v.Field.Says(hint) {
			return v
		}
		return nil
	}
	if v := saying(catalog.Vol, table.NormalVol); v != nil {
		r.report(pricing.Warning, "doubtful_unit", v, "the header says normal, but it was read as a lognormal vol; head the column normal_vol")
	}
	hasCarry := !t.Future && t.Product != pricing.Stock && (t.Dividend != t.Rate || t.DividendCurve != t.RateCurve)
	if v := saying(catalog.Spot, table.OfFuture); v != nil && hasCarry && !r.values[catalog.SpotKind.ID].Filled() {
		r.report(pricing.Warning, "doubtful_unit", v,
			"the header says that it is a forward or a future, but it was priced as a spot, which grows at the rate; add a kind column that says future, or spot")
	}
	if v := saying(catalog.Spot, table.InHundredths); v != nil && isCurrency()[p.Currency] {
		r.report(pricing.Warning, "other_currency", v, fmt.Sprintf(
			"the header says pence or cents, so the price is too, but it is totalled as %s; enter the currency as GBX or USX, "+
				"or take the unit out of the header if the multiplier allows for it", p.Currency))
	}
	if v := saying(catalog.Quantity, table.InShares); v != nil && t.Product.IsOption() && p.Multiplier > 1 && math.Mod(p.Quantity, p.Multiplier) == 0 {
		r.report(pricing.Warning, "doubtful_size", v, fmt.Sprintf(
			"the header says shares, but it was read as contracts of %g each; if it is shares, enter a multiplier of 1", p.Multiplier))
	}
	r.doubtLot(p)
	r.doubtHeaderCurrencies(p)
}

func (r *tradeReader) doubtLot(p *portfolio.Position) {
	for _, c := range [...]*catalog.Column{catalog.Quantity, catalog.LongQuantity, catalog.ShortQuantity} {
		if v := r.taken(c); v != nil && v.Field.Lot() != 0 && v.Field.Lot() != p.Multiplier {
			r.report(pricing.Warning, "doubtful_size", v, fmt.Sprintf("the header says %g to a lot, but the number was taken as it stands, "+
				"with a multiplier of %g; enter the right one in a multiplier column", v.Field.Lot(), p.Multiplier))
		}
	}
}

// doubtHeaderCurrencies holds each against the trade's, or else against the first. Either currency may head the level of a pair.
func (r *tradeReader) doubtHeaderCurrencies(p *portfolio.Position) {
	own, _ := portfolio.MajorUnit(p.Currency)
	for _, c := range [...]*catalog.Column{catalog.Spot, catalog.Strike, catalog.Rate} {
		v := r.taken(c)
		if v == nil || v.Field.Currency() == "" || (r.pair.First != "" && c != catalog.Rate) {
			continue
		}
		own = cmp.Or(own, v.Field.Currency())
		if v.Field.Currency() != own && isCurrency()[own] {
			r.report(pricing.Warning, "other_currency", v, fmt.Sprintf(
				"the header says %s, but the trade is in %s, and nothing was converted; make the two agree", v.Field.Currency(), own))
		}
	}
}
