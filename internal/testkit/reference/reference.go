// Package reference gives the tests their trades with known prices.
//
// european.csv and path_dependent.csv were computed by other methods than the
// product's; published.csv holds figures from papers and from other libraries'
// tests. Each row names its source in ref_source.
package reference

import (
	"bytes"
	"embed"
	"encoding/csv"
	"math"
	"strconv"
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

// GreekScale is what a Greek's error is measured against, beside its own size:
// the trade's scale, over spot for delta and over spot squared for gamma.
func (r Row) GreekScale(greek string) float64 {
	spot := r.Number("spot")
	scale := spot
	switch r["product"] {
	case "digital":
		scale = 1
	case "power":
		scale = math.Pow(spot, r.Number("power"))
	}
	switch greek {
	case "delta":
		return scale / spot
	case "gamma":
		return scale / (spot * spot)
	}
	return scale
}
