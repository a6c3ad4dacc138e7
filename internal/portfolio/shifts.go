package portfolio

import (
	"encoding/binary"
	"math"
	"strings"
)

// then combines two rows of a scenario. Spot shifts compound.
func (s Shift) then(row Shift) Shift {
	return Shift{Spot: s.Spot + row.Spot + s.Spot*row.Spot, Vol: s.Vol + row.Vol, Rate: s.Rate + row.Rate, Years: s.Years + row.Years}
}

// A shiftTable is what each scenario does to each underlying of a book.
type shiftTable struct {
	underlyingOf []int     // by position
	shifts       [][]Shift // by scenario and underlying; nil for a scenario that cannot be run
}

// folded is the same for names that differ only in case.
func folded(name string) string { return strings.ToLower(strings.ToUpper(name)) }

// newShiftTable reads each position and each row of a scenario once.
func newShiftTable(positions []Position, scenarios []Scenario) *shiftTable {
	table := &shiftTable{underlyingOf: make([]int, len(positions)), shifts: make([][]Shift, len(scenarios))}
	index := map[string]int{}
	for i := range positions {
		name := folded(positions[i].Underlying)
		if _, known := index[name]; !known {
			index[name] = len(index)
		}
		table.underlyingOf[i] = index[name]
	}
	for s := range scenarios {
		if scenarios[s].Fault == "" {
			table.shifts[s] = scenarios[s].byUnderlying(index)
		}
	}
	return table
}

func (s *Scenario) byUnderlying(index map[string]int) []Shift {
	shifts := make([]Shift, len(index))
	var common Shift
	for _, row := range s.Shifts {
		if row.Underlying == "" {
			common = common.then(row)
		} else if u, held := index[folded(row.Underlying)]; held {
			shifts[u] = shifts[u].then(row)
		}
	}
	for u := range shifts {
		shifts[u] = common.then(shifts[u])
	}
	return shifts
}

func (t *shiftTable) on(scenario, position int) Shift {
	return t.shifts[scenario][t.underlyingOf[position]]
}

// families groups the scenarios that differ only in spot. Priced together, they share
// their transforms, which do not depend on it.
func (t *shiftTable) families() (families [][]int) {
	index := map[string]int{}
	var key []byte
	for s, shifts := range t.shifts {
		if shifts == nil {
			continue
		}
		key = key[:0]
		for _, shift := range shifts {
			for _, x := range [...]float64{shift.Vol, shift.Rate, shift.Years} {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
			}
		}
		family, known := index[string(key)]
		if !known {
			family = len(families)
			index[string(key)] = family
			families = append(families, nil)
		}
		families[family] = append(families[family], s)
	}
	return families
}

// spot returns one once it has moved. A rise raises a negative one too.
func (s Shift) spot(before float64) float64 { return before * (1 + math.Copysign(1, before)*s.Spot) }
