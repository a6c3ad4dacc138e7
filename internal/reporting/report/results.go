package report

import (
	"math"
	"slices"
	"strings"
	"sync"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/reader"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A resultRow is what the columns of Results are made from.
type resultRow struct {
	index     int
	position  *portfolio.Position
	trade     *pricing.Trade
	result    *pricing.Result
	risk      portfolio.Risk
	marketVol *float64
	fxRate    float64
}

// ifPriced hides an input of a failed row, which may be only half read.
func (r *resultRow) ifPriced(x float64) float64 {
	if r.result.Priced() {
		return x
	}
	return math.NaN()
}

func (r *resultRow) check() pricing.Check {
	if r.result.Check == nil {
		return pricing.Check{Price: math.NaN(), PriceError: math.NaN()}
	}
	return *r.result.Check
}

// A resultWriter writes one cell of Results.
type resultWriter func(w rowWriter, r *resultRow)

type resultColumn struct {
	name    string
	numeric bool
	write   resultWriter
}

func textOf(get func(*resultRow) string) resultWriter {
	return func(w rowWriter, r *resultRow) { w.Text(get(r), xlsx.Plain) }
}

func numberOf(style xlsx.Style, get func(*resultRow) float64) resultWriter {
	return func(w rowWriter, r *resultRow) {
		x := get(r)
		w.Number(x, style.For(x))
	}
}

// volOf shows a percentage, but for a normal vol, which is in units of price.
func volOf(get func(*resultRow) float64) resultWriter {
	relative, normal := numberOf(xlsx.Percentage, get), numberOf(xlsx.Decimals4, get)
	return func(w rowWriter, r *resultRow) {
		if _, isNormal := r.trade.Model.(model.Bachelier); isNormal {
			normal(w, r)
		} else {
			relative(w, r)
		}
	}
}

var (
	statusNames  = [...]string{pricing.Note: "ok", pricing.Warning: "warning", pricing.Error: "error"}
	statusStyles = [...]xlsx.Style{pricing.Note: xlsx.Good, pricing.Warning: xlsx.Doubtful, pricing.Error: xlsx.Bad}
)

// resultWriters has one for each column of catalog.ResultsTable, but for the measures of risk.
var resultWriters = map[string]resultWriter{
	"trade_id": textOf(func(r *resultRow) string { return r.position.ID }),
	"status": func(w rowWriter, r *resultRow) {
		worst := portfolio.Worst(r.position.Problems)
		w.Text(statusNames[worst], statusStyles[worst])
	},
	"book":        textOf(func(r *resultRow) string { return r.position.Book }),
	"underlying":  textOf(func(r *resultRow) string { return r.position.Underlying }),
	"currency":    textOf(func(r *resultRow) string { return r.position.Currency }),
	"product":     textOf(func(r *resultRow) string { return string(r.trade.Product) }),
	"option_type": textOf(func(r *resultRow) string { return string(r.trade.Type) }),
	"strike": numberOf(xlsx.Figure, func(r *resultRow) float64 {
		if !r.trade.Product.IsStruck() {
			return math.NaN()
		}
		return r.trade.Strike
	}),
	"expiry": func(w rowWriter, r *resultRow) {
		if r.position.Expiry.IsZero() {
			w.Text("", xlsx.Plain)
		} else {
			w.Date(r.position.Expiry, xlsx.Day)
		}
	},
	"quantity":    func(w rowWriter, r *resultRow) { writeCount(w, r.position.Quantity) },
	"multiplier":  func(w rowWriter, r *resultRow) { writeCount(w, r.position.Multiplier) },
	"spot":        numberOf(xlsx.Figure, func(r *resultRow) float64 { return r.ifPriced(r.trade.Spot) }),
	"maturity":    numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.ifPriced(r.trade.Years) }),
	"price":       numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Price }),
	"price_error": numberOf(xlsx.Estimate, func(r *resultRow) float64 { return r.result.PriceError }),
	"delta":       numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Delta }),
	"gamma":       numberOf(xlsx.Decimals6, func(r *resultRow) float64 { return r.result.Gamma }),
	"vega":        numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Vega }),
	"theta":       numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Theta }),
	"rho":         numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Rho }),
	"vol_used":    numberOf(xlsx.Percentage, func(r *resultRow) float64 { return r.ifPriced(r.trade.VolUsed()) }),
	"implied_vol": volOf(func(r *resultRow) float64 { return r.result.ImpliedVol }),

	"fx_rate":         numberOf(xlsx.Decimals6, func(r *resultRow) float64 { return r.ifPriced(r.fxRate) }),
	"reporting_value": numberOf(xlsx.Amount, func(r *resultRow) float64 { return r.fxRate * r.risk[portfolio.Value] }),

	"check_method": textOf(func(r *resultRow) string { return string(r.check().Method) }),
	"check_price":  numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.check().Price }),
	"check_error":  numberOf(xlsx.Estimate, func(r *resultRow) float64 { return r.check().PriceError }),

	"market_price":       numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.ifPriced(r.position.MarketPrice) }),
	"market_implied_vol": volOf(func(r *resultRow) float64 { return *r.marketVol }),
	"market_diff":        numberOf(xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Price - r.position.MarketPrice }),

	"model": textOf(func(r *resultRow) string {
		if r.trade.Model == nil {
			return ""
		}
		return r.trade.Model.Family().Name()
	}),
	"model_name": textOf(func(r *resultRow) string { return r.position.ModelName }),
	"method":     textOf(func(r *resultRow) string { return string(r.result.Method) }),
	"source":     textOf(func(r *resultRow) string { return r.position.Source() }),
	"symbol":     textOf(func(r *resultRow) string { return r.position.Symbol }),
	"message":    textOf(func(r *resultRow) string { return messageOf(r.position) }),
}

// occasionsOf says which of the optional columns a valuation has.
func occasionsOf(v *portfolio.Valuation) map[catalog.Occasion]bool {
	return map[catalog.Occasion]bool{
		catalog.WithCrossCheck: v.Settings.CrossCheck, catalog.WithMarketPrices: v.MarketVols != nil,
		catalog.WithSymbols:           slices.ContainsFunc(v.Positions, func(p portfolio.Position) bool { return p.Symbol != "" }),
		catalog.WithReportingCurrency: v.Settings.ReportingCurrency != "",
	}
}

func resultColumns(v *portfolio.Valuation, kept []reader.KeptColumn) (columns []resultColumn) {
	for _, c := range catalog.ResultsTable.On(occasionsOf(v)).Columns {
		write := resultWriters[c.Name]
		if m := slices.Index(portfolio.RiskNames[:], c.Name); m >= 0 {
			write = numberOf(xlsx.Amount, func(r *resultRow) float64 { return r.risk[m] })
		}
		columns = append(columns, resultColumn{name: c.Name, numeric: c.Numeric, write: write})
	}
	for _, k := range kept {
		name := k.Header
		isTaken := func(c resultColumn) bool { return strings.EqualFold(c.name, name) }
		for slices.ContainsFunc(columns, isTaken) || catalog.ResultsTable.Has(name) { // or lookups and pivots would find the wrong one
			name += " (input)"
		}
		columns = append(columns, resultColumn{name: name, write: func(w rowWriter, r *resultRow) { figure(k.Value(r.index), xlsx.Plain)(w) }})
	}
	return columns
}

// writeCount gives thousands separators to a whole number.
func writeCount(w rowWriter, x float64) {
	if x == math.Trunc(x) {
		w.Number(x, xlsx.Integer.For(x))
	} else {
		w.Number(x, xlsx.Figure)
	}
}

// messageOf joins a position's problems. The row itself goes without saying.
func messageOf(p *portfolio.Position) string {
	var messages []string
	for i := range p.Problems {
		if q := &p.Problems[i]; q.Value == "" && q.Cell == p.Cell("") {
			messages = append(messages, q.Message())
		} else {
			messages = append(messages, q.String())
		}
	}
	return strings.Join(messages, " | ")
}

// A resultsTable is the Results tab, which is never held in memory as cells.
type resultsTable struct {
	valuation *portfolio.Valuation
	columns   []resultColumn
	workers   int
	widths    []float64
	digest    string
}

func newResultsTable(v *portfolio.Valuation, kept []reader.KeptColumn, workers int) *resultsTable {
	t := &resultsTable{valuation: v, columns: resultColumns(v, kept), workers: workers}
	t.survey()
	return t
}

func (t *resultsTable) rows() int { return 1 + len(t.valuation.Positions) }

var resultRows = sync.Pool{New: func() any { return new(resultRow) }}

// writeRow writes row i; the header is row 0.
func (t *resultsTable) writeRow(w rowWriter, i int) {
	if i == 0 {
		for _, c := range t.columns {
			w.Text(c.name, headerStyle(c.numeric))
		}
		return
	}
	v := t.valuation
	row := resultRows.Get().(*resultRow)
	defer resultRows.Put(row)
	*row = resultRow{index: i - 1, position: &v.Positions[i-1], trade: &v.Trades[i-1], result: &v.Results[i-1], risk: v.Risk(i - 1)}
	row.fxRate = v.FXRate(row.position.Currency)
	if v.MarketVols != nil {
		row.marketVol = &v.MarketVols[i-1]
	}
	for k := range t.columns {
		t.columns[k].write(w, row)
	}
}

func (t *resultsTable) tab() xlsx.Tab {
	return xlsx.Tab{
		Role: catalog.Results, Widths: t.widths, Table: true, TableName: "results", FrozenColumns: 2,
		Rows: t.rows(), Row: func(i int, r *xlsx.Row) { t.writeRow(r, i) },
	}
}
