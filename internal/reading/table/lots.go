package table

import (
	"fmt"
	"math"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A level is how finely a row of an export tells its position. Each coarser row sums up the
// finer ones of its contract.
type level uint8

const (
	summary level = iota // also a row that does not say
	order
	execution
	lot
	noPosition
)

var levels = map[string]level{
	"summary": summary, "symbolsummary": summary, "position": summary, "order": order, "execution": execution, "trade": execution,
	"lot": lot, "lots": lot, "taxlot": lot, "openlot": lot, "detail": lot, "closedlot": noPosition, "washsale": noPosition,
	"assetsummary": noPosition,
}

// holdsLevels reports whether a field says of each row whether it is a summary or a lot.
func (l *Layout) holdsLevels(field *Field) bool {
	telling := 0
	for _, cell := range l.sample(field) {
		key := literal.Key(cell.Text)
		if _, known := levels[key]; !known && !isTotalMark(cell) {
			return false
		}
		if key != "trade" && key != "position" && !isTotalMark(cell) {
			telling++
		}
	}
	return telling > 0
}

// contract spells out what a row is a position in, however its cells are typed. It is empty
// for a row that leaves that to the one above, even if it has the date of the lot there.
func (r Row) contract() string {
	if v := r.Get(catalog.Symbol); v.Filled() && !isDate(v.Cell) {
		return v.String()
	}
	var parts []any
	if v := r.Get(catalog.Underlying); v.Filled() && !isDate(v.Cell) {
		parts = append(parts, v.String())
	}
	if v := r.Get(catalog.OptionType); v.Filled() {
		parts = append(parts, v.String())
	}
	if v := r.Get(catalog.Strike); v.Filled() {
		strike, _, _ := v.Written()
		parts = append(parts, strike)
	}
	if v := r.Get(catalog.Expiry); v.Filled() {
		expiry, _ := v.Term()
		parts = append(parts, expiry)
	}
	return strings.TrimSpace(fmt.Sprintln(parts...))
}

func isDate(cell grid.Cell) bool {
	if cell.Kind != grid.Text || !startsWithDigit(cell.Text) {
		return cell.Format == grid.Date
	}
	_, ok := literal.ParseDate(cell.String())
	return ok
}

// dropLots returns the rows that no other row sums up, in the same storage.
func (t *Table) dropLots(l *Layout, rows []Row) []Row {
	isLot := make([]bool, len(rows))
	if l.level != nil {
		markLabelledLots(rows, isLot)
	}
	markNamelessLots(rows, isLot)
	kept := rows[:0]
	for i, row := range rows {
		if isLot[i] {
			t.Lots = append(t.Lots, row.Number())
		} else {
			kept = append(kept, row)
		}
	}
	return kept
}

func markLabelledLots(rows []Row, isLot []bool) {
	coarsest := map[string]level{}
	contracts, rowLevels := make([]string, len(rows)), make([]level, len(rows))
	for i, row := range rows {
		contracts[i] = row.contract()
		if contracts[i] == "" && i > 0 {
			contracts[i] = contracts[i-1]
		}
		rowLevels[i] = levels[literal.Key(row.Value(row.Layout.level).Text)]
		if known, seen := coarsest[contracts[i]]; !seen || rowLevels[i] < known {
			coarsest[contracts[i]] = rowLevels[i]
		}
	}
	for i := range rows {
		isLot[i] = rowLevels[i] > coarsest[contracts[i]] || rowLevels[i] == noPosition
	}
}

// markNamelessLots finds runs of rows that name no contract, and add up to the row above.
func markNamelessLots(rows []Row, isLot []bool) {
	quantity := func(row Row) float64 {
		v := row.Get(catalog.Quantity)
		if !v.Filled() {
			return math.NaN()
		}
		x, _, _ := v.Written()
		return x
	}
	isNameless := func(row Row) bool {
		if name := row.name(); name.Filled() && !isDate(name.Cell) { // the quick way, for nearly every row
			return false
		}
		return row.contract() == ""
	}
	for above := 0; above < len(rows); {
		end, sum := above+1, 0.0
		for ; end < len(rows) && isNameless(rows[end]); end++ {
			sum += quantity(rows[end])
		}
		if end > above+1 && math.Abs(sum-quantity(rows[above])) <= 1e-9*math.Abs(sum) {
			for i := above + 1; i < end; i++ {
				isLot[i] = true
			}
		}
		above = end
	}
}
