package xlsx

import (
	"bytes"
	"strings"
	"unicode"

	"deskpricer/internal/formats/grid"
)

// parseIndex reads a whole number of up to nine digits.
func parseIndex(digits []byte) (n int, ok bool) {
	if len(digits) == 0 || len(digits) > 9 {
		return 0, false
	}
	for _, c := range digits {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int(c-'0')
	}
	return n, true
}

// parseCell reads a reference such as F12.
func parseCell(ref []byte) (row, column int, ok bool) {
	i := 0
	for ; i < len(ref) && i < 4 && ref[i]|0x20 >= 'a' && ref[i]|0x20 <= 'z'; i++ {
		column = 26*column + int(ref[i]|0x20-'a') + 1
	}
	row, ok = parseIndex(ref[i:])
	return row, column - 1, ok && i > 0
}

// parseRange reads a reference such as A1:C3, or one cell.
func parseRange(ref []byte) (r grid.Range, ok bool) {
	first, last, found := bytes.Cut(ref, []byte(":"))
	if !found {
		last = first
	}
	var lastOK bool
	r.Top, r.Left, ok = parseCell(first)
	r.Bottom, r.Right, lastOK = parseCell(last)
	return r, ok && lastOK
}

func rangeName(r grid.Range) string {
	return grid.CellName(r.Top, r.Left) + ":" + grid.CellName(r.Bottom, r.Right)
}

func rangeOrCellName(r grid.Range) string {
	if r.Top == r.Bottom && r.Left == r.Right {
		return grid.CellName(r.Top, r.Left)
	}
	return rangeName(r)
}

// absolute returns a reference such as 'Results'!$A$1:$C$9, or to one cell.
func absolute(tab string, r grid.Range) string {
	corner := func(row, column int) string {
		name := grid.ColumnName(column)
		return "$" + name + "$" + strings.TrimPrefix(grid.CellName(row, column), name)
	}
	ref := quoteTab(tab) + "!" + corner(r.Top, r.Left)
	if r.Top != r.Bottom || r.Left != r.Right {
		ref += ":" + corner(r.Bottom, r.Right)
	}
	return ref
}

func quoteTab(name string) string { return "'" + strings.ReplaceAll(name, "'", "''") + "'" }

// addTabsNamed adds to tabs, in lower case, the tab before each ! of a formula.
func addTabsNamed(tabs map[string]bool, formula []byte) {
	const maxTabs, longestName = 10_000, 200
	for len(tabs) < maxTabs {
		before, after, found := bytes.Cut(formula, []byte("!"))
		if !found {
			return
		}
		before = before[max(0, len(before)-longestName):]
		if quoted, ok := bytes.CutSuffix(before, []byte("'")); ok {
			before = quoted[bytes.LastIndexByte(quoted, '\'')+1:]
		} else {
			before = before[len(bytes.TrimRightFunc(before, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' })):]
		}
		tabs[strings.ToLower(string(before))], formula = true, after
	}
}
