package report

import (
	"math"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/pricing"
)

// A resultRow is what the columns of Results are made from.
type resultRow struct {
	position  *portfolio.Position
	trade     *pricing.Trade
	result    *pricing.Result
	risk      portfolio.Risk
	marketVol *float64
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

type resultColumn struct {
	name    string
	numeric bool
	write   func(w rowWriter, r *resultRow)
}

func textColumn(name string, get func(*resultRow) string) resultColumn {
	return resultColumn{name, false, func(w rowWriter, r *resultRow) { w.Text(get(r), xlsx.Plain) }}
}

func numberColumn(name string, style xlsx.Style, get func(*resultRow) float64) resultColumn {
	return resultColumn{name, true, func(w rowWriter, r *resultRow) {
		x := get(r)
		w.Number(x, style.For(x))
	}}
}

var (
	statusNames  = [...]string{pricing.Note: "ok", pricing.Warning: "warning", pricing.Error: "error"}
	statusStyles = [...]xlsx.Style{pricing.Note: xlsx.Good, pricing.Warning: xlsx.Doubtful, pricing.Error: xlsx.Bad}
)

func resultColumns(v *portfolio.Valuation) []resultColumn {
	columns := []resultColumn{
		textColumn("trade_id", func(r *resultRow) string { return r.position.ID }),
		{"status", false, func(w rowWriter, r *resultRow) {
			worst := portfolio.Worst(r.position.Problems)
			w.Text(statusNames[worst], statusStyles[worst])
		}},
		textColumn("book", func(r *resultRow) string { return r.position.Book }),
		textColumn("underlying", func(r *resultRow) string { return r.position.Underlying }),
		textColumn("currency", func(r *resultRow) string { return r.position.Currency }),
		textColumn("product", func(r *resultRow) string { return string(r.trade.Product) }),
		textColumn("option_type", func(r *resultRow) string { return string(r.trade.Type) }),
		numberColumn("strike", xlsx.Figure, func(r *resultRow) float64 { return r.trade.Strike }),
		{"expiry", true, func(w rowWriter, r *resultRow) {
			if r.position.Expiry.IsZero() {
				w.Text("", xlsx.Plain)
			} else {
				w.Date(r.position.Expiry, xlsx.Day)
			}
		}},
		{"quantity", true, func(w rowWriter, r *resultRow) { writeCount(w, r.position.Quantity) }},
		{"multiplier", true, func(w rowWriter, r *resultRow) { writeCount(w, r.position.Multiplier) }},
		numberColumn("spot", xlsx.Figure, func(r *resultRow) float64 { return r.ifPriced(r.trade.Spot) }),
		numberColumn("maturity", xlsx.Decimals4, func(r *resultRow) float64 { return r.ifPriced(r.trade.Years) }),
		numberColumn("price", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Price }),
		numberColumn("price_error", xlsx.Estimate, func(r *resultRow) float64 { return r.result.PriceError }),
		numberColumn("delta", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Delta }),
		numberColumn("gamma", xlsx.Decimals6, func(r *resultRow) float64 { return r.result.Gamma }),
		numberColumn("vega", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Vega }),
		numberColumn("theta", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Theta }),
		numberColumn("rho", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Rho }),
		numberColumn("implied_vol", xlsx.Percentage, func(r *resultRow) float64 { return r.result.ImpliedVol }),
	}
	for m, name := range portfolio.RiskNames {
		columns = append(columns, numberColumn(name, xlsx.Amount, func(r *resultRow) float64 { return r.risk[m] }))
	}
	if v.Settings.CrossCheck {
		columns = append(columns,
			textColumn("check_method", func(r *resultRow) string { return string(r.check().Method) }),
			numberColumn("check_price", xlsx.Decimals4, func(r *resultRow) float64 { return r.check().Price }),
			numberColumn("check_error", xlsx.Estimate, func(r *resultRow) float64 { return r.check().PriceError }),
		)
	}
	if v.MarketVols != nil {
		columns = append(columns,
			numberColumn("market_price", xlsx.Decimals4, func(r *resultRow) float64 { return r.ifPriced(r.position.MarketPrice) }),
			numberColumn("market_implied_vol", xlsx.Percentage, func(r *resultRow) float64 { return *r.marketVol }),
			numberColumn("market_diff", xlsx.Decimals4, func(r *resultRow) float64 { return r.result.Price - r.position.MarketPrice }),
		)
	}
	return append(columns,
		textColumn("model", func(r *resultRow) string {
			if r.trade.Model == nil {
				return ""
			}
			return r.trade.Model.Family().Name()
		}),
		textColumn("model_name", func(r *resultRow) string { return r.position.ModelName }),
		textColumn("method", func(r *resultRow) string { return string(r.result.Method) }),
		textColumn("source", func(r *resultRow) string { return r.position.Source() }),
		textColumn("message", func(r *resultRow) string { return messageOf(r.position) }),
	)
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

func newResultsTable(v *portfolio.Valuation, workers int) *resultsTable {
	t := &resultsTable{valuation: v, columns: resultColumns(v), workers: workers}
	t.survey()
	return t
}

func (t *resultsTable) rows() int { return 1 + len(t.valuation.Positions) }

// writeRow writes row i; the header is row 0.
func (t *resultsTable) writeRow(w rowWriter, i int) {
	if i == 0 {
		for _, c := range t.columns {
			style := xlsx.Header
			if c.numeric {
				style = xlsx.HeaderFiltered
			}
			w.Text(c.name, style)
		}
		return
	}
	v := t.valuation
	row := resultRow{&v.Positions[i-1], &v.Trades[i-1], &v.Results[i-1], v.Risk(i - 1), nil}
	if v.MarketVols != nil {
		row.marketVol = &v.MarketVols[i-1]
	}
	for k := range t.columns {
		t.columns[k].write(w, &row)
	}
}

func (t *resultsTable) tab() xlsx.Tab {
	return xlsx.Tab{
		Role: catalog.Results, Widths: t.widths, Table: true, FrozenColumns: 2,
		Rows: t.rows(), Row: func(i int, r *xlsx.Row) { t.writeRow(r, i) },
	}
}
