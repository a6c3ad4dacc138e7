package portfolio

import (
	"fmt"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/pricing"
)

// A Cell is a place in an input file. The zero Cell is no place.
type Cell struct {
	File, Tab   string // File is empty for the book itself
	Row, Column int    // from 1 and from 0
}

// String returns a reference such as Trades!F12.
func (c Cell) String() string {
	if c.Row == 0 {
		return ""
	}
	tab := c.Tab
	if c.File != "" {
		tab = "[" + c.File + "]" + tab
	}
	if strings.ContainsAny(tab, " -'!(),;") {
		tab = "'" + strings.ReplaceAll(tab, "'", "''") + "'"
	}
	return tab + "!" + grid.CellName(c.Row, c.Column)
}

// A Problem says where, what and how to fix it.
type Problem struct {
	Severity pricing.Severity
	Code     string
	Cell     Cell
	Column   string
	Value    string // as the user wrote it; empty if the message stands alone
	Fix      string
}

// Message is the problem as a sentence, without its cell.
func (p *Problem) Message() string {
	if p.Value == "" {
		return p.Fix
	}
	const longest = 60
	value := p.Value
	if runes := []rune(value); len(runes) > longest {
		value = string(runes[:longest]) + "…"
	}
	return p.Column + " is " + strconv.Quote(value) + "; " + p.Fix
}

// String is the message, after its cell.
func (p *Problem) String() string {
	if p.Cell.Row == 0 {
		return p.Message()
	}
	return p.Cell.String() + ": " + p.Message()
}

// Worst returns the highest severity, which is Note if there is no problem.
func Worst(problems []Problem) pricing.Severity {
	worst := pricing.Note
	for i := range problems {
		worst = max(worst, problems[i].Severity)
	}
	return worst
}

// Counts are the positions by status.
type Counts struct {
	Rows     int `json:"rows"`
	OK       int `json:"ok"`
	Warnings int `json:"warnings"`
	Errors   int `json:"errors"`
}

// Counts counts the positions by their worst problem so far.
func (p *Portfolio) Counts() Counts {
	var by [pricing.Error + 1]int
	for i := range p.Positions {
		by[Worst(p.Positions[i].Problems)]++
	}
	return Counts{len(p.Positions), by[pricing.Note], by[pricing.Warning], by[pricing.Error]}
}

// warn adds a warning that is about no cell.
func (p *Portfolio) warn(code, format string, args ...any) {
	p.Problems = append(p.Problems, Problem{Severity: pricing.Warning, Code: code, Fix: fmt.Sprintf(format, args...)})
}
