package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

const listFormat = "%-24s  %-19s  %-6s  %7v  %8v  %6v  %s\n"

func (c console) printListHeader() {
	c.printf(listFormat, "run_id", "time", "status", "rows", "warnings", "errors", "book")
}

func (c console) printListLine(r *audit.Record) {
	c.printf(listFormat, printable(r.RunID), r.Time.Format(time.DateTime), printable(string(r.Status)),
		r.Rows, r.Warnings, r.Errors, printable(r.Input.Name))
}

func (c console) printRecord(r *audit.Record) {
	line := func(name, value string) {
		if value != "" {
			c.printf("%-15s %s\n", printable(name), printable(value))
		}
	}
	line("run_id", r.RunID)
	line("status", strings.TrimSuffix(string(r.Status)+": "+r.Error, ": "))
	line("time", r.Time.Format(time.RFC3339))
	line("by", fmt.Sprintf("%s on %s, from %s", r.User, r.Host, r.Source))
	line("version", r.Version+" on "+r.Processor)
	for _, w := range r.Workers {
		line("workers", fmt.Sprintf("%s on %s: %s", w.Version, w.Processor, literal.Count(w.Tasks, "task")))
	}
	for _, f := range r.Files() {
		line(f.Role, f.Name+"  "+f.SHA256)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Settings)) {
		line(name, r.Settings[name])
	}
	if r.Status == audit.Priced {
		line("rows", console{}.counts(r.Counts))
	}
	for _, total := range r.Totals {
		line("total "+total.Currency, totalText(&total, portfolio.RiskNames[:]))
	}
	if total := r.ReportingTotal; total != nil {
		line("all in "+total.Currency, totalText(total, portfolio.RiskNames[:]))
	}
	for _, total := range r.ValueAtRisk {
		line("at risk "+total.Currency, totalText(&total, []string{"var", "es"}))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Fitted)) {
		line("fitted", name+": "+pairs(r.Fitted[name], slices.Sorted(maps.Keys(r.Fitted[name])), "%.6g"))
	}
	line("results_digest", r.ResultsDigest)
	line("record", fmt.Sprintf("%d, with hash %s", r.Seq, r.Hash))
	line("previous_hash", r.PreviousHash)
}

func totalText(total *audit.Total, order []string) string {
	text := pairs(total.Risk, order, "%.2f")
	if !total.Complete {
		text += " (incomplete)"
	}
	return text
}

func pairs(values map[string]float64, order []string, format string) string {
	var parts []string
	for _, name := range order {
		if x, ok := values[name]; ok {
			parts = append(parts, name+" "+fmt.Sprintf(format, x))
		}
	}
	return strings.Join(parts, ", ")
}

// printSome prints the start of a long list; --json has it all.
func (c console) printSome(lines []string) {
	const most = 50
	for _, line := range lines[:min(len(lines), most)] {
		c.printf("  %s\n", printable(line))
	}
	if len(lines) > most {
		c.printf("  and %d more\n", len(lines)-most)
	}
}

func (c console) printVerdict(v *audit.Verdict) {
	if len(v.Problems) > 0 {
		c.printf("%s\n", c.paint(red, "the trail is NOT intact:"))
		c.printSome(v.Problems)
		return
	}
	c.printf("%s: %d records and %d files\nhead %s\nKeep that hash somewhere else; --head checks the trail against it.\n",
		c.paint(green, "the trail is intact"), v.Records, v.Files, v.Head)
}

func (c console) printProvenance(p *run.Provenance) {
	c.printf("%s was made by run %s, on %s by %s\n",
		printable(p.File), printable(p.RunID), p.Record.Time.Format(time.DateTime), printable(p.Record.User))
	switch {
	case p.SameFile:
		c.printf("  %s: it is the very file that the run wrote\n", c.paint(green, "unchanged"))
	case len(p.Edits) == 0:
		c.printf("  it has been saved since, but its results are %s\n", c.paint(green, "unchanged"))
	default:
		c.printf("  its results have been %s:\n", c.paint(red, "edited"))
		c.printSome(p.Edits)
	}
}

func priceText(price *float64) string {
	if price == nil {
		return "none"
	}
	return strconv.FormatFloat(*price, 'g', 12, 64)
}

func (c console) printReplay(record *audit.Record, r *run.Replay) {
	switch {
	case r.Identical && record.Status == audit.Failed:
		c.printf("run %s failed, and fails again\n", printable(r.RunID))
	case r.Identical:
		c.printf("run %s: %s, to the bit\n", printable(r.RunID), c.paint(green, "the results are identical"))
	case r.OK():
		c.printf("run %s was made by %s on %s. The last bits differ, but %s\n",
			printable(r.RunID), printable(record.Version), printable(record.Processor),
			c.paint(green, "no price moved by more than its two error estimates"))
	default:
		c.printf("run %s: %s; %s moved by more than the two error estimates, or changed size\n",
			printable(r.RunID), c.paint(red, "the results differ"), literal.Count(len(r.Moved), "price"))
	}
	var lines []string
	if r.RiskMoved {
		lines = append(lines, "the value at risk or the expected shortfall has moved by over 0.1%")
	}
	for _, m := range r.Moved {
		change := fmt.Sprintf("was %s, now %s", priceText(m.Was), priceText(m.Now))
		if m.ValueWas != nil {
			change = fmt.Sprintf("its size is read otherwise: the value was %s, now %s", priceText(m.ValueWas), priceText(m.ValueNow))
		}
		lines = append(lines, fmt.Sprintf("row %d %s: %s", m.Row, cmp.Or(m.TradeID, "("+m.Source+")"), change))
	}
	c.printSome(lines)
}

func (c console) printDifference(d *run.Difference) {
	var parts []string
	for _, input := range d.Inputs {
		parts = append(parts, fmt.Sprintf("%s %s -> %s", input.Name, cmp.Or(input.Was, "(empty)"), cmp.Or(input.Now, "(empty)")))
	}
	if d.TradeID != "" {
		parts = append(parts, fmt.Sprintf("price %s -> %s", priceText(d.PriceWas), priceText(d.PriceNow)))
	}
	c.printf("%-8s %s\n", d.Change, printable(strings.TrimPrefix(d.TradeID+": "+strings.Join(parts, "; "), ": ")))
}
