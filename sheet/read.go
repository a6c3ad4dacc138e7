package sheet

import (
	"fmt"
	"time"

	"deskpricer/internal/catalog"
	"deskpricer/internal/parallel"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/table"
	"deskpricer/pricing"
)

// Overrides are what the command line says. A zero field leaves it to the workbook.
type Overrides struct {
	Date       time.Time
	Method     pricing.Method
	Tolerance  float64
	CrossCheck *bool

	Today   time.Time // the valuation date of last resort
	Workers int
}

// A Book is a workbook that has been read.
type Book struct {
	Portfolio *portfolio.Portfolio

	workbook *Workbook
	reading  []remark     // how it was read
	copied   *table.Table // the trades of a text file, to be copied into the output
}

// inputs are what the rows of Trades draw on.
type inputs struct {
	dates          calendar
	market, models keyedRows
	fromText       bool
}

// Read reads the input tabs.
func (w *Workbook) Read(o Overrides) (*Book, error) {
	found, err := w.findTables(catalog.Inputs, "")
	if err != nil {
		return nil, err
	}
	trades := found.byTab[catalog.Trades]
	if trades == nil {
		return nil, errNoTrades
	}
	if len(trades.Rows) == 0 {
		return nil, fmt.Errorf("tab %q has a header but no trades; add a row for each trade", trades.Name)
	}
	in := &inputs{
		market:   indexRows(catalog.Underlying, found.byTab[catalog.Market]),
		models:   indexRows(catalog.Name, found.byTab[catalog.Models]),
		fromText: w.text != nil,
	}
	p := &portfolio.Portfolio{Problems: found.problems}
	p.Problems = append(p.Problems, in.dates.readSettings(found.byTab[catalog.Settings], o)...)
	p.Problems = append(p.Problems, w.layoutProblems(found, &in.dates.settings)...)
	p.Settings = in.dates.settings
	in.readTrades(p, trades, o.Workers)

	b := &Book{Portfolio: p, workbook: w, reading: w.describe(found)}
	if w.text != nil {
		b.copied = trades
	}
	return b, nil
}

func (in *inputs) readTrades(p *portfolio.Portfolio, trades *table.Table, workers int) {
	places := map[*table.Layout]*portfolio.Table{}
	for _, layout := range trades.Layouts {
		places[layout] = placeOf(layout)
	}
	p.Positions, p.Trades = make([]portfolio.Position, len(trades.Rows)), make([]pricing.Trade, len(trades.Rows))
	parallel.Chunks(workers, len(trades.Rows), 4096, func(from, to int) {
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
