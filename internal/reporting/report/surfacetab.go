package report

import (
	"math"
	"slices"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// surfaceTab has the vega by bucket, then each surface with its charts, and last the points that those plot.
func surfaceTab(v *portfolio.Valuation) xlsx.Tab {
	const mostCharted = 20
	p := newPage(catalog.Surface)
	p.line(text("Vol surfaces", xlsx.Title))
	addVegaBuckets(p, v)
	var plots []plot
	for i, s := range v.Surfaces {
		title := s.Name
		if s.Underlying != s.Name && s.Underlying != "" {
			title += " on " + s.Underlying
		}
		p.heading("Surface " + title)
		p.paragraph(text("made of", xlsx.Bold), s.Describe())
		for _, problem := range s.Problems {
			p.paragraph(text(problem.Code, statusStyles[problem.Severity]), problem.String())
		}
		if len(s.Problems) == 0 {
			p.paragraph(text("arbitrage", xlsx.Bold), "none")
		}
		if i < mostCharted {
			plots = append(plots, addSurfaceCharts(p, s, title)...)
		}
		addExpiries(p, s, i < mostCharted)
	}
	if plots != nil {
		p.heading("The points of the charts")
	}
	for _, plot := range plots {
		plot.addPoints(p)
	}
	p.widen(11, 14) // so that the charts lie within the printed page
	return p.tab()
}

func addVegaBuckets(p *page, v *portfolio.Valuation) {
	for _, table := range v.VegaTables() {
		p.heading("Vega of " + orNone(table.Underlying) + inCurrency(table.Currency) + ", for one point, by expiry and by strike over spot")
		p.row(headers(1, slices.Concat([]string{"expiry"}, portfolio.StrikeBuckets[:], []string{"all"})...)...)
		for bucket, row := range table.Vegas {
			label, style := "all", xlsx.AmountBold
			if bucket < len(portfolio.Buckets) {
				label, style = portfolio.Buckets[bucket], xlsx.Amount
			}
			cells := []cell{plain(label)}
			for _, vega := range row {
				cells = append(cells, number(vega, style))
			}
			if !math.IsNaN(row[len(row)-1]) {
				p.row(cells...)
			}
		}
		if table.Lacking > 0 {
			p.line(text("incomplete: "+literal.Count(table.Lacking, "row")+" without a vega", xlsx.Doubtful))
		}
	}
}

// addExpiries has a row for each. If the surface is charted, those are the data of the last two charts.
func addExpiries(p *page, s *portfolio.Surface, isCharted bool) {
	const years, forward, vol = 1, 2, 4 // columns
	header := p.next()
	p.row(headers(1, "expiry", "years", "forward", "forward from", "vol at forward", "lowest strike", "highest strike", "quotes", "inside")...)
	for _, e := range s.Expiries {
		inside, spreads := e.Inside()
		p.row(plain(e.Label), number(e.Trade.Years, xlsx.Decimals4), number(e.Forward, xlsx.Decimals4),
			text(map[bool]string{true: "parity", false: "market"}[e.IsImplied], xlsx.Figure), number(e.Vol(e.Forward), xlsx.Percentage),
			number(e.Points[0].Strike(), xlsx.Figure), number(e.Points[len(e.Points)-1].Strike(), xlsx.Figure),
			number(float64(len(e.Points)), xlsx.Integer), number(float64(inside)/float64(spreads), xlsx.Percentage))
	}
	if !isCharted {
		return
	}
	for k, column := range []int{vol, forward} {
		series := seriesOf(header, years, column, len(s.Expiries))
		series.Line, series.Markers = true, len(s.Expiries) < 20
		p.Charts[len(p.Charts)-2+k].Series = []xlsx.Series{series}
	}
}

// A plot is the chart of one smile, until its points have their place.
type plot struct {
	*marking.Expiry
	chart     int // an index into the page's
	low, high float64
}

func addSurfaceCharts(p *page, s *portfolio.Surface, title string) (plots []plot) {
	const mostSmiles, soonest = 6, 6.5 / 365
	for pair := range slices.Chunk(s.SomeExpiries(mostSmiles, soonest), 2) {
		var charts []xlsx.Chart
		for _, e := range pair {
			if len(e.Points) > 1 {
				plots = append(plots, newPlot(e, len(p.Charts)+len(charts)))
				charts = append(charts, plots[len(plots)-1].frame(title))
			}
		}
		if charts != nil {
			p.addCharts(charts...)
		}
	}
	low, high := math.Inf(1), 0.0
	for _, e := range s.Expiries {
		low, high = min(low, e.Forward), max(high, e.Forward)
	}
	p.addCharts(
		xlsx.Chart{Kind: xlsx.Scatter, Title: title + ": vol at the forward", XTitle: "years", YFormat: "0%"},
		xlsx.Chart{Kind: xlsx.Scatter, Title: title + ": forward", XTitle: "years", YLimits: roundLimits(0.999*low, 1.001*high)})
	return plots
}

// newPlot leaves out the far wings of a chain, which would flatten the rest.
func newPlot(e *marking.Expiry, chart int) plot {
	const below, above = 6, 4 // deviations
	p := plot{Expiry: e, chart: chart, low: e.Points[0].Strike(), high: e.Points[len(e.Points)-1].Strike()}
	deviation := e.Vol(e.Forward) * math.Sqrt(e.Trade.Years)
	low, high := max(p.low, e.Forward*math.Exp(-below*deviation)), min(p.high, e.Forward*math.Exp(above*deviation))
	if e.IsFitted && low < high {
		p.low, p.high = low, high
	}
	return p
}

const curvePoints = 41

func (p *plot) curveStrike(i int) float64 { return p.low + (p.high-p.low)*float64(i)/(curvePoints-1) }

func (p *plot) frame(title string) xlsx.Chart {
	low, high := math.Inf(1), 0.0
	for i := range curvePoints {
		vol := p.Vol(p.curveStrike(i))
		low, high = min(low, vol), max(high, vol)
	}
	return xlsx.Chart{
		Kind: xlsx.Scatter, Title: title + ": smile at " + p.Label, XTitle: "strike", YFormat: "0.0%",
		XLimits: roundLimits(p.low, p.high), YLimits: roundLimits(0.97*low, 1.03*high),
	}
}

// addPoints lays the curve beside some of the quotes.
func (p *plot) addPoints(on *page) {
	const strike, surface, quoted = 1, 2, 3 // columns
	points := slices.DeleteFunc(slices.Clone(p.Points), func(q marking.Point) bool { return q.Strike() < p.low || q.Strike() > p.high })
	step := max((len(points)+curvePoints-1)/curvePoints, 1)
	names := []string{"mark"}
	if _, spreads := p.Inside(); spreads > 0 {
		names = []string{"bid", "ask"}
	}
	header := on.next()
	on.row(headers(1, slices.Concat([]string{"expiry", "strike", "surface", "quoted strike"}, names)...)...)
	for i := range curvePoints {
		cells := []cell{plain(p.Label), number(p.curveStrike(i), xlsx.Decimals4), number(p.Vol(p.curveStrike(i)), xlsx.Percentage)}
		if i*step < len(points) {
			bid, mid, ask := p.Vols(&points[i*step])
			cells = append(cells, number(points[i*step].Strike(), xlsx.Figure))
			for _, name := range names {
				cells = append(cells, number(map[string]float64{"bid": bid, "mark": mid, "ask": ask}[name], xlsx.Percentage))
			}
		}
		on.row(cells...)
	}
	series := []xlsx.Series{seriesOf(header, strike, surface, curvePoints)}
	series[0].Line = true
	for k := range names {
		series = append(series, seriesOf(header, quoted, quoted+1+k, (len(points)+step-1)/step))
		series[1+k].Markers = true
	}
	on.Charts[p.chart].Series = series
}
