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

	"deskpricer/internal/parallel"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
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

	Today   time.Time // the valuation date of last resort
	Workers int

	Market   *workbook.File // gives the market, over the book's own
	Previous *workbook.File // an earlier priced workbook, to explain the change from
	// KeepInputs lists each position's inputs, to compare two books by.
	KeepInputs bool
}

// A Book is a workbook that has been read.
type Book struct {
	Portfolio *portfolio.Portfolio

	File    *workbook.File
	Remarks []Remark     // how it was read
	Copied  *table.Table // the trades of a text file, to be copied into the output

	market *inputs // nil without a market file
}

// inputs are what the rows of Trades draw on.
type inputs struct {
	dates                calendar
	market, models       keyedRows
	curves               curves
	calibrations         map[string]*portfolio.Calibration // by the name in Models
	fromText, keepInputs bool
}

// layers are the tables of the market file, if there is one, and then the book's own.
type layers []*tables

func (l layers) of(tab *catalog.Tab) []*table.Table {
	var found []*table.Table
	for _, layer := range l {
		if t := layer.byTab[tab]; t != nil {
			found = append(found, t)
		}
	}
	return found
}

// Read reads the input tabs.
func Read(w *workbook.File, o Options) (*Book, error) {
	own, err := findTables(w, catalog.Inputs, "")
	if err != nil {
		return nil, err
	}
	var market *tables
	if o.Market != nil {
		if market, err = marketTables(o.Market); err != nil {
			return nil, fmt.Errorf("the market file %s: %w", o.Market.Name, err)
		}
	} else if market, err = marketUsed(w); err != nil {
		return nil, err
	} else if market != nil {
		market.warn("earlier_market", portfolio.Cell{}, "the market and the date on the Market Used tab were used again, over the book's own; give --market for today's, or delete that tab")
	}
	o.KeepInputs = o.KeepInputs || o.Previous != nil
	b, err := read(w, own, market, o)
	if err == nil && o.Previous != nil {
		if b.Portfolio.Previous, err = readAsPrevious(o.Previous, b.Portfolio.Settings.ValuationDate, o.Workers); err != nil {
			return nil, fmt.Errorf("the previous workbook %s: %w", o.Previous.Name, err)
		}
	}
	return b, err
}

func read(w *workbook.File, own, market *tables, o Options) (*Book, error) {
	trades := own.byTab[catalog.Trades]
	if trades == nil {
		return nil, errNoTrades
	}
	if len(trades.Rows) == 0 {
		return nil, fmt.Errorf("tab %q has a header but no trades; add a row for each trade", trades.Name)
	}
	all := layers{own}
	if market != nil {
		all = layers{market, own}
	}
	in := &inputs{
		market: indexRows(catalog.Underlying, all.of(catalog.Market)), models: indexRows(catalog.Name, all.of(catalog.Models)),
		fromText: w.Text != nil, keepInputs: o.KeepInputs,
	}
	p := &portfolio.Portfolio{Problems: in.dates.readSettings(all.of(catalog.Settings), o)}
	p.Settings = in.dates.settings
	for _, layer := range all {
		p.Problems = slices.Concat(p.Problems, layer.problems, layer.layoutProblems(&p.Settings))
	}
	in.curves = in.readCurves(all.of(catalog.Curves))
	in.readQuotes(p, all.of(catalog.Quotes))
	in.readTrades(p, trades, o.Workers)
	in.readScenarios(p, own.byTab[catalog.Scenarios])

	b := &Book{Portfolio: p, File: w, Remarks: all.describe(in)}
	if market != nil {
		b.market = in
		warnOfOverrides(p)
		in.warnOfFallbacks(p, market)
	}
	if w.Text != nil {
		b.Copied = trades
	}
	return b, nil
}

func (in *inputs) readTrades(p *portfolio.Portfolio, trades *table.Table, workers int) {
	places := map[*table.Layout]*portfolio.Table{}
	for _, layout := range trades.Layouts {
		places[layout] = placeOf(layout)
	}
	p.Positions, p.Trades = make([]portfolio.Position, len(trades.Rows)), make([]pricing.Trade, len(trades.Rows))
	parallel.Chunks(workers, len(trades.Rows), 2048, func(from, to int) {
		r := newTradeReader(in)
		for i := from; i < to; i++ {
			p.Positions[i].Table = places[trades.Rows[i].Layout]
			r.read(trades.Rows[i], &p.Positions[i], &p.Trades[i])
		}
	})
	warnOfDuplicateIDs(p.Positions)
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

func warnOfDuplicateIDs(positions []portfolio.Position) {
	first := make(map[string]int32, len(positions))
	warned := map[int32]bool{}
	warn := func(p, twin *portfolio.Position) {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "duplicate_id", Cell: p.Cell(catalog.TradeID.Name), Column: catalog.TradeID.Name, Value: p.ID,
			Fix: fmt.Sprintf("row %d has the same, and both are priced; delete one, or give each its own id", twin.Row),
		})
	}
	for i := range positions {
		p := &positions[i]
		if earlier, seen := first[p.ID]; !seen {
			first[p.ID] = int32(i)
		} else if p.ID != "" {
			if warn(p, &positions[earlier]); !warned[earlier] {
				warned[earlier] = true
				warn(&positions[earlier], p)
			}
		}
	}
}
