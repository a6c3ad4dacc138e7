package table

import (
	"cmp"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Shape is a kind of table that people have, and that is not read.
type Shape uint8

// The shapes.
const (
	Shapeless Shape = iota
	Chain
	VolGrid
	VolList
	TenorsAcross
	CashDividends
	Shares
	Spreads
)

// String names the shape, and says what to do with it.
func (s Shape) String() string {
	return [...]string{
		Shapeless: "",
		Chain: "it looks like a two-sided option chain, with calls and puts side by side: those are quotes, not trades; " +
			"to price on them, give the file to --market, or put them on a tab named Quotes",
		VolGrid: "it looks like a grid of vols, with strikes or expiries across; to price on it, put it on a tab of its own or give it to " +
			"--market, and enter the name of that tab or file as the vol",
		VolList: "it looks like a list of vols or quotes by strike and expiry; to price on them, put them on a tab named Quotes, " +
			"with underlying, strike and expiry, and either implied_vol, or option_type with bid and ask",
		TenorsAcross: "it has tenors across, and a curve needs them down; transpose one row into curve, maturity and rate, " +
			"as continuously compounded zero rates such as 4.1% (par yields must be converted first)",
		CashDividends: "it looks like a list of dividends, which needs the columns underlying, ex_date, and amount for one share, " +
			"and none of shares held or of market data",
		Shares:  "it looks like a list of shares; put them among the trades, with stock as their product",
		Spreads: "it looks like spreads, with several strikes to a row; put each leg on a row of its own among the trades",
	}[s]
}

var (
	callsHeader    = literal.NewPattern(`^(?:calls?|ce)\b`)
	putsHeader     = literal.NewPattern(`^(?:puts?|pe)\b`)
	quoteHeader    = literal.NewPattern(`^(?:bid|ask|iv|ltp|last|last sale|last price|volume|open int\w*|oi)$`)
	strikeHeader   = literal.NewPattern(`^(?:strikes?|strike price|moneyness)$`)
	tickerHeader   = literal.NewPattern(`^(?:symbol|ticker)$`)
	sizeHeader     = literal.NewPattern(`^(?:qty|quantity|shares|position|pos)$`)
	dividendHeader = literal.NewPattern(`^(?:div|dividends?)$`)
	dateHeader     = literal.NewPattern(`\bdate$`)
	riskHeader     = literal.NewPattern(`delta|gamma|vega`)
	deltaLabel     = literal.NewPattern(`(?i)^(?:atm\w*(?: vol)?|\d\d? ?(?:d|Δ|delta)|\d\d? ?(?:d|Δ|delta)? ?(?:p|c|put|call|rr|bf|fly)|(?:p|c|put|call|rr|bf) ?\d\d ?d?)$`)
)

// ShapeOf tells the shape from the first rows of a tab.
func ShapeOf(g *grid.Grid) Shape {
	const deepest = 30
	f := finder{Grid: g}
	for i := range min(len(g.Rows), deepest) {
		if shape := cmp.Or(f.shapeByHeaders(i), f.shapeByAxes(i)); shape != Shapeless {
			return shape
		}
	}
	return Shapeless
}

func (f finder) shapeByHeaders(i int) Shape {
	var headers []string
	has := map[*catalog.Column]bool{}
	for _, text := range f.texts(i) {
		headers = append(headers, literal.Words(text))
		for _, tab := range []*catalog.Tab{catalog.Trades, catalog.Quotes} {
			has[ColumnNamed(tab, text)] = true
		}
	}
	some := func(pattern *literal.Pattern) bool { return slices.ContainsFunc(headers, pattern.MatchString) }
	isExDate := func(words string) bool {
		c := catalog.CaveatFor(words)
		return c != nil && c.Test == catalog.ExDate
	}
	isSentence := func(words string) bool { return strings.Count(words, " ") > 8 }
	slices.Sort(headers)
	legs := slices.DeleteFunc(slices.Clone(headers), func(words string) bool {
		c := catalog.CaveatFor(words)
		return c == nil || c.Test != catalog.OtherStrike
	})
	quotedTwice := false
	for k := 1; k < len(headers); k++ {
		quotedTwice = quotedTwice || (headers[k] == headers[k-1] && quoteHeader.MatchString(headers[k]))
	}
	switch {
	case some(strikeHeader) && !has[catalog.OptionType] && (quotedTwice || (some(callsHeader) && some(putsHeader))):
		return Chain
	case len(legs) > 1:
		return Spreads
	case some(strikeHeader) && (has[catalog.Vol] || slices.Contains(headers, "bid")) && !has[catalog.Quantity] && !has[catalog.Name]:
		return VolList
	case len(headers) > 1 && (slices.ContainsFunc(headers, isExDate) || (some(dividendHeader) && some(dateHeader) && !has[catalog.Rate])) &&
		!has[catalog.Strike] && !has[catalog.Spot] && !has[catalog.Quantity] &&
		!slices.Contains(headers, "vol") && !slices.ContainsFunc(headers, isSentence):
		return CashDividends
	case some(tickerHeader) && some(sizeHeader) && !some(riskHeader) && !has[catalog.Strike]:
		return Shares
	}
	return Shapeless
}

// shapeByAxes looks for labels across row i and down the first column, round a block of numbers.
func (f finder) shapeByAxes(i int) Shape {
	const fewest = 3
	across := f.Rows[i].Entries
	if len(across) < fewest || i+1 >= len(f.Rows) || len(f.Rows[i+1].Entries) <= fewest {
		return Shapeless
	}
	below := f.Rows[i+1].Entries
	all := func(entries []grid.Entry, test func(grid.Cell) bool) bool {
		return !slices.ContainsFunc(entries, func(e grid.Entry) bool { return !test(f.Cell(&e)) })
	}
	isStrike := func(cell grid.Cell) bool { return isNumeric(cell) || deltaLabel.MatchString(cell.String()) }
	labels, corner := across[len(across)-fewest:], f.Cell(&below[0])
	isHeader := len(across) < len(below) || !isStrike(f.Cell(&across[0])) && !isTerm(f.Cell(&across[0]))
	switch {
	case !isHeader || !all(below[1:], isNumeric):
	case all(labels, isStrike) && isTerm(corner) && all(below[1:], couldBeVol), all(labels, isTerm) && isStrike(corner) &&
		all(below[1:], couldBeVol):
		return VolGrid
	case all(labels, isTerm):
		return TenorsAcross
	}
	return Shapeless
}

func isTerm(cell grid.Cell) bool {
	_, isTenor := literal.ParseTenor(cell.String())
	_, isSpeltDate := literal.ParseDate(cell.Text)
	return isTenor || isSpeltDate || isDate(cell) || monthLabel.MatchString(cell.Text)
}

// A monthLabel gives no day, but its table is known by it, so that the error can name it.
var monthLabel = literal.NewPattern(`(?i)^\s*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-' ]*\d\d(?:\d\d)?\s*$`)

// couldBeVol allows a decimal or a number of points.
func couldBeVol(cell grid.Cell) bool {
	x := cell.Number
	if n, ok := literal.ParseNumber(cell.String()); ok {
		x = n.Value()
	}
	return x > 0 && x < 300
}
