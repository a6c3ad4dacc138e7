// Package portfolio is a book of positions and its valuation: sizes, totals and
// problems. It knows where each input came from, but nothing of files or tabs.
package portfolio

import (
	"strconv"
	"time"

	"deskpricer/pricing"
)

// A Portfolio is all that one workbook asks for.
type Portfolio struct {
	Positions []Position
	// Trades[i] is one option of Positions[i]. Its Spot is NaN if the row has an
	// error, so that it cannot be priced by mistake.
	Trades   []pricing.Trade
	Settings Settings
	Problems []Problem // those of no single position

	Calibrations []*Calibration
	Surfaces     []*Surface
	Scenarios    []Scenario
	Previous     *Previous // nil unless the change is to be explained

	Conversions map[string]Conversion // by the positions' currencies; nil with no reporting currency
	History     *History              // nil unless the value at risk is to be found
}

// A Position is one row of trades.
type Position struct {
	ID, Book, Underlying, Currency string
	Symbol                         string // as the file has it, if the contract was read from one
	ModelName                      string // its name in Models, if it has one

	Quantity, Multiplier float64   // the quantity is negative for a short
	Expiry               time.Time // zero unless it was given as a date

	MarketPrice  float64 // NaN if there is none
	Quoted       *Spread // its own quote in the chain that it is priced on, or nil
	VolIsImplied bool    // it has no model, and is priced at the vol of MarketPrice

	// Calibration, if set, is to give the model's Params that are NaN.
	Calibration *Calibration
	Params      []float64

	Table    *Table
	Row      int
	Problems []Problem
	Inputs   []Input // only if they were asked for
}

// An Input is one value that a position was read with, in a standard spelling.
type Input struct {
	Name, Value string
	Term        bool // it is part of the deal, and not of the market or the method
}

// Size is the number of units of the underlying that the position is on.
func (p *Position) Size() float64 { return p.Quantity * p.Multiplier }

// Source is the position's place, such as "Trades row 12".
func (p *Position) Source() string { return p.Table.Tab + " row " + strconv.Itoa(p.Row) }

// A Table is where positions were read from.
type Table struct {
	Tab     string
	Columns map[string]int // by name; "" is the first
}

// Cell returns the position's cell in that column, or else its first.
func (p *Position) Cell(column string) Cell {
	index, ok := p.Table.Columns[column]
	if !ok {
		index = p.Table.Columns[""]
	}
	return Cell{Tab: p.Table.Tab, Row: p.Row, Column: index}
}
