package report

import (
	"slices"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

// legendTab explains the columns that the other tabs have.
func (r *Report) legendTab(tabs []xlsx.Tab) xlsx.Tab {
	p := newPage(catalog.Legend)
	p.Landscape = true
	p.ruler.widths = []float64{narrowest, 110}
	p.line(text("How to read the tabs", xlsx.Title))
	for _, o := range catalog.Outputs {
		notes := o.On(occasionsOf(r.valuation)).Notes()
		if notes == nil || !slices.ContainsFunc(tabs, func(t xlsx.Tab) bool { return t.Role == o.Name }) {
			continue
		}
		p.heading(r.tabName(o.Name))
		for _, note := range notes {
			p.paragraph(text(note.Term, xlsx.Bold), note.Meaning)
		}
	}
	return p.tab()
}
