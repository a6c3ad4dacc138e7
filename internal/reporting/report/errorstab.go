package report

import (
	"unicode/utf8"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

func (r *Report) errorsTab() xlsx.Tab {
	const cellColumn, messageWidth = 2, 90
	p := newPage(catalog.Errors)
	p.Table, p.Lines = true, map[int]int{}
	p.row(headerOf(catalog.ErrorsTable)...)
	for _, line := range r.valuation.Listing() {
		place := plain(line.Cell.String())
		if line.Cell.Row > 0 && line.Cell.File == "" {
			place = text(line.Cell.String(), xlsx.Link)
			p.Links = append(p.Links, xlsx.Hyperlink{Row: p.next(), Column: cellColumn, Tab: line.Cell.Tab,
				Cell: grid.CellName(line.Cell.Row, line.Cell.Column)})
		}
		p.Lines[len(p.rows)] = 1 + utf8.RuneCountInString(line.Message())/(messageWidth+5)
		p.row(text(line.Severity.String(), statusStyles[line.Severity]), plain(line.Code), place,
			plain(line.TradeID), plain(line.Column), plain(line.Value), text(line.Message(), xlsx.Wrapped))
	}
	t := p.tab()
	t.Widths[len(t.Widths)-1] = messageWidth
	return t
}
