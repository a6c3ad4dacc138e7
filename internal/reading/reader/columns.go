package reader

import (
	"cmp"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// columnRules is the Columns tab. Unlike the market, the book's own rows prevail: they are
// about its own headers.
type columnRules struct {
	mapping table.Mapping
	rows    []table.Row // those in force
}

func (*columnRules) tab() *catalog.Tab { return catalog.Columns }
func (*columnRules) entries() []entry  { return nil }
func (*columnRules) ages() bool        { return false }

func (c *columnRules) read(_ *inputs, tables []*table.Table) []portfolio.Problem {
	if last := len(tables) - 1; last > 0 && tables[last].File == "" {
		tables = slices.Concat(tables[last:], tables[:last])
	}
	var r cellReader
	owners := map[string]*table.Table{}
	for _, t := range tables {
		for _, row := range t.Rows {
			header := row.Get(catalog.Header)
			key := table.HeaderKey(header.String())
			if owners[key] == nil || owners[key] == t {
				owners[key] = t
				c.add(&r, key, row)
			}
		}
	}
	return asWarnings(r.problems)
}

// add takes one row. A header may have two, to be kept as well as read or ignored.
func (c *columnRules) add(r *cellReader, key string, row table.Row) {
	header, readAs := r.need(catalog.Header, "enter it", row), r.need(catalog.ReadAs, "enter a column, ignore or keep", row)
	if !header.Filled() || !readAs.Filled() {
		return
	}
	rule, word := c.mapping[key], literal.Key(readAs.String())
	column := table.ColumnMeant(readAs.String())
	switch {
	case word == catalog.Keep:
		rule.Keep = true
	case word != catalog.Ignore && column == nil:
		names := []string{catalog.Ignore, catalog.Keep}
		for _, known := range catalog.Trades.Columns {
			names = append(names, known.Name)
		}
		r.report(pricing.Warning, "unknown_column", &readAs, "the row was not used; "+
			literal.DidYouMean(readAs.String(), names, "enter a name from the column reference, ignore or keep"))
		return
	case (rule.Ignore || rule.Column != nil) && rule.Column != column:
		r.report(pricing.Warning, "duplicate_row", &header, "an earlier row reads it in another way, and that was used; delete one of the two")
		return
	default:
		rule.Column, rule.ReadAs, rule.Ignore = column, readAs.String(), column == nil
	}
	if c.mapping == nil {
		c.mapping = table.Mapping{}
	}
	c.mapping[key] = rule
	c.rows = append(c.rows, row)
}

// strays are the rows of the book's own tab that are about no header in it, and so may be slips.
func (c *columnRules) strays(own *tables) []portfolio.Problem {
	known := map[string]bool{}
	var headers []string
	for _, tab := range catalog.Inputs {
		for _, t := range (layers{own}).of(tab) {
			for _, layout := range t.Layouts {
				for _, field := range layout.Fields {
					known[table.HeaderKey(field.Header)] = true
					headers = append(headers, field.Header)
				}
			}
		}
	}
	var r cellReader
	for _, row := range c.rows {
		v := row.Get(catalog.Header)
		if key := table.HeaderKey(v.String()); !isFromMarketFile(row) && !known[key] && !c.mapping[key].Ignore {
			r.report(pricing.Warning, "unknown_column", &v, "the book has no such header; "+literal.DidYouMean(v.String(), headers, "check it"))
		}
	}
	return r.problems
}

func (c *columnRules) list(*inputs) (items []MarketItem) {
	for _, row := range c.rows {
		header, readAs := row.Get(catalog.Header), row.Get(catalog.ReadAs)
		items = append(items, itemOf(catalog.Columns, header.String(), &readAs))
	}
	return items
}

func (*columnRules) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(catalog.Columns)}
	for _, item := range items {
		rows = append(rows, []grid.Cell{item.name, item.value})
	}
	return rows
}

// A KeptColumn is one of the analyst's columns that Results is to have too.
type KeptColumn struct {
	Header string
	// Value returns its cell of position i.
	Value func(i int) Figure
}

func keptColumns(t *table.Table) (kept []KeptColumn) {
	byKey := map[string]map[*table.Layout]*table.Field{}
	for _, layout := range t.Layouts {
		for _, field := range layout.Fields {
			if !field.Keep {
				continue
			}
			key := table.HeaderKey(field.Header)
			if byKey[key] == nil {
				byKey[key] = map[*table.Layout]*table.Field{}
				kept = append(kept, KeptColumn{Header: field.Header, Value: func(i int) Figure { return keptFigure(t.Rows[i], byKey[key]) }})
			}
			byKey[key][layout] = cmp.Or(byKey[key][layout], field)
		}
	}
	return kept
}

// keptFigure leaves text as it is, unless it is a number with nothing to lose, such as a leading 0.
func keptFigure(row table.Row, fields map[*table.Layout]*table.Field) Figure {
	if fields[row.Layout] == nil {
		return Figure{}
	}
	v := row.Value(fields[row.Layout])
	if x, ok := literal.PlainNumber(v.Text); ok {
		return Figure{Number: x, IsNumber: true}
	}
	switch {
	case v.Kind == grid.Uncalculated:
		return notAvailable
	case v.Kind != grid.Number:
		return Figure{Text: v.String()}
	case v.Format == grid.Date && v.Number > 60 && v.Number < 1e6:
		return Figure{Date: literal.SerialDate(v.Number, row.Layout.Table.Date1904)}
	}
	return Figure{Number: v.Number, IsNumber: true, Percent: v.Format == grid.Percent}
}
