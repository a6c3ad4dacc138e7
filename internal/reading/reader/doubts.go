package reader

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// doubt warns of what the row's reading may have got wrong or left out.
func (r *tradeReader) doubt(p *portfolio.Position, t *pricing.Trade) {
	r.doubtStrike(t)
	r.doubtHeaders(p, t)
	r.doubtCashTerms(p, t)
	r.doubtCalendar()
	r.doubtCurrency(p)
	if r.security.isListed() {
		r.doubtListing(p, t)
	}
	for _, field := range r.row.Layout.Of(catalog.Symbol) {
		if v := r.row.Value(field); r.facts&bareTicker != 0 && otherPaper.MatchString(v.Text) {
			r.report(pricing.Warning, "doubtful_symbol", &v, asShare)
		}
	}
	if p.MarketPrice < 1 {
		r.doubtCoinPremium(p, t)
	}
	if r.row.Layout.Has(catalog.MarketValue) {
		r.doubtSize(p, t)
	}
	if p.Quantity != 0 { // or nothing can change it
		r.doubtUnusedCells(p, t)
		r.doubtStruck()
		r.doubtStrategy(p, t)
	}
	if r.facts&seemsListed != 0 && r.pair.First == "" && r.facts&(defaultProduct|defaultMultiplier) != 0 && !r.security.isListed() {
		r.warnOfRow("listed_terms", catalog.Multiplier, "this seems to be a listed option, but has no symbol that can be read, "+
			"so a missing product is european and a missing multiplier 1; enter both, here or in Market")
	}
}

func (r *tradeReader) doubtUnusedCells(p *portfolio.Position, t *pricing.Trade) {
	for _, row := range r.sources {
		for _, field := range row.Layout.Doubtful {
			v := row.Value(field)
			if c := field.Caveat; c != nil && c.Test == catalog.MaybeSale && row.Text(field) == "-" { // a sign, and no blank
				v.Cell = textCell("-")
			}
			if v.Filled() {
				r.doubtUnused(&v, p, t)
			}
		}
	}
}

// doubtStruck finds a trade that was cancelled by a line through it.
func (r *tradeReader) doubtStruck() {
	if v := r.row.Struck(); v.Filled() {
		r.report(pricing.Warning, "struck_through", new(v), "the cell is struck through, but "+catalog.StillLive)
	}
}

func (r *tradeReader) doubtStrike(t *pricing.Trade) {
	const farthest = 20
	level := t.Spot
	if t.Product == pricing.Power {
		level = t.Scale()
	}
	ratio := t.Strike / level
	isFar := ratio > farthest || (ratio > 0 && ratio < 1.0/farthest && t.Product != pricing.AsianFloating)
	if _, isNormal := t.Model.(model.Bachelier); !isFar || !(level > 0) || isNormal {
		return
	}
	v := &r.values[catalog.Strike.ID]
	if !v.Filled() {
		v = &r.security.cell
	}
	r.report(pricing.Warning, "doubtful_strike", v,
		fmt.Sprintf("the strike is %.4g times the spot, %.6g; check that the two are in the same unit",
			ratio, t.Spot))
}

// doubtCoinPremium finds a price in bitcoin or ether, as their exchanges quote it.
func (r *tradeReader) doubtCoinPremium(p *portfolio.Position, t *pricing.Trade) {
	coin := cmp.Or(r.pair.First, strings.ToUpper(p.Underlying))
	if (coin != "BTC" && coin != "ETH" && coin != "XBT") || t.Spot < 500 || p.MarketPrice <= 0 { // funds with those tickers cost far less
		return
	}
	r.report(pricing.Warning, "doubtful_unit", &r.values[catalog.MarketPrice.ID], fmt.Sprintf(
		"it was read in the unit of spot, but looks like a premium in %s; if it is, enter %.6g, which is that times spot", coin,
		p.MarketPrice*t.Spot))
}

// doubtSize holds the size against the file's own value and price of the position.
func (r *tradeReader) doubtSize(p *portfolio.Position, t *pricing.Trade) {
	valueCell, markCell := r.row.Get(catalog.MarketValue), r.row.Get(catalog.Mark)
	if !markCell.Filled() {
		markCell = r.row.Get(catalog.MarketPrice)
	}
	quiet := cellReader{calendar: r.calendar}
	value, mark, size := quiet.number(&valueCell, 0), math.Abs(quiet.number(&markCell, 0)), p.Size()
	if value == 0 || math.IsNaN(value+size) || t.Product == pricing.Forward {
		return
	}
	// Under vaguer headers these may be a cash flow, and the price of the trade.
	isValue := valueCell.Field.Ground != table.ByGuess
	isMark := markCell.Filled() && markCell.Field.Ground != table.ByGuess
	slack := 5.0
	if isValue && isMark {
		slack = 1.5
	}
	isVanilla := size != 0 && (t.Product == pricing.European || t.Product == pricing.American)
	implied := value / mark
	ratio := math.Abs(implied / size)
	switch {
	case mark > 0 && (ratio > slack || ratio < 1/slack) && (isValue || isMark || r.row.Layout.IsExport):
		r.report(pricing.Warning, "doubtful_size", &valueCell, fmt.Sprintf(
			"over the price in %s that is a size of %.6g, but quantity × multiplier is %.6g; check them", fieldName(markCell.Field), implied,
			size))
	case !(mark > 0) && r.facts&(defaultMultiplier|noQuantity) == defaultMultiplier && isVanilla &&
		math.Abs(value) > math.Abs(size)*max(t.Spot, t.Strike):
		r.report(pricing.Warning, "doubtful_size", &valueCell, fmt.Sprintf(
			"that is more than %.6g such options can be worth; enter the multiplier, here or in Market", math.Abs(size)))
	case (isValue || isMark) && value*size < 0 && (value < 0 || r.row.Layout.AnyNegative(catalog.MarketValue)):
		r.report(pricing.Warning, "doubtful_size", &valueCell, fmt.Sprintf("that has the other sign than the size, %.6g; check the side", size))
	}
}
