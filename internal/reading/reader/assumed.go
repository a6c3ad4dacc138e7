package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// facts are what reading one row has found or assumed, a bit each.
type facts uint64

const (
	noQuantity facts = 1 << iota
	notionalAsQuantity
	netted
	sideFromType
	defaultMultiplier
	listedMultiplier
	defaultProduct
	listedAmerican
	listedEuropean
	listedCurrency
	pairCurrency
	otherRoot
	bareTicker
	asFuture
	onFuture
	onlyUnderlying
	noDividend
	escrowed
	dividendsAndYield
	dividendsEnd
	volFromPrice
	continuous
	barrierByTerms
	americanDigital
	wayFromSpot
	pastFromFixings
	noCalendar
	startsTomorrow
	closingExpiry
	morningExpiry
	expiresToday
	datedFromToday
	volFromChain
	volFromNamesake
	chainOfOnlyUnderlying
	spotFromChain
	impliedForward
	volsInPoints
	labelsAreStrikes
	labelsAreMoneyness

	// These are no assumptions, but rows are compared by them.
	bought
	blankSide
	namesFirstCurrency // of its pair
	namesSecondCurrency
	isAbroad     // by an unused cell
	doubtedSpot  // as it may be a future
	hasDividends // are given for it, whether or not any falls in its life
	settlesInTheMorning
	seemsListed // whether or not a symbol gives its terms
)

var factTexts = []struct {
	fact facts
	text string
}{
	{noQuantity, "quantity is 1, as there is no such column"},
	{notionalAsQuantity, "the notional is the quantity, in the first currency of the pair"},
	{netted, "quantity is long less short"},
	{sideFromType, "the side is the one in option_type, as in Short Put or Covered Call"},
	{defaultMultiplier, "multiplier is 1, as none is given"},
	{listedMultiplier, "multiplier is 100, as for a US listed option"},
	{defaultProduct, "product is european, as none is given"},
	{listedAmerican, "product is american, as for a US listed option"},
	{listedEuropean, "product is european, as for such a listed option"},
	{listedCurrency, "currency is USD, as for the listed options"},
	{pairCurrency, "currency is the second of the pair"},
	{otherRoot, "the symbol's root stands for another underlying, as SPXW does for SPX"},
	{bareTicker, "a ticker with no option terms is stock"},
	{asFuture, "a future is margined daily, so it is a forward struck at today's spot"},
	{onFuture, "spot is a futures price, as the asset class says"},
	{onlyUnderlying, "the underlying is the only one in Market"},
	{noDividend, "dividend is 0, as none is given"},
	{escrowed, "dividend_model is escrowed, as none is given"},
	{dividendsAndYield, "the listed dividends are paid on top of the dividend yield"},
	{dividendsEnd, "no dividend is paid after the last one listed, though the expiry is much later"},
	{volFromPrice, "vol is the one that market_price implies"},
	{continuous, "the barrier is watched continuously, as no monitoring_dates are given"},
	{barrierByTerms, "product is barrier, as it has a barrier and a barrier_type"},
	{americanDigital, "an American digital is a touch, which pays when its strike is hit"},
	{wayFromSpot, "a touch is up or down by where its barrier is from today's spot, as no barrier_type is given"},
	{pastFromFixings, "its past is that of the Fixings tab, or else of its history"},
	{noCalendar, "business days are Monday to Friday, as no calendar is given"},
	{startsTomorrow, "the schedule starts on the next business day, as no start_date is given"},
	{closingExpiry, "expiry_time is 16:00, as none is given"},
	{morningExpiry, "expiry_time is 09:30, as for such a listed option"},
	{expiresToday, "a trade that expires today is worth its payoff"},
	{datedFromToday, "the valuation date is today, as none is given"},
	{volFromChain, "vol is that of the surface through the quotes on its underlying"},
	{volFromNamesake, "vol is that of the surface with its underlying's name, as none is given"},
	{chainOfOnlyUnderlying, "the chain names no underlying, so it is that of the only one in Market"},
	{spotFromChain, "spot is the one that the chain gives, as Market has none"},
	{impliedForward, "the forward is the one that the chain's calls and puts imply, as no dividend is given"},
	{volsInPoints, "the vols of its surface are in points, so that 20 is 20%"},
	{labelsAreStrikes, "the labels of its grid are strikes; for shares of the spot, write them with %"},
	{labelsAreMoneyness, "the strikes of its surface are shares of the spot, as they are far from it"},
}

// An Assumption is a default or an inference that moved a number.
type Assumption struct {
	Text string
	Rows int
}

// assumptions lists what was made of the table's columns and rows, and then of its cells.
func assumptions(t *table.Table, positions []portfolio.Position, byRow []facts) []Assumption {
	list := slices.Concat(columnAssumptions(t), rowAssumptions(t))
	counts := map[facts]int{}
	for i, f := range byRow {
		if portfolio.Worst(positions[i].Problems) < pricing.Error {
			counts[f]++
		}
	}
	for _, known := range factTexts {
		a := Assumption{Text: known.text}
		for f, n := range counts {
			if f&known.fact != 0 {
				a.Rows += n
			}
		}
		list = append(list, a)
	}
	return slices.DeleteFunc(list, func(a Assumption) bool { return a.Rows == 0 })
}

func columnAssumptions(t *table.Table) (list []Assumption) {
	add := func(text string, rows int) {
		if i := slices.IndexFunc(list, func(a Assumption) bool { return a.Text == text }); i >= 0 {
			list[i].Rows += rows
		} else if len(list) < 100 {
			list = append(list, Assumption{Text: text, Rows: rows})
		}
	}
	filled := map[*table.Field]int{}
	var inferred []*table.Field
	for _, layout := range t.Layouts {
		inferred = append(inferred, slices.DeleteFunc(slices.Clone(layout.Fields), func(f *table.Field) bool { return !isInferred(f) })...)
	}
	for i := 0; i < len(t.Rows) && inferred != nil; i++ {
		for _, field := range t.Rows[i].Layout.Fields {
			if isInferred(field) && new(t.Rows[i].Value(field)).Filled() {
				filled[field]++
			}
		}
	}
	for _, field := range inferred {
		add(fmt.Sprintf("%s is %s, going by its values", fieldName(field), field.Column.Name), filled[field])
	}
	for _, loan := range t.Loans() {
		add(fmt.Sprintf("%s has the %s of the rest of the file", fieldName(loan.Field), loan.What), loan.Rows)
	}
	return list
}

// isInferred reports whether a field moves numbers under a header that does not say so.
func isInferred(f *table.Field) bool {
	switch f.Column {
	case nil, catalog.TradeID, catalog.Book, catalog.Currency, catalog.Mark, catalog.MarketValue:
		return false
	}
	return f.Ground == table.ByGuess || f.Ground == table.ByContent
}

func fieldName(f *table.Field) string {
	return fmt.Sprintf("column %s (%s)", grid.ColumnName(f.Index), literal.Clip(f.Header))
}

func rowAssumptions(t *table.Table) []Assumption {
	list := []Assumption{
		{Text: "cash is no position, and was skipped: " + rowList(t.Cash), Rows: len(t.Cash)},
		{Text: "lots that another row sums up were skipped: " + rowList(t.Lots), Rows: len(t.Lots)},
	}
	var parts []string
	var rows int
	for _, part := range t.LeftOut {
		parts = append(parts, partName(part))
		rows += part.Last - part.First
	}
	if len(parts) > 5 {
		parts = append(parts[:5], fmt.Sprint(len(parts)-5, " more"))
	}
	return append(list, Assumption{Text: "these parts of the statement are no positions, and were skipped: " + literal.SomeOf(parts),
		Rows: rows})
}

func partName(p table.Part) string {
	return fmt.Sprintf("%s (rows %d to %d)", cmp.Or(literal.Clip(p.Title), "a table"), p.First, p.Last)
}

func rowList(numbers []int) string {
	const most = 20
	var texts []string
	for _, number := range numbers[:min(len(numbers), most)] {
		texts = append(texts, strconv.Itoa(number))
	}
	text := "row " + strings.Join(texts, ", ")
	if len(numbers) > most {
		text += fmt.Sprintf(" and %d more", len(numbers)-most)
	}
	return text
}
