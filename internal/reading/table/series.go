package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Dated is a table with dates down the side.
type Dated struct {
	*Table
	Series []Series
	Names  *Field // gives the underlying of each row, or is nil
	// IsUnsure says that no word such as Close or Spot shows its numbers to be market prices.
	IsUnsure bool
}

// A Series is one column of a Dated table. Its field is of spots, vols or rates.
type Series struct {
	Values, Dates *Field
	Name          string   // by its header, if that has one
	Titles        []string // above the table, which may name it otherwise
	IsAdjusted    bool     // for later dividends, so that it is not what the price was
}

// FindDated returns the history on a tab, or nil. usual is what a series is of, if its header does not say.
func FindDated(source Source, usual *catalog.Column) *Dated {
	const deepest = 30
	f := newFinder(source, catalog.History)
	for i := 1; i < min(len(f.Rows), deepest); i++ {
		if dates := f.datesFrom(i); dates != nil {
			return f.dated(source, i, dates, usual)
		}
	}
	return nil
}

// datesFrom returns the columns in which dates begin in row i, under a header that allows that.
func (f finder) datesFrom(i int) (columns []int) {
	headers := &f.Rows[f.headerOver(i)]
	for _, e := range f.Rows[i].Entries {
		column := int(e.Column)
		header := f.At(headers, column)
		isSaid := header.Kind == grid.Text && (dateWords.MatchString(literal.Words(header.Text)) || f.words.ruleFor(header.Text).Column == catalog.Day)
		isDay := func(cell grid.Cell) bool { return isSpeltDay(cell) || (isSaid && isNumberedDay(cell)) }
		isCorner := header.Kind == grid.Empty || cornerWords.MatchString(literal.Words(header.Text))
		isFollowed := isCorner && len(f.Rows[i].Entries) > 1 && i+1 < len(f.Rows) && isDay(f.At(&f.Rows[i+1], column))
		if (isSaid || isFollowed) && isDay(f.Cell(&e)) {
			columns = append(columns, column)
		}
	}
	return columns
}

// headerOver returns the row before row i, or the one before that if there is a row of units between.
func (f finder) headerOver(i int) int {
	has := func(row int, test func(string) bool) bool {
		return slices.ContainsFunc(slices.Collect(maps.Values(f.texts(row))), test)
	}
	isOfDates := func(text string) bool { return dateWords.MatchString(literal.Words(text)) }
	if i > 1 && f.numbers(i-1, 1) == 0 && has(i-2, isOfDates) && !has(i-1, isOfDates) && !has(i-1, new(seriesHeader).says) &&
		(len(f.texts(i-1)) == 1 || has(i-2, func(text string) bool { return !isNoName(text) }) || has(i-1, isBracketed)) {
		return i - 2
	}
	return i - 1
}

func isBracketed(text string) bool { return strings.ContainsAny(text, "([%") }

func isSpeltDay(cell grid.Cell) bool {
	_, isText := literal.ParseDate(grid.Trim(cell.Text))
	return isText || cell.Format == grid.Date
}

func isNumberedDay(cell grid.Cell) bool {
	x := numberIn(cell)
	_, isRelative := literal.ParseDaysAgo(cell.String())
	return isRelative || (x >= FirstSerial && x <= lastSerial) || (x >= 1900_00_00 && x < 2200_00_00)
}

// dated reads the headers over the rows from first on.
func (f finder) dated(source Source, first int, dates []int, usual *catalog.Column) *Dated {
	d := &Dated{Table: newTable(source, catalog.History)}
	l := &Layout{Table: d.Table, HeaderRow: f.Rows[f.headerOver(first)].Number, from: first, to: len(f.Rows)}
	d.Layouts = []*Layout{l}
	above := f.textsAbove(f.headerOver(first)+1, dates[0])
	for _, column := range dates {
		above[column] = append(above[column], "")
	}
	var headers []seriesHeader
	for _, column := range slices.Sorted(maps.Keys(above)) {
		field := &Field{Index: column, Header: above[column][0]}
		l.Fields = append(l.Fields, field)
		switch rule := f.words.ruleFor(field.Header); {
		case slices.Contains(dates, column):
			l.assign(field, catalog.Day, ByName)
		case rule.Ignore:
		case isOfContracts(field.Header):
			return nil
		case d.Names == nil && (rule.Column == catalog.Underlying || nameWords.MatchString(literal.Words(field.Header))) && len(dates) == 1:
			l.assign(field, catalog.Underlying, ByName)
			d.Names = field
		default:
			headers = append(headers, readSeriesHeader(field, above[column], rule.Column))
		}
	}
	d.chooseSeries(headers, above, usual)
	if d.Series == nil {
		return nil
	}
	for i := first; i < len(f.Rows); i++ {
		d.Rows = append(d.Rows, Row{Layout: l, cells: &d.Grid.Rows[i]})
	}
	return d
}

// textsAbove returns those of each column in the three rows over row i, the nearest first. side is the column of dates.
func (f finder) textsAbove(i, side int) map[int][]string {
	above := map[int][]string{}
	for k := i - 1; k >= max(i-3, 0); k-- {
		texts := f.texts(k)
		for _, m := range f.Merges { // as pandas heads a group of columns
			isGroup := m.Top == f.Rows[k].Number && m.Left > side && texts[m.Left] != ""
			for column := m.Left; isGroup && column <= m.Right; column++ {
				texts[column] = texts[m.Left]
			}
		}
		for column, text := range texts {
			above[column] = append(above[column], text)
		}
	}
	return above
}

// isOfContracts finds the header of a table that is no history, though it has dates.
func isOfContracts(header string) bool {
	switch ColumnNamed(catalog.Trades, header) {
	case catalog.Strike, catalog.Expiry, catalog.Quantity, catalog.OptionType, catalog.TradeID:
		return header != strings.ToUpper(header) || len(header) > 4 // K and T are tickers too
	}
	return literal.Key(header) == "curve"
}

// chooseSeries takes, for each underlying under each column of dates, the best field of each kind.
func (d *Dated) chooseSeries(headers []seriesHeader, above map[int][]string, usual *catalog.Column) {
	l := d.Layouts[0]
	if d.Names == nil {
		takeWordsAsTickers(headers)
	}
	isOfOne := d.Names != nil || slices.ContainsFunc(headers, func(h seriesHeader) bool { return h.column == catalog.Spot && h.name == "" })
	hasBars := slices.ContainsFunc(headers, func(h seriesHeader) bool { return h.isBar })
	d.IsUnsure = !hasBars && !slices.ContainsFunc(headers, func(h seriesHeader) bool { return h.column == catalog.Spot && !h.isUnsure })
	slices.SortStableFunc(headers, func(a, b seriesHeader) int { return a.rank - b.rank })
	for _, h := range headers {
		s := Series{Values: h.field, Dates: l.datesOf(h.field), Name: h.name, IsAdjusted: h.isAdjusted}
		column := h.column
		switch {
		case column == nil && !isOfOne && !h.isOther, column == catalog.Spot && h.isVague:
			column = usual
		case column == catalog.Vol && hasBars && literal.Key(h.field.Header) == "vol": // the volume
			continue
		case column == catalog.Rate && d.Names != nil && isOfPairs(d.Names, headers):
			column = catalog.Spot
		}
		isTaken := func(t Series) bool {
			isTwin := t.Values.Header == h.field.Header // and so to be compared with it
			return t.Dates == s.Dates && t.Name == s.Name && t.Values.Column == column && t.IsAdjusted == s.IsAdjusted && !isTwin
		}
		if column == nil || slices.ContainsFunc(d.Series, isTaken) {
			continue
		}
		for index := h.field.Index - 1; s.Name == "" && index >= s.Dates.Index; index-- {
			s.Titles = append(s.Titles, slices.DeleteFunc(slices.Clone(above[index]), isNoName)...)
		}
		l.assign(h.field, column, ByName)
		d.Series = append(d.Series, s)
	}
}

// takeWordsAsTickers does so unless one of them is the close of a download.
func takeWordsAsTickers(headers []seriesHeader) {
	names := 0
	for _, h := range headers {
		if h.name != "" {
			names++
		}
	}
	isClose := func(h seriesHeader) bool {
		return h.name == "" && h.column == catalog.Spot && (h.ticker == "" || h.isVague || 2*names < len(headers))
	}
	if slices.ContainsFunc(headers, isClose) {
		return
	}
	for i, h := range headers {
		if h.ticker != "" && (names > 0 || h.isOther) {
			headers[i] = seriesHeader{field: h.field, name: h.ticker}
		}
	}
}

// isOfPairs is true of a list whose rate is one of exchange.
func isOfPairs(names *Field, headers []seriesHeader) bool {
	hasSpot := slices.ContainsFunc(headers, func(h seriesHeader) bool { return h.column == catalog.Spot })
	return !hasSpot && ColumnNamed(catalog.FXRates, names.Header) == catalog.Pair
}

// datesOf returns the nearest field of dates to the left of another, or else the first.
func (l *Layout) datesOf(field *Field) *Field {
	var nearest *Field
	for _, f := range l.Fields {
		if f.Column == catalog.Day && (nearest == nil || f.Index < field.Index) {
			nearest = f
		}
	}
	return nearest
}
