package report

import (
	"slices"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

func riskTab(lines []*portfolio.RiskLine, histograms []xlsx.Chart) xlsx.Tab {
	t := longTable(catalog.RiskTable, len(lines), func(w rowWriter, i int) {
		l := lines[i]
		book, underlying := "all", "all"
		switch l.Scope {
		case portfolio.OneBook:
			book = orNone(l.Book)
		case portfolio.OneUnderlying:
			underlying = orNone(l.Underlying)
		case portfolio.Whole:
		}
		for _, label := range [...]string{book, underlying, l.Currency} {
			w.Text(label, xlsx.Plain)
		}
		style, complete := xlsx.Amount, plain("yes")
		if !l.Complete() {
			style, complete = xlsx.AmountDoubtful, text("no", xlsx.Doubtful)
		} else if l.Scope == portfolio.Whole {
			style = xlsx.AmountBold
		}
		writeNumbers(w, style, l.VaR, l.ES, l.Contribution)
		complete(w)
		w.Text(l.Message(), xlsx.Plain)
	})
	return withChartsBelow(t, histograms)
}

func historicalTab(v *portfolio.Valuation) xlsx.Tab {
	wholes := slices.DeleteFunc(slices.Clone(v.RiskLines), func(l *portfolio.RiskLine) bool { return l.Scope != portfolio.Whole || l.PnL == nil })
	dates := v.History.Dates
	return longTable(catalog.HistoricalPnLTable, len(wholes)*len(dates), func(w rowWriter, i int) {
		l, day := wholes[i/len(dates)], i%len(dates)
		w.Date(dates[day], xlsx.Day)
		w.Text(l.Currency, xlsx.Plain)
		writeNumbers(w, xlsx.Amount, l.PnL[day])
	})
}
