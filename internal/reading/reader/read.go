// Package reader turns the tables of a workbook into a portfolio.
//
// A bad row is data: it becomes a position with every one of its problems, each with its
// cell and its fix, and stops no other. Only a file with no trades to find is an error.
// Tabs and columns are listed in package catalog, and cells are interpreted by table.
package reader

import (
	"fmt"
	"slices"
	"time"

	"deskpricer/internal/memory"
	"deskpricer/internal/parallel"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/internal/reading/workbook"
	"deskpricer/pricing"
)

// Options are what the command line says. A zero field leaves it to the workbook.
type Options struct {
	Date       time.Time
	Method     pricing.Method
	Tolerance  float64
	CrossCheck *bool
	Time       string // of day, as HH:MM
	Currency   string // to report in

	Today   time.Time // the valuation date of last resort
	Workers int

	Markets  []*workbook.File // give the market, later ones over earlier, and all over the book's own
	Previous *workbook.File   // an earlier priced workbook, to explain the change from
	// KeepInputs lists each position's inputs, to compare two books by.
	KeepInputs bool

	isEarlier   bool // it is the run that the change is explained from, whose value at risk is not needed
	marketsOnly bool // no trade is to be priced, so none needs its surface
}

// A Book is a workbook that has been read.
type Book struct {
	Portfolio *portfolio.Portfolio

	File    *workbook.File
	Remarks []Remark // how it was read
	Assumed []Assumption
	Kept    []KeptColumn
	Copied  *table.Table // the trades of a text file, to be copied into the output

	inputs        *inputs
	hasMarketFile bool
}

// inputs are what the rows of Trades draw on.
type inputs struct {
	options   Options
	dates     calendar
	market    underlyings
	models    namedModels
	curves    curves
	dividends dividends
	fixings   fixings
	calendars calendars
	surfaces  surfaces
	quotes    quotes
	rates     fxRates
	histories histories
	columns   columnRules
	fromText  bool
	layers    layers
}

// layers are the tables of the market files, the one that prevails first, and then the book's own.
type layers []*tables

func (l layers) of(tab *catalog.Tab) []*table.Table {
	var found []*table.Table
	for _, layer := range l {
		if t := layer.byTab[tab]; t != nil {
			found = append(found, t)
		}
		if tab == catalog.Quotes {
			found = append(found, layer.chains...)
		}
	}
	return found
}

// Read reads the input tabs.
func Read(w *workbook.File, o Options) (*Book, error) {
	if _, isTime := literal.ParseClock(o.Time); o.Time != "" && !isTime {
		return nil, fmt.Errorf("the valuation time is %q; enter one such as 14:30", o.Time)
	}
	if fix := CheckCurrency(o.Currency); o.Currency != "" && fix != "" {
		return nil, fmt.Errorf("the reporting currency is %q; %s", o.Currency, fix)
	}
	own, markets, err := findAll(w, o.Markets)
	if err != nil {
		return nil, err
	}
	if o.Markets == nil && markets != nil {
		markets[0].warn("earlier_market", portfolio.Cell{},
			"the market and the date on the Market Used tab were used again, over the book's own; "+
				"give --market for today's, or delete that tab")
	}
	o.KeepInputs = o.KeepInputs || o.Previous != nil
	b, err := read(w, own, markets, o)
	if err == nil && o.Previous != nil {
		if b.Portfolio.Previous, err = readAsPrevious(o.Previous, &b.Portfolio.Settings, o.Workers); err != nil {
			return nil, fmt.Errorf("the previous workbook %s: %w", o.Previous.Name, err)
		}
		b.inputs.rates.convertEarlier(b.Portfolio)
	}
	delete(own.byTab, catalog.Trades) // its cells are a quarter of the memory of a large book
	return b, err
}

func read(w *workbook.File, own *tables, markets layers, o Options) (*Book, error) {
	trades := own.byTab[catalog.Trades]
	if trades == nil {
		return nil, own.errNoTrades()
	}
	if len(trades.Rows) == 0 {
		return nil, fmt.Errorf("tab %q has a header but no trades; add a row for each trade", trades.Name)
	}
	all := append(slices.Clone(markets), own)
	in := &inputs{options: o, fromText: w.Text != nil, layers: all}
	var marketProblems []portfolio.Problem
	for _, t := range in.marketTables() {
		marketProblems = append(marketProblems, t.read(in, all.of(t.tab()))...)
	}
	p := &portfolio.Portfolio{Settings: in.dates.settings, Calibrations: in.quotes.inOrder}
	for _, layer := range all {
		p.Problems = slices.Concat(p.Problems, layer.problems, layer.layoutProblems(&p.Settings))
	}
	p.Problems = slices.Concat(p.Problems, marketProblems, in.columns.strays(own))
	ledger := in.readTrades(p, trades)
	p.Problems = append(p.Problems, ledger.tableProblems(trades)...)
	for _, layer := range all {
		ledger.warnOfDividends(layer.dividends)
	}
	in.dividends.warnOfStrays(in, ledger)
	p.Problems = append(p.Problems, own.unreadHolidays(ledger)...)
	converted := in.rates.convert(p, markets != nil)
	carried := in.lookBack(p)
	in.readScenarios(p, own.byTab[catalog.Scenarios])

	b := &Book{Portfolio: p, File: w, Remarks: all.describe(in, p), inputs: in, hasMarketFile: markets != nil}
	b.Assumed = slices.Concat(assumptions(trades, p.Positions, ledger.facts), converted, carried)
	b.Kept = keptColumns(trades)
	if b.hasMarketFile {
		warnOfOverrides(p)
		in.warnOfFallbacks(p, markets)
	}
	if w.Text != nil {
		b.Copied = trades
	}
	return b, nil
}

func (in *inputs) readTrades(p *portfolio.Portfolio, trades *table.Table) *ledger {
	places := map[*table.Layout]*portfolio.Table{}
	for _, layout := range trades.Layouts {
		places[layout] = placeOf(layout)
	}
	n := len(trades.Rows)
	memory.Shed(n)
	p.Positions, p.Trades = make([]portfolio.Position, n), make([]pricing.Trade, n)
	l := &ledger{Portfolio: p, rows: trades.Rows, facts: make([]facts, n), vols: make([]*volSource, n)}
	parallel.Chunks(in.options.Workers, n, 2048, func(from, to int) {
		r := newTradeReader(in)
		for i := from; i < to; i++ {
			p.Positions[i].Table = places[trades.Rows[i].Layout]
			l.facts[i] = r.read(trades.Rows[i], &p.Positions[i], &p.Trades[i])
			l.vols[i] = r.volSource
		}
	})
	in.markTrades(l)
	l.compareRows()
	return l
}

func placeOf(layout *table.Layout) *portfolio.Table {
	place := &portfolio.Table{Tab: layout.Table.Name, Columns: map[string]int{"": layout.Fields[0].Index}}
	for _, c := range layout.Table.Tab.Columns {
		if fields := layout.Of(c); fields != nil {
			place.Columns[c.Name] = fields[0].Index
		}
	}
	return place
}
