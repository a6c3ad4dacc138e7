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

// warnOfFallbacks finds where the market files leave a trade on the book's own values, which
// may be old: any spot, and whatever else has a name that a file nearly has.
func (in *inputs) warnOfFallbacks(p *portfolio.Portfolio, files layers) {
	warn := func(row table.Row, format string, args ...any) {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "not_in_market_file", Cell: firstCell(row), Fix: fmt.Sprintf(format, args...),
		})
	}
	traded := map[string]bool{}
	for i := range p.Positions {
		traded[p.Positions[i].Underlying] = true
	}
	in.warnOfOtherSpellings(traded, warn)
	givesSpots := slices.ContainsFunc(files.of(catalog.Market), func(t *table.Table) bool { return t.Layouts[0].Of(catalog.Spot) != nil })
	for _, t := range in.marketTables() {
		var strays []string // the names in the files that no trade is on
		for _, e := range t.entries() {
			if isFromMarketFile(e.row) && !traded[e.name] {
				strays = append(strays, e.name)
			}
		}
		speller := literal.NewSpeller(strays)
		for _, e := range t.entries() {
			if t.tab() != catalog.Market {
				if !isFromMarketFile(e.row) && meantFor(e.name, speller) != "" {
					warn(e.row, "the market file has no %s, so the book's own was used%s", e.name, meantFor(e.name, speller))
				}
				continue
			}
			r := cellReader{calendar: &in.dates}
			spot := r.get(catalog.Spot, in.market.find(e.name).rows...)
			if givesSpots && traded[e.name] && spot.Filled() && !isFromMarketFile(spot.Row) {
				warn(spot.Row, "the market file has no spot for %s, so the book's own was used%s", e.name, meantFor(e.name, speller))
			}
		}
	}
}

// warnOfOtherSpellings finds a row of a market file that no trade is on, though one is on its ticker.
func (in *inputs) warnOfOtherSpellings(traded map[string]bool, warn func(table.Row, string, ...any)) {
	byTicker := map[string]entry{}
	entries := in.market.entries()
	for _, e := range entries {
		if traded[e.name] {
			byTicker[tickerKey(e.name)] = e
		}
	}
	for _, e := range entries {
		used, found := byTicker[tickerKey(e.name)]
		if found && !traded[e.name] && isFromMarketFile(e.row) && isFromMarketFile(used.row) && used.row.Layout.Table != e.row.Layout.Table {
			warn(e.row, "%s was not used, as the trades are on %s, which another market file gives; spell the two alike", e.name, used.name)
		}
	}
}

func meantFor(name string, strays *literal.Speller) string {
	if nearest := strays.Nearest(name); nearest != "" {
		return "; is " + nearest + " there meant for it?"
	}
	return ""
}
