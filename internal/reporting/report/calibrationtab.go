package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/calibrate"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

func calibrationTab(calibrations []*portfolio.Calibration) xlsx.Tab {
	p := newPage(catalog.Calibration)
	p.line(text("Calibration", xlsx.Title))
	p.line(text(fmt.Sprintf("Errors are the model's vol less the market's, in vol points. std_error takes the quotes to be as noisy as "+
		"the fit's error, and at least %g points.", 100*calibrate.LeastNoise), xlsx.Muted))
	for _, c := range calibrations {
		p.heading(c.Name + " (" + c.Family.Name() + ")")
		for _, problem := range c.Problems {
			p.paragraph(text(problem.Severity.String(), statusStyles[problem.Severity]), problem.String())
		}
		if c.Fit != nil {
			addParams(p, c)
		}
		for _, problem := range c.LeftOut {
			p.paragraph(text("left out", xlsx.Doubtful), problem.String())
		}
		if c.Fit != nil {
			addSmiles(p, c)
		}
	}
	p.widen(11, 14) // so that the charts lie within the printed page
	return p.tab()
}

// addParams lays the parameters out as a row of Models.
func addParams(p *page, c *portfolio.Calibration) {
	p.row(text("rms error", xlsx.Bold), number(100*c.Fit.RMS, xlsx.Decimals4))
	p.extend(text("vol points, over "+literal.Count(calibrate.Counted(c.Quotes), "quote"), xlsx.Muted))
	if c.Choice != "" {
		p.paragraph(text("fitted to", xlsx.Bold), c.Choice)
	}
	p.paragraph(text("stopped", xlsx.Bold), c.Fit.Stop+"; the best of "+literal.Count(c.Fit.Starts, "start"))
	p.line()
	names := []string{catalog.Name.Name, catalog.Model.Name}
	values := []cell{plain(c.Name), plain(c.Family.Name())}
	errors, verdicts := []cell{text("std_error", xlsx.Muted), plain("")}, []cell{text("determined", xlsx.Muted), plain("")}
	for i, param := range c.Family.Params() {
		fitted := c.Fit.Params[i]
		names, values, errors = append(names, param.Name), append(values, number(fitted.Value, xlsx.Decimals6)),
			append(errors, number(fitted.StdError, xlsx.Decimals6))
		verdicts = append(verdicts, text(verdict(fitted, c.Given[i]), xlsx.Figure))
	}
	for _, cells := range [][]cell{headers(2, names...), values, errors, verdicts} {
		p.row(cells...)
	}
}

func verdict(p calibrate.Param, given float64) string {
	switch {
	case !math.IsNaN(given):
		return "fixed"
	case !p.Fitted:
		return "not needed"
	case p.AtBound:
		return "at its bound"
	case p.IsPoor():
		return "poorly"
	case p.Spread < 0.1:
		return "well"
	}
	return "roughly"
}

// addSmiles has a chart for each expiry, two abreast, and below them every quote.
func addSmiles(p *page, c *portfolio.Calibration) {
	const mostCharts, strikeColumn, marketColumn = 60, 4, 8
	smiles, first := c.Smiles(), len(p.Charts)
	for pair := range slices.Chunk(smiles[:min(len(smiles), mostCharts)], 2) {
		var charts []xlsx.Chart
		for _, smile := range pair {
			source := c.Sources[smile[0]]
			low, high := math.Inf(1), 0.0
			for _, i := range smile {
				low, high = min(low, c.Quotes[i].Vol), max(high, c.Quotes[i].Vol)
				if !math.IsNaN(c.Fit.Vols[i]) {
					low, high = min(low, c.Fit.Vols[i]), max(high, c.Fit.Vols[i])
				}
			}
			charts = append(charts, xlsx.Chart{
				Kind: xlsx.Scatter, Title: strings.TrimSpace(source.Underlying + " smile, expiry " + source.Expiry), XTitle: "strike",
				XFormat: "General", YFormat: "0.0%",
				XLimits: roundLimits(c.Quotes[smile[0]].Strike, c.Quotes[smile[len(smile)-1]].Strike), YLimits: roundLimits(low-0.002, high+0.002),
			})
		}
		p.addCharts(charts...)
	}
	header := p.next()
	p.row(headers(3, "source", "underlying", "option_type", "maturity", "strike", "weight", "market_price", "model_price", "market_vol",
		"model_vol", "vol_error")...)
	for k, smile := range smiles {
		if k < mostCharts {
			market, fitted := seriesOf(p.next()-1, strikeColumn, marketColumn, len(smile)),
				seriesOf(p.next()-1, strikeColumn, marketColumn+1, len(smile))
			market.Name, market.Markers = block(header-1, marketColumn, 1), true
			fitted.Name, fitted.Line, fitted.Markers = block(header-1, marketColumn+1, 1), true, len(smile) == 1
			p.Charts[first+k].Series = []xlsx.Series{market, fitted}
		}
		for _, i := range smile {
			q, vol := &c.Quotes[i], c.Fit.Vols[i]
			p.row(plain(c.Sources[i].Cell.String()), plain(c.Sources[i].Underlying), plain(string(q.Type)), number(q.Years, xlsx.Decimals4),
				number(q.Strike, xlsx.Figure), number(q.Weight, xlsx.Figure),
				number(q.Price, xlsx.Decimals4), number(c.Fit.Prices[i], xlsx.Decimals4), number(q.Vol, xlsx.Percentage),
				number(vol, xlsx.Percentage), number(100*(vol-q.Vol), xlsx.Decimals4))
		}
	}
}
