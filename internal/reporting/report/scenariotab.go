package report

import (
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

func scenarioTab(v *portfolio.Valuation) xlsx.Tab {
	return longTable(catalog.ScenarioResultsTable.On(occasionsOf(v)), len(v.Outcomes), func(w rowWriter, i int) {
		o := &v.Outcomes[i]
		for _, label := range [...]string{o.Scenario.Name, o.Book, o.Underlying, o.Currency} {
			w.Text(label, xlsx.Plain)
		}
		value, pnl := o.Amounts()
		writeNumbers(w, xlsx.Amount, value, pnl)
		w.Text(statusNames[o.Status()], statusStyles[o.Status()])
		w.Text(o.Message(), xlsx.Plain)
		if v.Settings.ReportingCurrency != "" {
			rate, value, pnl := v.ReportedAmounts(o)
			writeNumbers(w, xlsx.Decimals6, rate)
			writeNumbers(w, xlsx.Amount, value, pnl)
		}
	})
}
