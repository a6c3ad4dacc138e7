package table

import (
	"slices"
	"strings"
	"unicode"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
)

// The patterns are for a header as literal.Words gives it.
var (
	// isRemark is a column of free text or of names, which says nothing of the contract.
	isRemark = literal.NewPattern(`\b(?:comments?|notes?|remarks?|memo|strategy|tags?|trader|counterparty|cpty|broker|client|customer|` +
		`account|desk|book|portfolio|hedges?)\b`)
	// isOpinion is a column whose Long, Sell or European is not about the position.
	isOpinion = literal.NewPattern(`\b(?:term|holding|gains?|rating|recommend\w*|analysts?|consensus|view|signal|outlook|duration|` +
		`horizon|tenor|bucket|tier|grade|exposure|bias|region|geography|session|^market$)\b`)
	// isAnotherTrade is a column whose symbols are not the row's own.
	isAnotherTrade = literal.NewPattern(`\b(?:roll\w*|from|prev\w*|prior|old|linked|parent|related|replace\w*)\b`)
	// isOthersSide may be the opposite of ours.
	isOthersSide = literal.NewPattern(`\b(?:client|customer|counterparty|cpty|hedge|delta)\b`)
)

// sample returns the first filled cells of a field.
func (l *Layout) sample(field *Field) []grid.Cell {
	field.sampled.Do(func() {
		for i := l.from; i < l.to && len(field.sample) < HeadRows; i++ {
			cell := l.Table.At(&l.Table.Grid.Rows[i], field.Index)
			if cell.Kind != grid.Empty && cell.Text != field.Header && !isDash(grid.Trim(cell.Text)) {
				field.sample = append(field.sample, cell)
			}
		}
	})
	return field.sample
}

// count is how many cells of the sample pass a test.
func (l *Layout) count(field *Field, test func(grid.Cell) bool) (n int) {
	for _, cell := range l.sample(field) {
		if test(cell) {
			n++
		}
	}
	return n
}

func isAny(grid.Cell) bool { return true }

// isNumeric reports whether a cell is one number, and no date.
func isNumeric(cell grid.Cell) bool {
	if cell.Kind != grid.Text {
		return cell.Kind == grid.Number && cell.Format != grid.Date
	}
	if !strings.ContainsFunc(cell.Text, unicode.IsDigit) {
		return false
	}
	_, ok := literal.ParseNumber(cell.String())
	return ok
}

// HasOptionSymbols reports whether some of the first symbols are those of options.
func (l *Layout) HasOptionSymbols() bool {
	return slices.ContainsFunc(l.Of(catalog.Symbol), func(field *Field) bool { return l.count(field, isOptionSymbol) > 0 })
}

// IsNumeric reports whether most of the first values of a field are numbers.
func (l *Layout) IsNumeric(field *Field) bool {
	return 2*l.count(field, isNumeric) > l.count(field, isAny)
}

func choiceOf(c *catalog.Column, cell grid.Cell) string {
	if cell.Kind != grid.Text || len(cell.Text) > 40 {
		return ""
	}
	choice, _ := c.Choose(cell.String())
	return choice
}

func isChoiceOf(c *catalog.Column) func(grid.Cell) bool {
	return func(cell grid.Cell) bool { return choiceOf(c, cell) != "" }
}

// isWordOf is isChoiceOf for what is spelt out. A letter or two, or EUR, may be anything.
func isWordOf(c *catalog.Column) func(grid.Cell) bool {
	return func(cell grid.Cell) bool {
		key := literal.Key(cell.Text)
		return len(key) > 2 && key != "eur" && key != "btc" && choiceOf(c, cell) != ""
	}
}

func classOf(cell grid.Cell) string { return choiceOf(catalog.AssetClass, cell) }

func isStockClass(cell grid.Cell) bool  { return classOf(cell) == catalog.ClassStock }
func isFutureClass(cell grid.Cell) bool { return classOf(cell) == catalog.ClassFuture }

func isOptionClass(cell grid.Cell) bool {
	class := classOf(cell)
	return class == catalog.ClassOption || class == catalog.ClassFutureOption
}

// NamesOptions reports whether a field calls some rows options, so that it tells what each row is.
func (l *Layout) NamesOptions(field *Field) bool { return l.habitsOf(field).namesOptions }

func isOptionSymbol(cell grid.Cell) bool {
	if cell.Kind != grid.Text {
		return false
	}
	_, ok := symbol.Parse(cell.String())
	return ok
}

func isTicker(cell grid.Cell) bool {
	_, ok := symbol.Ticker(cell.String())
	return ok && cell.Kind == grid.Text
}

// isCode is looser than isTicker: one short word in capitals, such as EURUSD.
func isCode(cell grid.Cell) bool {
	text := cell.String()
	return cell.Kind == grid.Text && len(text) <= 12 && text == strings.ToUpper(text) && !strings.Contains(text, " ")
}

// HasTickers reports whether the underlyings stand under a header such as Symbol, where a row
// with nothing more is the share itself.
func (l *Layout) HasTickers() bool {
	return slices.ContainsFunc(l.Of(catalog.Underlying), func(field *Field) bool {
		key := literal.Key(field.Header)
		return key == "symbol" || key == "ticker"
	})
}

// holdsSymbols reports whether a field has an option's symbol among its first cells, or anywhere.
func (l *Layout) holdsSymbols(field *Field, anywhere bool) bool {
	if !anywhere {
		return l.count(field, isOptionSymbol) > 0
	}
	return slices.ContainsFunc(l.Table.Grid.Rows[l.from:l.to],
		func(row grid.Row) bool { return isOptionSymbol(l.Table.At(&row, field.Index)) })
}

// namesShares reports whether a field such as Symbol has a ticker where the underlying's is blank.
func (l *Layout) namesShares(field *Field) bool {
	underlyings := l.Of(catalog.Underlying)
	return underlyings != nil && tickerHeader.MatchString(literal.Words(field.Header)) &&
		slices.ContainsFunc(l.Table.Grid.Rows[l.from:l.to], func(row grid.Row) bool {
			return l.Table.At(&row, underlyings[0].Index).Kind == grid.Empty && isTicker(l.Table.At(&row, field.Index))
		})
}

func (l *Layout) takeSymbols(words *vocabulary) {
	for field := range l.open() {
		hinted, _ := words.meanings(field.Header)
		isHinted, header := slices.Contains(hinted, catalog.Symbol), literal.Words(field.Header)
		isAside := l.Has(catalog.Strike, catalog.Symbol) && (isRemark.MatchString(header) || isAnotherTrade.MatchString(header))
		isAside = isAside || l.isMapped(catalog.Symbol)
		switch {
		case isHinted && (l.holdsSymbols(field, true) || l.namesShares(field)):
			l.assign(field, catalog.Symbol, ByHint)
		case !isHinted && !isAside && l.holdsSymbols(field, false):
			l.assign(field, catalog.Symbol, ByContent)
			if slices.Contains(hinted, catalog.TradeID) && !l.Has(catalog.TradeID) { // it still names the trade
				l.byColumn[catalog.TradeID.ID] = []*Field{field}
			}
		}
	}
	if ids := l.Of(catalog.TradeID); ids != nil && !l.Has(catalog.Strike, catalog.Symbol) && l.holdsSymbols(ids[0], false) {
		l.assign(ids[0], catalog.Symbol, ByContent)
	}
	if l.Has(catalog.Symbol) {
		l.releaseBrokersHeaders()
	}
}

// releaseBrokersHeaders takes back two headers that mean something else beside a symbol: Share
// Price is that of the row's own security, and a Product of codes such as NRML is a kind of margin.
func (l *Layout) releaseBrokersHeaders() {
	isMarginCode := func(cell grid.Cell) bool {
		return isCode(cell) && len(cell.Text) <= 4 && choiceOf(catalog.Product, cell) == "" && classOf(cell) == ""
	}
	for _, field := range l.Fields {
		isOwnPrice := field.Column == catalog.Spot && literal.Key(field.Header) == "shareprice"
		isMargin := field.Column == catalog.Product && l.count(field, isMarginCode) == max(l.count(field, isAny), 1)
		if field.Ground == ByName && (isOwnPrice || isMargin) && len(l.Of(field.Column)) == 1 {
			l.byColumn[field.Column.ID] = nil
			field.Column, field.Ground = nil, Unknown
		}
	}
}

// takeByContent finds the columns of words that no header has claimed. Of several, it takes
// the one with most such words.
func (l *Layout) takeByContent(words *vocabulary) {
	for field := range l.open() {
		if l.level == nil && l.holdsLevels(field) {
			l.level, field.Ground = field, ByContent
		}
	}
	for _, c := range []*catalog.Column{catalog.OptionType, catalog.Side, catalog.Product, catalog.AssetClass} {
		if l.Has(c) {
			continue
		}
		var best *Field
		most := 0
		for field := range l.open() {
			if n := l.count(field, isChoiceOf(c)); n > most && l.speaksFor(field, c, n, slices.Contains(words.guessed(field.Header), c)) {
				best, most = field, n
			}
		}
		if best != nil {
			l.assign(best, c, ByContent)
			best.IsUnsure = c == catalog.Side && !l.surelyHoldsSides(best, words)
		}
	}
}

// surelyHoldsSides is false of letters, and of Long and Short, under a header that gives no sign
// of what they are, and of any words among remarks.
func (l *Layout) surelyHoldsSides(field *Field, words *vocabulary) bool {
	isVerb := func(cell grid.Cell) bool {
		key := literal.Key(cell.Text)
		return isWordOf(catalog.Side)(cell) && key != "long" && key != "short"
	}
	header := literal.Words(field.Header)
	caveat := catalog.CaveatFor(header)
	return slices.Contains(words.guessed(field.Header), catalog.Side) || (caveat != nil && caveat.Test == catalog.MaybeSale) ||
		strings.HasPrefix(header, "pos") || (l.count(field, isVerb) > 0 && !isRemark.MatchString(header))
}

// isCash reports whether a field has a bare 0 or an amount of money, as where a statement gives the interest paid.
func (l *Layout) isCash(field *Field) bool {
	return l.count(field, func(cell grid.Cell) bool {
		n, ok := literal.ParseNumber(cell.String())
		return ok && !n.Relative && !cell.Format.IsRelative() && (n.Value() == 0 || n.Money)
	}) > 0
}

// holdsSigns reports whether a field is all 1 and -1, or all plus.
func (l *Layout) holdsSigns(field *Field) bool {
	is := func(texts ...string) func(grid.Cell) bool {
		return func(cell grid.Cell) bool { return slices.Contains(texts, cell.String()) }
	}
	return l.count(field, is("-1", "+")) > 0 && l.count(field, is("1", "+1", "-1", "+")) == l.count(field, isAny)
}

// classesRows reports whether a field has a class on a row with a contract, and not only as a heading.
func (l *Layout) classesRows(field *Field, isClass func(grid.Cell) bool) bool {
	return l.count(field, isClass) > 0 && slices.ContainsFunc(l.Table.Grid.Rows[l.from:l.to], func(cells grid.Row) bool {
		row := Row{Layout: l, cells: &cells}
		return isClass(row.Value(field).Cell) && row.contract() != ""
	})
}

// speaksFor reports whether a field, n of whose first cells are choices of c, is that column.
func (l *Layout) speaksFor(field *Field, c *catalog.Column, n int, isGuessed bool) bool {
	header, filled := literal.Words(field.Header), l.count(field, isAny)
	switch {
	case isOpinion.MatchString(header), isOthersSide.MatchString(header):
		return false
	case isRemark.MatchString(header) && (n < filled || c != catalog.Side):
		return false
	case c == catalog.AssetClass: // Equity alone is what the options are on
		return l.classesRows(field, isOptionClass) || (l.classesRows(field, isStockClass) && 2*n >= filled)
	case isGuessed:
		return l.fits(field, c)
	case 2*n < filled:
		return false
	case c == catalog.Product:
		isStyle := func(cell grid.Cell) bool { return isWordOf(c)(cell) && classOf(cell) == "" }
		if l.count(field, isStyle) > 0 {
			return true
		}
	case l.count(field, isWordOf(c)) > 0:
		return true
	}
	// Letters count only if they are all that there is, and both of a pair come: B and S.
	choices := map[string]bool{}
	for _, cell := range l.sample(field) {
		choices[choiceOf(c, cell)] = true
	}
	return n == filled && len(choices) == 2 && l.fits(field, c)
}
