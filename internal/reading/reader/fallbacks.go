package reader

import (
	"fmt"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// warnOfFallbacks finds where a market file leaves a trade on the book's own values,
// which may be old: any spot, and a model or a curve whose name the file nearly has.
func (in *inputs) warnOfFallbacks(p *portfolio.Portfolio, file *tables) {
	warn := func(row table.Row, format string, args ...any) {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "not_in_market_file", Cell: cellAt(row, row.Layout.Fields[0].Index), Fix: fmt.Sprintf(format, args...),
		})
	}
	traded := map[string]bool{}
	for i := range p.Positions {
		traded[p.Positions[i].Underlying] = true
	}
	strays := func(names []string, first func(string) table.Row) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isFromMarketFile(first(name)) || traded[name] })
	}
	underlyings := strays(in.market.names, func(name string) table.Row { return in.market.find(name).rows[0] })
	for _, name := range in.market.names {
		r := cellReader{calendar: &in.dates}
		if spot := r.get(catalog.Spot, in.market.find(name).rows...); traded[name] && file.byTab[catalog.Market] != nil && spot.Filled() && !isFromMarketFile(spot.Row) {
			hint := ""
			if nearest := literal.Nearest(name, underlyings); nearest != "" {
				hint = "; is " + nearest + " there meant for it?"
			}
			warn(spot.Row, "the market file has no spot for %s, so the book's own was used%s", name, hint)
		}
	}
	nearMisses := func(names []string, first func(string) table.Row) {
		inFile := strays(names, first)
		for _, name := range names {
			if nearest := literal.Nearest(name, inFile); nearest != "" && !isFromMarketFile(first(name)) {
				warn(first(name), "the market file has no %s, so the book's own was used; is %s there meant for it?", name, nearest)
			}
		}
	}
	nearMisses(in.models.names, func(name string) table.Row { return in.models.find(name).rows[0] })
	nearMisses(in.curves.names, func(name string) table.Row { return in.curves.find(name).rows[0] })
}
