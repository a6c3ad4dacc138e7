package report

import (
	"fmt"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

// convergenceTab has two charts for each trade, and below them all, their data.
func convergenceTab(studies []portfolio.Study) xlsx.Tab {
	p := newPage(catalog.Convergence)
	p.line(text("Convergence", xlsx.Title))
	p.line(text("Each method's actual error as it is allowed more terms, and the density that the transform gives.", xlsx.Muted))
	for _, s := range studies {
		p.heading(fmt.Sprintf("%s: %.12g ± %.1g by %s", s.TradeID, s.Reference.Price, s.Reference.PriceError, s.Reference.Method))
		p.addCharts(
			xlsx.Chart{Kind: xlsx.Scatter, Title: s.TradeID + ": error against terms", XTitle: "terms", LogX: true, LogY: true,
				XFormat: "#,##0", YFormat: "0E+00"},
			xlsx.Chart{
				Kind: xlsx.Scatter, Title: s.TradeID + ": density at expiry", XTitle: "underlying", XFormat: "General", YFormat: "General",
				XLimits: roundLimits(s.Levels[0], s.Levels[len(s.Levels)-1]),
			},
		)
	}
	for i := range studies {
		addStudyData(p, &studies[i], &p.Charts[2*i], &p.Charts[2*i+1])
	}
	p.widen(11, 12) // so that the charts lie within the printed page
	return p.tab()
}

func addStudyData(p *page, s *portfolio.Study, errors, density *xlsx.Chart) {
	p.heading(s.TradeID + ": data")
	header := p.next()
	var names []string
	for i, curve := range s.Curves {
		names = append(names, string(curve.Method)+" terms", string(curve.Method))
		errors.Series = append(errors.Series, xySeries(header, 2*i, len(curve.Terms), true))
	}
	density.Series = []xlsx.Series{xySeries(header, len(names), len(s.Levels), false)}
	p.row(headers(0, append(names, "underlying", "density")...)...)
	for k := range s.Levels {
		var cells []cell
		for _, curve := range s.Curves {
			if k < len(curve.Terms) { // a logarithmic axis has no zero
				cells = append(cells, number(float64(curve.Terms[k]), xlsx.Integer),
					number(max(curve.Errors[k], s.Reference.PriceError/1000, 1e-18), xlsx.Estimate))
			} else {
				cells = append(cells, plain(""), plain(""))
			}
		}
		p.row(append(cells, number(s.Levels[k], xlsx.Decimals4), number(s.Density[k], xlsx.Decimals6))...)
	}
}
