package xlsx

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// An oldTab is a tab of an earlier run, with what the owner has put on it since.
type oldTab struct {
	*Sheet
	header
	values  func() (*grid.Grid, error) // read only if needed, which for most tabs is never
	outline []byte                     // the worksheet without its rows
	blocks  []block                    // the owner's pivots and tables, other than those over our cells

	cells     []storedCell // the owner's, row by row
	strays    []storedCell // typed into our columns, on our rows, or pasted in our styles
	untraced  int          // how many more were pasted on a page, if positive
	painted   map[spot]int // the styles of our cells that the owner has filled with a colour
	links     map[spot]bool
	ourRows   []int // rising; of a table, without its header
	totalsRow int
}

// A block is a range whose cells stay together.
type block struct {
	grid.Range
	pivot string // its part; "" for a table
}

func (o *oldTab) blockAt(at spot) int {
	return slices.IndexFunc(o.blocks, func(b block) bool { return b.Contains(at.row, at.column) })
}

func compareSpots(a, b spot) int { return cmp.Or(a.row-b.row, a.column-b.column) }

// ownersCell returns the owner's cell at that place, or nil.
func (o *oldTab) ownersCell(at spot) *storedCell {
	if i, found := slices.BinarySearchFunc(o.cells, at, func(c storedCell, at spot) int { return compareSpots(c.spot, at) }); found {
		return &o.cells[i]
	}
	return nil
}

func (o *oldTab) isOwners(at spot) bool { return o.ownersCell(at) != nil }

func (o *oldTab) isOurRow(row int) bool {
	_, found := slices.BinarySearch(o.ourRows, row)
	return found
}

// lastRow is that of our data. An empty table has one blank row.
func (o *oldTab) lastRow() int {
	if len(o.ourRows) == 0 {
		return o.row + 1
	}
	return o.ourRows[len(o.ourRows)-1]
}

// endRow is the last row before the totals, as the owner's table may be longer than our data.
func (o *oldTab) endRow() int { return max(o.lastRow(), o.totalsRow-1) }

// isDataRow reports whether a row is ours, or a blank one of the table.
func (o *oldTab) isDataRow(row int) bool {
	return o.isOurRow(row) || (row <= o.endRow() && (row > o.lastRow() || (row > o.row && len(o.ourRows) == 0)))
}

// grid is empty if the values cannot be read, so that no row is found again.
func (o *oldTab) grid() *grid.Grid {
	if g, err := o.values(); err == nil {
		return g
	}
	return &grid.Grid{}
}

func (o *oldTab) at(row, column int) grid.Cell {
	if r := o.grid().Row(row); r != nil && column >= 0 {
		return o.grid().At(r, column)
	}
	return grid.Cell{}
}

// readOld reads one of our tabs, once.
func (s *Sheet) readOld() (_ *oldTab, err error) {
	if s.old != nil {
		return s.old, nil
	}
	o := &oldTab{Sheet: s, values: sync.OnceValues(s.Cells), painted: map[spot]int{}, links: map[spot]bool{}}
	if o.header, err = s.findHeader(); err != nil {
		return nil, err
	}
	tables, err := s.excelTables()
	if err != nil {
		return nil, err
	}
	for _, t := range tables {
		if t.covers(&o.header) {
			o.totalsRow = max(o.totalsRow, t.totalsRow())
		} else {
			o.blocks = append(o.blocks, block{Range: t.area})
		}
	}
	if err := o.findPivots(); err != nil {
		return nil, err
	}
	sorter := newCellSorter(o)
	if _, err := s.read(math.MaxInt, &cellHooks{cell: sorter.add, outline: &o.outline, noGrid: true}); err != nil {
		return nil, err
	}
	sorter.finish()
	if len(o.cells)+len(o.strays) > 0 {
		if _, err := o.values(); err != nil {
			return nil, err
		}
	}
	slices.Sort(o.ourRows)
	slices.SortFunc(o.cells, func(a, b storedCell) int { return compareSpots(a.spot, b.spot) })
	if _, err := xmlscan.Parse(o.outline); err != nil {
		return nil, fmt.Errorf("%s: %w", s.part, err)
	}
	s.old = o
	return o, nil
}

func (o *oldTab) findPivots() error {
	for _, part := range o.book.linked(o.part, "pivotTable") {
		doc, err := o.book.document(part)
		if err != nil {
			return err
		}
		location := doc.Root.Child("location")
		area, ok := parseRange([]byte(location.Attr("ref")))
		if filters, _ := parseIndex([]byte(location.Attr("rowPageCount"))); filters > 0 { // they stand above it, after a gap
			area.Top = max(area.Top-filters-1, 1)
			area.Right = max(area.Right, area.Left+1)
		}
		if ok {
			o.blocks = append(o.blocks, block{Range: area, pivot: part})
		}
	}
	return nil
}
