package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// Describe says how near a tab comes to being a table of that kind: which headers of its best
// row are known, and which are not. known counts the former.
func Describe(source Source, tab *catalog.Tab) (text string, known int) {
	f := newFinder(source, tab)
	var best *Layout
	for i := range min(len(f.Rows), HeadRows) {
		if !f.mayBeHeader(i) || f.hasSymbol(i) {
			continue
		}
		s := section{heading: heading{first: i, last: i, texts: f.texts(i)}, end: min(len(f.Rows), i+HeadRows)}
		l := newTable(Source{Grid: source.Grid}, tab).layoutOf(&s, f.words)
		used, _ := l.Headers()
		if best == nil || len(used) > known || (len(used) == known && len(l.Fields) > len(best.Fields)) {
			best, known = l, len(used)
		}
	}
	if best == nil {
		return "it has no row of headers", 0
	}
	used, unused := best.Headers()
	text = fmt.Sprintf("row %d is nearest to a header; recognised: %s", best.HeaderRow, cmp.Or(literal.SomeOf(used), "nothing"))
	if missing := best.missing(); missing != nil {
		text += "; missing: " + strings.Join(missing, ", ")
	}
	if unused != nil {
		text += "; not recognised: " + literal.SomeOf(unused)
	}
	return text, known
}

// missing names what the layout lacks to be a table of its kind.
func (l *Layout) missing() (names []string) {
	tab := l.Table.Tab
	needed := slices.Clone(tab.Keys[:min(len(tab.Keys), 1)])
	for _, marks := range tab.Marks {
		if !l.Has(marks...) {
			needed = append(needed, marks[0])
		}
	}
	if tab == catalog.Trades {
		needed = []*catalog.Column{catalog.OptionType, catalog.Strike, catalog.Expiry}
	}
	for _, c := range slices.Compact(needed) {
		if !l.Has(c, catalog.Symbol) {
			names = append(names, c.Name)
		}
	}
	return names
}

// Headers lists the fields that are used, each with its meaning, and those that are not.
func (l *Layout) Headers() (used, unused []string) {
	for _, field := range l.Fields {
		text := grid.ColumnName(field.Index) + " " + literal.Clip(field.Header)
		switch {
		case field == l.level:
			used = append(used, text+" = summary or lot")
		case field.Column == nil:
			unused = append(unused, text)
		case field.Header != field.Column.Name:
			used = append(used, text+" = "+field.Column.Name)
		default:
			used = append(used, text)
		}
	}
	return used, unused
}
