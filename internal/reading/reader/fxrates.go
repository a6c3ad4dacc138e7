package reader

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// fxRates are the exchange rates of FX Rates, and of the rows of Market that are pairs. For each pair, either way up,
// the first file that has one prevails.
type fxRates struct {
	pairs  []pair
	byPair map[pair]*fxRate
}

type fxRate struct {
	rate     float64 // NaN if the cell is faulty
	cell     table.Value
	layer    *tables
	problems []portfolio.Problem // which count only if it is used
}

func (*fxRates) tab() *catalog.Tab { return catalog.FXRates }
func (*fxRates) ages() bool        { return false }

func (f *fxRates) entries() (entries []entry) {
	for _, p := range f.pairs {
		if row := f.byPair[p].cell.Row; row.Layout.Table.Tab == catalog.FXRates {
			entries = append(entries, entry{name: p.String(), row: row})
		}
	}
	return entries
}

func (f *fxRates) read(in *inputs, _ []*table.Table) []portfolio.Problem {
	f.byPair = map[pair]*fxRate{}
	names := cellReader{calendar: &in.dates}
	for _, layer := range in.layers {
		if t := layer.byTab[catalog.FXRates]; t != nil {
			for _, row := range t.Rows {
				f.add(in, layer, names.pairIn(row), row.Get(catalog.FXRate))
			}
		}
		if t := layer.byTab[catalog.Market]; t != nil {
			for _, row := range t.Rows {
				if kind, _ := catalog.SpotKind.Choose(row.Get(catalog.SpotKind).String()); kind != "future" {
					f.add(in, layer, pairOf(row.Get(catalog.Underlying).String()), row.Get(catalog.Spot))
				}
			}
		}
	}
	if in.dates.settings.ReportingCurrency == "" {
		return nil
	}
	return asWarnings(names.worstFew())
}

func (r *cellReader) pairIn(row table.Row) pair {
	v := row.Get(catalog.Pair)
	name := v.String()
	if !v.Filled() {
		v = row.Get(catalog.FromCurrency)
		name = v.String() + row.Get(catalog.ToCurrency).String()
	}
	p := pairOf(name)
	isIdentity := len(name) >= 6 && name[:3] == name[len(name)-3:]
	if p == (pair{}) && v.Filled() && !isIdentity {
		r.report(pricing.Warning, "invalid_value", &v, "the row was not used; enter two currencies, such as EURUSD for dollars a euro")
	}
	return p
}

// Two rates for one pair may differ by so much, as one may be rounded or a little older.
const sameRate = 0.005

func (f *fxRates) add(in *inputs, layer *tables, p pair, v table.Value) {
	if p == (pair{}) || !v.Filled() {
		return
	}
	r := cellReader{calendar: &in.dates}
	rate := r.number(&v, 0)
	if rate <= 0 || rate > 1e100 {
		r.report(pricing.Error, "invalid_value", &v, "enter a rate above 0")
	}
	if r.failed("") {
		rate = math.NaN()
	}
	earlier, likewise := f.byPair[p], rate
	if earlier == nil {
		earlier, likewise = f.byPair[p.Inverse()], 1/rate
	}
	switch {
	case earlier == nil:
		r.doubtRate(p, rate, &v)
		f.pairs, f.byPair[p] = append(f.pairs, p), &fxRate{rate: rate, cell: v, layer: layer, problems: r.problems}
	case earlier.layer == layer && math.Abs(likewise/earlier.rate-1) > sameRate && earlier.problems == nil:
		r.report(pricing.Warning, "conflicting_rates", &earlier.cell, fmt.Sprintf("it was used, but %s gives %.6g for the same pair; make the two agree",
			cellAt(v.Row, v.Field.Index), likewise))
		earlier.problems = r.problems
	}
}

// roughlyPerDollar is good to a factor of 2 over 2010 to 2025. It only tells a rate that is upside down, or in another unit.
var roughlyPerDollar = map[string]float64{
	"USD": 1, "EUR": 0.9, "GBP": 0.75, "CHF": 0.9, "CAD": 1.3, "AUD": 1.4, "NZD": 1.5, "SGD": 1.35, "JPY": 120, "HKD": 7.8, "CNY": 7, "CNH": 7,
	"SEK": 9, "NOK": 9, "DKK": 6.5, "PLN": 4, "CZK": 22, "HUF": 320, "MXN": 18, "BRL": 4, "ZAR": 14, "INR": 70, "KRW": 1200, "TWD": 31, "ILS": 3.6,
}

var perCurrency = literal.NewPattern(`(?i)(?:\b([a-z]{3}) )?\bper (?:1 |one )?([a-z]{3})?`)

// saysInverse holds a header such as "GBP per USD" against the pair. The first currency in Market's "USD per share" is not about pairs.
func saysInverse(v *table.Value, p pair) bool {
	m := perCurrency.FindStringSubmatch(v.Field.Header)
	return m != nil && (strings.EqualFold(m[2], p.Second) || (strings.EqualFold(m[1], p.First) && v.Field.Column == catalog.FXRate))
}

func (r *cellReader) doubtRate(p pair, rate float64, v *table.Value) {
	const longWeekend, farthest = 4, 5
	switch usual := math.Log(roughlyPerDollar[p.Second] / roughlyPerDollar[p.First]); {
	case saysInverse(v, p):
		r.report(pricing.Warning, "doubtful_unit", v, fmt.Sprintf("it was read as %s for one %s, but its header says the inverse; "+
			"if that holds for this row, name the pair %s", p.Second, p.First, p.Inverse()))
	case math.Abs(usual) > 1 && math.Abs(math.Log(rate)+usual) < 0.7:
		r.report(pricing.Warning, "doubtful_unit", v, fmt.Sprintf("it was read as %s for one %s, but looks like the inverse; "+
			"if so, name the pair %s", p.Second, p.First, p.Inverse()))
	case !math.IsInf(usual, 0) && math.Abs(math.Log(rate)-usual) > math.Log(farthest):
		r.report(pricing.Warning, "doubtful_unit", v, fmt.Sprintf("it was read as %s for one %s, which is far from what that usually is; "+
			"check its unit", p.Second, p.First))
	}
	if dated := v.Row.Get(catalog.RateDate); dated.Filled() {
		if term, _ := dated.Term(); !term.Date.IsZero() && math.Abs(daysBetween(term.Date, r.settings.ValuationDate)) > longWeekend {
			r.report(pricing.Warning, "other_date", &dated, "the rate of "+p.String()+" was used, though it is not of the valuation date")
		}
	}
}

func (f *fxRates) list(*inputs) (items []MarketItem) {
	for _, p := range f.pairs {
		item := itemOf(catalog.FXRates, p.String(), &f.byPair[p].cell)
		item.Item = catalog.FXRate.Name
		items = append(items, item)
	}
	return items
}

func (*fxRates) rebuild(items []storedItem) [][]grid.Cell { return rowsByName(catalog.FXRates, items) }

var (
	namesOtherRates = literal.NewPattern(`\b(?:deals?|trades?|blotter|hedges?|budget|forecasts?|targets?|forwards?|average|notes?|views?|limits?)\b`)
	isOfDeal        = literal.NewPattern(`\b(?:amount|notional|counterparty|cpty|side|buy|sell)\b`)
)

// holdsRates is false of a table of pairs that is Market, whose rate is one of interest, and of deals or notes.
func holdsRates(t *table.Table, isWholeFile bool) bool {
	l, isNamed := t.Layouts[0], catalog.FXRates.Is(t.Name)
	for _, field := range l.Fields {
		c := table.ColumnNamed(catalog.Trades, field.Header)
		if slices.Contains([]*catalog.Column{catalog.Vol, catalog.Dividend, catalog.Strike, catalog.Expiry, catalog.Quantity, catalog.Model}, c) ||
			(c == catalog.Spot && (field.Column != catalog.FXRate || !isNamed)) || isOfDeal.MatchString(literal.Words(field.Header)) {
			return false
		}
	}
	_, unused := l.Headers()
	return isNamed || ((isWholeFile || unused == nil) && l.Has(catalog.FXRate) && l.Of(catalog.FXRate)[0].Ground == table.ByName &&
		!namesOtherRates.MatchString(literal.Words(t.Name)))
}
