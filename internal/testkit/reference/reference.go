// Package reference gives the tests their trades with known prices.
//
// european.csv, path_dependent.csv, terms.csv and grid.csv come from an independent
// implementation, partly of the same methods as the product's, and some rows from QuantLib.
// published.csv holds figures from papers and from other libraries' tests. Each row names
// its source in ref_source.
package reference

import (
	"bytes"
	"embed"
	"encoding/csv"
	"math"
	"strconv"
	"sync"
)

//go:embed testdata/*.csv
var files embed.FS

// A Row maps the columns of the Trades tab, and the ref_ columns, to their text.
type Row map[string]string

// Table returns the records of a file such as "european.csv", header first.
func Table(name string) [][]string {
	data, err := files.ReadFile("testdata/" + name)
	if err != nil {
		panic(err)
	}
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		panic(err)
	}
	return records
}

// Rows returns the rows of those files.
func Rows(names ...string) []Row {
	var rows []Row
	for _, name := range names {
		rows = append(rows, FromTable(Table(name))...)
	}
	return rows
}

// FromTable turns records, header first, into rows.
func FromTable(records [][]string) []Row {
	var rows []Row
	for _, record := range records[1:] {
		row := Row{}
		for i, text := range record {
			row[records[0][i]] = text
		}
		rows = append(rows, row)
	}
	return rows
}

// Number returns the number in a column, or NaN if there is none.
func (r Row) Number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Scale is what the trade's tolerance is relative to.
func (r Row) Scale() float64 {
	switch r["product"] {
	case "digital", "touch":
		if r["payout"] != "" {
			return r.Number("payout")
		}
		return 1
	case "power":
		return math.Pow(r.Number("spot"), r.Number("power"))
	}
	if r["model"] == "bachelier" {
		return max(math.Abs(r.Number("spot")), r.Number("normal_vol"))
	}
	return r.Number("spot")
}

// GreekScale is what a Greek's error is measured against, beside its own size:
// the trade's scale, over spot for delta and over spot squared for gamma.
func (r Row) GreekScale(greek string) float64 {
	spot := r.Number("spot")
	switch greek {
	case "delta":
		return r.Scale() / spot
	case "gamma":
		return r.Scale() / (spot * spot)
	}
	return r.Scale()
}

// A Run is one trade, priced by one method at one tolerance.
type Run struct {
	TradeID, Method string
	Tolerance       float64
}

// Misses returns the runs that may miss their tolerance, each with the largest price_error
// that it may have: twice what it had when it was listed in misses.csv.
var Misses = sync.OnceValue(func() map[Run]float64 {
	misses := map[Run]float64{}
	for _, row := range Rows("misses.csv") {
		misses[Run{TradeID: row["trade_id"], Method: row["method"], Tolerance: row.Number("tolerance")}] = row.Number("largest_error")
	}
	return misses
})
