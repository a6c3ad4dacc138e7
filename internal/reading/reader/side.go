package reader

import (
	"fmt"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

var closingWords = literal.NewPattern(`(?i)close|cover|^(?:btc|stc|bc)$`)

func (r *tradeReader) readSide(p *portfolio.Position, product pricing.Product, quantity *table.Value) {
	v := r.own(catalog.Side)
	side := r.choice(v)
	if !v.Filled() && r.phrase.Side != "" {
		v, side = &r.phraseCell, r.phrase.Side
		r.facts |= sideFromType
	}
	if r.phrase.Side != "" && side != "" && side != r.phrase.Side && !closingWords.MatchString(v.Text) {
		r.report(pricing.Warning, "conflicting_columns", v,
			fmt.Sprintf("that was used, but %s says %q; check the side", fieldName(r.phraseCell.Field), r.phraseCell.String()))
	}
	switch {
	case side == "buy" && p.Quantity < 0:
		r.report(pricing.Error, "conflicting_columns", quantity,
			fmt.Sprintf("that is short, but %s says %q; correct one of the two", fieldName(v.Field), v.String()))
	case side == "buy":
		r.facts |= bought
	case side == "sell" && p.Quantity > 0:
		p.Quantity = -p.Quantity
		r.doubtSale(v)
	case !v.Filled() && p.Quantity > 0 && (r.row.Layout.Has(catalog.Side) || product.IsOption()):
		r.facts |= blankSide
	}
}

// doubtSale asks about a cell that has made a row short, and may not be meant to.
func (r *tradeReader) doubtSale(v *table.Value) {
	isInType := r.facts&sideFromType != 0
	switch {
	case isInType && r.row.Layout.AnyNegative(catalog.Quantity):
		r.report(pricing.Warning, "doubtful_column", v,
			"the row is short because of this, though other rows have a minus for that; give it one too, or enter buy under side")
	case isInType:
	case v.Field.IsUnsure || (v.Field.Ground == table.ByContent && r.row.Layout.AnyNegative(catalog.Quantity)):
		r.report(pricing.Warning, "doubtful_column", v, "the row is short because "+fieldName(v.Field)+
			" was taken as the side; on a Columns tab, read it as side if it is, or else ignore it")
	}
}

// doubtStrategy finds a covered call or a secured put that nothing makes short.
func (r *tradeReader) doubtStrategy(p *portfolio.Position, t *pricing.Trade) {
	field := r.row.Layout.Strategy
	if field == nil || !r.hasNoSign(p) {
		return
	}
	if v := r.row.Value(field); t.Type != "" && r.wordsIn(v.String()).covered == t.Type {
		r.report(pricing.Warning, "doubtful_size", new(v), "that option is sold in this strategy, but "+catalog.AsPurchase)
	}
}

// hasNoSign reports whether the row is long only because nothing in the file can say otherwise.
func (r *tradeReader) hasNoSign(p *portfolio.Position) bool {
	return p.Quantity > 0 && r.facts&sideFromType == 0 && hasNoSigns(r.row.Layout)
}

func hasNoSigns(l *table.Layout) bool {
	return !l.Has(catalog.Side, catalog.ShortQuantity) && !l.AnyNegative(catalog.Quantity)
}

// warnOfBlankSides lets a column be that marks only the sales.
func (l *ledger) warnOfBlankSides() {
	for i := 0; i < len(l.facts) && l.any&bought != 0 && l.any&blankSide != 0; i++ {
		if l.facts[i]&blankSide != 0 && !l.rows[i].Layout.AnyNegative(catalog.Quantity) {
			l.warn(i, "blank_value", catalog.Side, "side is blank, so it is a purchase, but other rows say which; enter it")
		}
	}
}

var (
	shortHeading = literal.NewPattern(`(?i)\b(?:shorts?|written|sold|sales)\b`)
	shortTab     = literal.NewPattern(`(?i)\b(?:shorts|short (?:calls?|puts?|options?|positions?)|written|sold|covered calls?|secured puts?)\b`)
	longHeading  = literal.NewPattern(`(?i)\b(?:longs?|purchased|bought|purchases|totals?|term|dated)\b`)
)

// warnOfShortHeadings finds the rows that have no sign, under a heading or on a tab such as Written Options.
func (l *ledger) warnOfShortHeadings() {
	g, tab := l.rows[0].Layout.Table.Grid, l.rows[0].Layout.Table.Name
	heading, next := "", 0
	if shortTab.MatchString(tab) && !longHeading.MatchString(tab) {
		heading = tab
	}
	for k := 0; k < len(g.Rows) && next < len(l.rows); k++ {
		row := &g.Rows[k]
		if row.Number == l.rows[next].Number() {
			if heading != "" && l.Positions[next].Quantity > 0 && l.facts[next]&sideFromType == 0 && hasNoSigns(l.rows[next].Layout) {
				l.warn(next, "doubtful_size", catalog.Quantity, "it stands under %q, but %s", literal.Clip(heading), catalog.AsPurchase)
			}
			next++
			continue
		}
		switch text := g.Cell(&row.Entries[0]).Text; {
		case longHeading.MatchString(text):
			heading = ""
		case len(row.Entries) <= 2 && len(text) < 60 && shortHeading.MatchString(text):
			heading = text
		}
	}
}
