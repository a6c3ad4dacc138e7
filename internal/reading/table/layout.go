package table

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// layoutOf gives each field of a section its meaning, on the firmest ground first.
func (t *Table) layoutOf(s *section, words *vocabulary) *Layout {
	l := &Layout{Table: t, HeaderRow: t.Grid.Rows[s.last].Number, from: s.last + 1, to: s.end}
	for _, index := range slices.Sorted(maps.Keys(s.texts)) {
		l.Fields = append(l.Fields, &Field{Index: index, Header: s.texts[index]})
	}
	l.takeMapped(words)
	l.takeNamed(words)
	if t.Tab == catalog.Trades {
		l.takeSymbols(words)
	}
	named := l.byColumn
	l.takeHinted(words, &named, true)
	if t.Tab == catalog.Trades {
		l.takeByContent(words)
	}
	l.takeLongAndShort(func(header string) []*catalog.Column {
		hinted, _ := words.meanings(header)
		return hinted
	}, ByHint)
	l.takeHinted(words, &named, false)
	l.takeGuessed(words)
	if !l.HasSize() { // or Bought and Sold are only the day's trades
		l.takeLongAndShort(words.guessed, ByGuess)
	}
	l.pairDividends()
	l.doubtTheRest(words)
	for _, field := range l.Fields {
		if field.Ground != ByMapping && strings.HasPrefix(literal.Key(field.Header), "strategy") {
			l.Strategy = field
		}
	}
	l.ListsTrades = l.hasHeader(dealingHeader)
	l.IsBrokers = l.HasTickers() && l.hasHeader(brokersHeader)
	l.IsExport = t.Tab == catalog.Trades && (l.Has(catalog.Symbol, catalog.AssetClass) || l.level != nil || l.HasTickers())
	return l
}

var brokersHeader = literal.NewPattern(`^(?:bid|ask|commissions?|pos effect|open close|p l (?:open|day)|cost basis|dte)$`)

func (l *Layout) hasHeader(pattern *literal.Pattern) bool {
	return slices.ContainsFunc(l.Fields, func(field *Field) bool { return pattern.MatchString(literal.Words(field.Header)) })
}

// open yields the fields that have no meaning yet.
func (l *Layout) open() iter.Seq[*Field] {
	return func(yield func(*Field) bool) {
		for _, field := range l.Fields {
			if field.Ground == Unknown && !yield(field) {
				return
			}
		}
	}
}

func (l *Layout) assign(field *Field, c *catalog.Column, ground Ground) {
	field.Column, field.Ground, field.unit = c, ground, unitOf(field.Header, c)
	hasItsName := func(f *Field) bool { return literal.Key(f.Header) == literal.Key(c.Name) }
	at := len(l.byColumn[c.ID])
	if hasItsName(field) && !l.isMapped(c) && (at == 0 || !hasItsName(l.byColumn[c.ID][0])) {
		at = 0
	}
	l.byColumn[c.ID] = slices.Insert(l.byColumn[c.ID], at, field)
}

func (l *Layout) takeMapped(words *vocabulary) {
	for _, field := range l.Fields {
		rule := words.ruleFor(field.Header)
		field.Keep = rule.Keep && l.Table.Tab == catalog.Trades
		switch {
		case slices.Contains(l.Table.Tab.Columns, rule.Column):
			l.assign(field, rule.Column, ByMapping)
			if u := unitOf(rule.ReadAs, rule.Column); u != (unit{}) {
				field.unit = u
			}
		case rule.Ignore:
			field.Ground = ByMapping
		}
	}
}

// isMapped reports whether the analyst has said which field gives a column.
func (l *Layout) isMapped(c *catalog.Column) bool { return l.Has(c) && l.Of(c)[0].Ground == ByMapping }

func (l *Layout) takeNamed(words *vocabulary) {
	for field := range l.open() {
		columns, sure := words.meanings(field.Header)
		if !sure {
			continue
		}
		if c := l.byValues(field, columns[0]); l.isMapped(c) {
			field.Ground = ByMapping
		} else {
			l.assign(field, c, ByName)
		}
	}
}

// confusable are the columns that share headers such as Type, in the order that they are tried.
var confusable = []*catalog.Column{catalog.OptionType, catalog.Product, catalog.AssetClass, catalog.Side, catalog.SpotKind}

// byValues returns c, unless the values under its header are plainly those of another
// column, as with call and put under Style.
func (l *Layout) byValues(field *Field, c *catalog.Column) *catalog.Column {
	isTrades := l.Table.Tab == catalog.Trades
	if isTrades && (c == catalog.Product || c == catalog.Underlying || c == catalog.OptionType) && l.holdsSymbols(field, false) {
		return catalog.Symbol
	}
	if isTrades && c == catalog.SpotKind && l.count(field, isOptionClass) > 0 {
		return catalog.AssetClass
	}
	if !slices.Contains(confusable, c) || l.fits(field, c) {
		return c
	}
	if c == catalog.Product && l.count(field, isWordOf(catalog.OptionType)) == 0 && l.count(field, isOptionClass) == 0 &&
		l.count(field, isChoiceOf(c)) > 0 { // only stock among blanks
		return c
	}
	for _, other := range confusable {
		if _, isGuest := l.Table.Tab.Guests[other]; !isGuest && slices.Contains(l.Table.Tab.Columns, other) && l.fits(field, other) {
			return other
		}
	}
	return c
}

// takeHinted tries the hints of the columns of words, or those of the rest. Several fields
// may take one column, and must then agree.
func (l *Layout) takeHinted(words *vocabulary, named *[catalog.MaxColumns][]*Field, ofWords bool) {
	for field := range l.open() {
		hinted, sure := words.meanings(field.Header)
		if sure { // it was taken back
			continue
		}
		candidates := hinted
		if ofWords {
			candidates = confusable
		}
		for _, c := range candidates {
			isSettled := named[c.ID] != nil || (c.Tentative && l.Has(c)) || c == catalog.Symbol || c == catalog.LongQuantity ||
				c == catalog.ShortQuantity
			if slices.Contains(hinted, c) && slices.Contains(confusable, c) == ofWords && !isSettled && l.fits(field, c) {
				l.assign(field, c, ByHint)
				break
			}
		}
	}
}

// takeLongAndShort takes the two together or not at all, as one alone would give a wrong net.
// Only a header that says quantity can do without its partner: Bought may be a price or a date.
func (l *Layout) takeLongAndShort(meanings func(header string) []*catalog.Column, ground Ground) {
	found := map[*catalog.Column]*Field{}
	areSizes := l.Has(catalog.LongQuantity, catalog.ShortQuantity) // by the mapping
	hasNumbers := false
	for field := range l.open() {
		for _, c := range []*catalog.Column{catalog.LongQuantity, catalog.ShortQuantity} {
			if slices.Contains(meanings(field.Header), c) && !l.Has(c) && found[c] == nil {
				found[c] = field
				areSizes = areSizes || strings.Contains(literal.Words(field.Header), " ")
				hasNumbers = hasNumbers || l.count(field, isNumeric) > 0
			}
		}
	}
	for c, field := range found {
		if areSizes || (len(found) == 2 && hasNumbers) {
			l.assign(field, c, ground)
		}
	}
}

// takeGuessed gives each column that is still missing the field with its best guess.
func (l *Layout) takeGuessed(words *vocabulary) {
	guessed := map[*catalog.Column][]*Field{}
	for field := range l.open() {
		for _, c := range words.guessed(field.Header) {
			guessed[c] = append(guessed[c], field)
		}
		key := literal.Key(field.Header)
		if (key == "size" || key == "sharesheld") && l.Has(catalog.Symbol) { // never money, for a listed option
			guessed[catalog.Quantity] = append(guessed[catalog.Quantity], field)
		}
	}
	for _, c := range l.Table.Tab.Columns {
		if l.Has(c) || c == catalog.LongQuantity || c == catalog.ShortQuantity || (c == catalog.Mark && !l.Has(catalog.MarketValue)) {
			continue
		}
		rank := func(field *Field) int {
			i := slices.IndexFunc(c.Guesses, func(guess string) bool { return slices.Contains(keysOf(field.Header), literal.Key(guess)) })
			if i < 0 {
				return len(c.Guesses)
			}
			return i
		}
		slices.SortStableFunc(guessed[c], func(a, b *Field) int { return rank(a) - rank(b) })
		for _, field := range guessed[c] {
			if field.Ground == Unknown && l.fits(field, c) && (c != catalog.Underlying || l.mayNameUnderlyings(field)) {
				l.assign(field, c, ByGuess)
				break
			}
		}
	}
}

// mayNameUnderlyings keeps a guess from contradicting a symbol, and from renaming the
// underlying of a book that needs none.
func (l *Layout) mayNameUnderlyings(field *Field) bool {
	return !l.Has(catalog.Spot) && l.count(field, isCode) > 0
}

// fits reports whether some of the first values under a header suit column c.
func (l *Layout) fits(field *Field, c *catalog.Column) bool {
	switch c {
	case catalog.Product:
		return l.count(field, func(cell grid.Cell) bool { return isChoiceOf(c)(cell) && classOf(cell) == "" }) > 0
	case catalog.AssetClass: // Future on every option is what they are on
		kinds := l.Of(catalog.OptionType)
		hasOthers := kinds != nil && l.count(kinds[0], isAny) < l.count(field, isAny)
		return l.count(field, isOptionClass)+l.count(field, isStockClass) > 0 || (hasOthers && l.count(field, isFutureClass) > 0)
	case catalog.StartDate, catalog.PaymentDate, catalog.DeliveryDate, catalog.SpotLag, catalog.Payout, catalog.Rebate, catalog.UpperBarrier,
		catalog.PayAt, catalog.BarrierHit:
		if field.Header == c.Name { // so a bad value is an error
			return true
		}
	case catalog.Fixings, catalog.MonitoringDates: // by a guess, so a number or a date may be anything
		return l.count(field, func(cell grid.Cell) bool {
			key := literal.Key(cell.Text)
			return isFrequency(cell) || strings.Contains(cell.Text, ";") || (c == catalog.MonitoringDates && (catalog.AtExpiryOnly[key] || catalog.AtAnyTime[key]))
		}) > 0
	case catalog.Calendar: // and no count of business days
		return l.count(field, isNumeric) == 0
	case catalog.CashDividends:
		if l.count(field, listsPayments) > 0 {
			return true
		}
	case catalog.Rate:
		if l.Has(catalog.Symbol) && literal.Key(field.Header) == "interest" && l.isCash(field) {
			return false
		}
	case catalog.SpotKind: // not the Cash and Margin of an account
		n := l.count(field, isChoiceOf(c))
		return l.count(field, isFutureClass) > 0 || (n > 0 && n == l.count(field, isAny))
	}
	if l.count(field, isAny) == 0 {
		return c.Kind != catalog.Choice
	}
	return c.Kind == catalog.Label || l.count(field, func(cell grid.Cell) bool { return suits(cell, c) }) > 0
}

// suits reports whether a cell looks like a value of a typed column.
func suits(cell grid.Cell, c *catalog.Column) bool {
	if c.Choices != nil {
		_, ok := c.Choose(cell.String())
		return ok
	}
	return c.Kind != catalog.Label && cell.Kind != grid.Empty &&
		(cell.Kind != grid.Text || startsWithDigit(cell.Text) || (len(cell.Text) < 25 && strings.ContainsFunc(cell.Text, isDigitOrHash)))
}

// isDigitOrHash allows for an error such as #N/A.
func isDigitOrHash(r rune) bool { return r == '#' || unicode.IsDigit(r) }

func isFrequency(cell grid.Cell) bool {
	return catalog.Frequencies[literal.Key(cell.Text)] != literal.Tenor{}
}
