package booktest

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// CheckTables checks what Excel demands of the tables on a tab, and the validator does not: that their
// columns are those of their range, named once each and as in the header cells, and that the tab's filter keeps off.
func CheckTables(tb testing.TB, book []byte, tab string) {
	tb.Helper()
	f, parts := Open(tb, book), Parts(tb, book)
	tables, err := f.GetTables(tab)
	Check(tb, err)
	for _, table := range tables {
		root := tablePart(tb, parts, table.Name)
		first, last, _ := strings.Cut(table.Range, ":")
		left, top, err := excelize.CellNameToCoordinates(first)
		Check(tb, err)
		right, bottom, err := excelize.CellNameToCoordinates(last)
		Check(tb, err)
		columns := root.child("tableColumns")
		if len(columns.Children) != right-left+1 || columns.index("count") != right-left+1 || bottom-top <= root.index("totalsRowCount") {
			tb.Errorf("table %s has %d columns in %s", table.Name, len(columns.Children), table.Range)
		}
		c := checker{TB: tb}
		c.checkUnique(table.Name, columns, "name")
		c.checkUnique(table.Name, columns, "id")
		for i, column := range columns.Children {
			cell, _ := excelize.CoordinatesToCellName(left+i, top) // within the range
			if header, _ := f.GetCellValue(tab, cell); header != column.attr("name") || header == "" {
				tb.Errorf("table %s has the column %q under %q in %s", table.Name, column.attr("name"), header, cell)
			}
		}
		end, _ := excelize.CoordinatesToCellName(right, bottom-root.index("totalsRowCount"))
		if filter := root.child("autoFilter").attr("ref"); filter != "" && filter != first+":"+end {
			tb.Errorf("table %s in %s filters %s", table.Name, table.Range, filter)
		}
		for _, name := range f.GetDefinedName() {
			if first == "A1" && name.Name == "_xlnm._FilterDatabase" && name.Scope == tab {
				tb.Errorf("%s has a filter over table %s", tab, table.Name)
			}
		}
	}
}

func tablePart(tb testing.TB, parts map[string]string, name string) *node {
	tb.Helper()
	root := &node{}
	for _, content := range parts {
		if strings.Contains(content, `displayName="`+name+`"`) {
			Check(tb, xml.Unmarshal([]byte(content), root))
		}
	}
	return root
}
