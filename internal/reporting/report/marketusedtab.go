package report

import (
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/reader"
)

func marketUsedTab(items []reader.MarketItem) xlsx.Tab {
	return longTable(catalog.MarketUsedTable, len(items), func(w rowWriter, i int) {
		m := &items[i]
		for _, c := range []cell{plain(m.Tab), plain(m.Name), plain(m.Item), figure(m.Maturity, xlsx.Figure), figure(m.Value, xlsx.Figure),
			text(m.Source, xlsx.Muted), figure(m.Strike, xlsx.Figure)} {
			c(w)
		}
	})
}

func figure(f reader.Figure, textStyle xlsx.Style) cell {
	switch {
	case !f.Date.IsZero():
		return day(f.Date, xlsx.Day)
	case f.Percent:
		return number(f.Number, xlsx.Percentage)
	case f.IsNumber:
		return func(w rowWriter) { w.Number(f.Number, xlsx.Figure) }
	}
	return text(f.Text, textStyle)
}
