package xlsx

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
)

// A Schema helps to tell our cells from the owner's on one of our table tabs, and to
// find a row of an earlier run again.
type Schema struct {
	// Header and Optional are the columns that the tab had before workbooks recorded theirs.
	Header, Optional []string
	// Later are those since. If a program has dropped the record, they are ours only in our styles.
	Later []string
	// Source is a column that every row of ours fills with its place, such as "Trades row 5".
	Source string
	// Keys returns what identifies a row, the surest first, with "" for a key that the row lacks.
	// Rows that no key pairs are the same only if all their cells are.
	Keys func(cell func(column string) string) []string
}

// The header of a table tab is recorded in a hidden name, as an array of checksums, which no
// text can make too long. Those of the owner's columns are negative.
const headerSuffix = ".columns"

func checksum(header string) int {
	return int(crc32.ChecksumIEEE([]byte(foldHeader(header)))>>2) + 1
}

func foldHeader(header string) string { return strings.ToLower(grid.Trim(header)) }

// recordXML returns a hidden name that holds whole numbers.
func recordXML(name string, numbers []int) string {
	const most = 700 // that fit in a formula
	array := strings.Join(strings.Fields(strings.Trim(fmt.Sprint(numbers[:min(len(numbers), most)]), "[]")), ",")
	return fmt.Sprintf(`<definedName name="%s" hidden="1">{%s}</definedName>`, markName(name), array)
}

func parseRecord(array string) (numbers []int) {
	for field := range strings.SplitSeq(strings.Trim(array, "{} "), ",") {
		n, err := strconv.Atoi(field)
		if err != nil {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// A pageSize is recorded for a tab that is no table. It shows up cells that the owner has pasted there, in our styles.
type pageSize struct{ rows, columns, cells int }

const sizeSuffix = ".size"

func (t *Tab) measure() *pageSize {
	size := &pageSize{rows: t.Rows}
	var r Row
	for row := 1; row <= t.Rows; row++ {
		cells := r.capture(t, row)
		size.columns = max(size.columns, len(cells))
		for _, c := range cells {
			if c.Kind != grid.Empty {
				size.cells++
			}
		}
	}
	return size
}

// A header is the header row of a table tab, as the owner has left it.
type header struct {
	row     int // 0 if none was found
	columns []headed
}

type headed struct {
	caption string
	sum     int  // of our name for it; 0 for the owner's column
	renamed bool // the caption is not that name
}

func (h *header) isOurs(column int) bool {
	return column < len(h.columns) && h.columns[column].sum != 0
}

func (h *header) caption(column int) string {
	if column < len(h.columns) {
		return h.columns[column].caption
	}
	return ""
}

// index returns where our column of that name is, or −1.
func (h *header) index(name string) int {
	sum := checksum(name)
	return slices.IndexFunc(h.columns, func(c headed) bool { return c.sum == sum })
}

func checksums(names []string) (sums []int) {
	for _, name := range names {
		sums = append(sums, checksum(name))
	}
	return sums
}

// findHeader looks for the header among the first rows, as the owner may have put some above it.
func (s *Sheet) findHeader() (header, error) {
	const rowsSearched = 30
	written, optional := s.headerSums, []int(nil)
	if schema := s.book.Schemas[s.Role]; written == nil {
		written, optional = checksums(schema.Header), checksums(schema.Optional)
	}
	if written == nil {
		return header{}, nil
	}
	typedTo := map[int]int{} // by column, the last row that is not in a style of ours
	g, err := s.read(rowsSearched, &cellHooks{cell: func(c *storedCell) {
		if c.filled() && !s.book.looksOurs(c) {
			typedTo[c.column] = c.row
		}
	}})
	if err != nil {
		return header{}, err
	}
	for i := range g.Rows {
		h, missing := matchHeader(g, &g.Rows[i], slices.Concat(written, optional))
		found := len(written) + len(optional) - len(missing)
		if found >= min(2, len(written)) && 4*found >= len(written) {
			h.findRenamed(written, missing, typedTo)
			if s.headerSums == nil {
				h.findLater(s.book.Schemas[s.Role].Later, typedTo)
			}
			return h, nil
		}
	}
	return header{}, nil
}

func matchHeader(g *grid.Grid, row *grid.Row, sums []int) (h header, missing []int) {
	h = header{row: row.Number, columns: make([]headed, row.Entries[len(row.Entries)-1].Column+1)}
	for column := range h.columns {
		c := &h.columns[column]
		c.caption = g.At(row, column).String()
		if i := slices.Index(sums, checksum(c.caption)); i >= 0 {
			c.sum = sums[i]
			sums = slices.Delete(sums, i, i+1)
		}
	}
	return h, sums
}

// findRenamed takes a strange column for ours if it stands where one of ours is missing, and has our
// styles. Else its old numbers would be carried along as the owner's.
func (h *header) findRenamed(written, missing []int, typedTo map[int]int) {
	next := 0 // in written
	for column := range h.columns {
		c := &h.columns[column]
		if c.sum == 0 && slices.Contains(written, -checksum(c.caption)) {
			next = slices.Index(written, -checksum(c.caption)) + 1
			continue
		}
		if c.sum == 0 && next < len(written) && written[next] > 0 && slices.Contains(missing, written[next]) && typedTo[column] <= h.row {
			c.sum, c.renamed = written[next], true
		}
		if i := slices.Index(written, c.sum); i >= 0 {
			next = i + 1
		}
	}
}

func (h *header) findLater(names []string, typedTo map[int]int) {
	for column := range h.columns {
		if c := &h.columns[column]; c.sum == 0 && slices.Contains(names, c.caption) && typedTo[column] < h.row {
			c.sum = checksum(c.caption)
		}
	}
}

// An OwnTable is one of our table tabs, without what the owner has put around it.
type OwnTable struct {
	*grid.Grid       // from the header down, without a totals row
	Columns    []int // ours: first those of the Schema, in its order
}

// Own reads one of our tabs. If that is no table, it has no Columns.
func (s *Sheet) Own() (OwnTable, error) {
	g, err := s.Cells()
	if err != nil {
		return OwnTable{}, err
	}
	h, err := s.findHeader()
	if err != nil || h.row == 0 {
		return OwnTable{Grid: g}, err
	}
	t := OwnTable{Grid: g}
	for _, name := range s.book.Schemas[s.Role].Header {
		if column := h.index(name); column >= 0 {
			t.Columns = append(t.Columns, column)
		}
	}
	for column := range h.columns {
		if h.isOurs(column) && !slices.Contains(t.Columns, column) {
			t.Columns = append(t.Columns, column)
		}
	}
	tables, _ := s.excelTables() // without them, a totals row is only one more row
	g.Rows = slices.DeleteFunc(g.Rows, func(row grid.Row) bool {
		totals := slices.ContainsFunc(tables, func(t *excelTable) bool { return t.covers(&h) && t.totalsRow() == row.Number })
		return row.Number < h.row || totals || !slices.ContainsFunc(row.Entries, func(e grid.Entry) bool { return h.isOurs(int(e.Column)) })
	})
	return t, nil
}
