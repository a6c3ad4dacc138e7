// Command generate writes the column reference from the catalogue.
//
//	go run ./docs/generate > docs/columns.md
package main

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/reading/catalog"
)

func main() { fmt.Print(reference()) }

type page struct{ strings.Builder }

func (p *page) section(title, text string, header ...string) {
	fmt.Fprintf(p, "\n## %s\n\n%s\n\n", title, text)
	p.row(header...)
	p.row(slices.Repeat([]string{"---"}, len(header))...)
}

func (p *page) row(cells ...string) { p.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func code(names ...string) string {
	if len(names) == 0 {
		return ""
	}
	return "`" + strings.Join(names, "`, `") + "`"
}

func reference() string {
	var p page
	p.WriteString("# Column reference\n\n<!-- Generated from internal/reading/catalog: go run ./docs/generate > docs/columns.md -->\n")
	p.WriteString("\nA name in brackets is taken only if the values under it fit, and no other header gives the column.\n")
	explained := map[catalog.Note]string{}
	for _, tab := range catalog.Inputs {
		p.section(tab.Name, tab.Help, "Name", "Meaning", "Also read as")
		for _, note := range tab.Notes() {
			if first := explained[note]; first != "" {
				p.row(code(note.Term), "As on "+first+".", "")
			} else {
				explained[note] = tab.Name
				p.row(code(note.Term), note.Meaning, otherNames(tab.Column(note.Term)))
			}
		}
	}
	p.addCaveats()
	p.addParams()
	p.addCoverage()
	for _, o := range catalog.Outputs {
		p.addOutput(o)
	}
	return p.String()
}

// otherNames has in brackets those that count only where the values fit.
func otherNames(c *catalog.Column) string {
	names := strings.Join(c.Aliases, ", ")
	if faint := slices.Concat(c.Hints, c.Guesses); faint != nil {
		names += " (" + strings.Join(faint, ", ") + ")"
	}
	return strings.TrimSpace(names)
}

func (p *page) addParams() {
	p.section("Model parameters", "They go in a row of Models, or in a trade's own row. The symbols are read in Models.", "Model", "Parameter", "Meaning", "Symbols")
	for _, f := range catalog.Families {
		name := code(f.Name())
		for _, param := range f.Params {
			if param.Optional {
				param.Meaning += "; optional"
			}
			p.row(name, code(param.Name), param.Meaning, strings.Join(param.Param.Symbols, ", "))
			name = ""
		}
	}
}

func (p *page) addCoverage() {
	p.section("Products by model", "The methods that price each option, with the choice of `auto` first. What is not listed is a row error. "+
		"`cos` takes only [some floating Asians](products.md#asians).", "Product", "Models", "Methods")
	for _, note := range catalog.CoverageNotes() {
		product := code(note.Term)
		for line := range strings.Lines(note.Meaning) {
			models, methods, _ := strings.Cut(strings.TrimSpace(line), ": ")
			p.row(product, models, methods)
			product = ""
		}
	}
}

func (p *page) addOutput(o *catalog.Output) {
	var names []string
	for _, c := range o.Columns {
		names = append(names, c.Name)
	}
	text := o.Help + " Its columns: " + code(names...) + "."
	if o.Notes() == nil {
		fmt.Fprintf(p, "\n## %s\n\n%s\n", o.Name, text)
		return
	}
	p.section(o.Name, text, "Name", "Meaning")
	for _, note := range o.Notes() {
		p.row(code(strings.Split(note.Term, ", ")...), note.Meaning)
	}
}

func (p *page) addCaveats() {
	var topics []string
	for _, c := range catalog.Caveats {
		topics = append(topics, c.Topic)
	}
	fmt.Fprintf(p, "\n## Unused columns that warn\n\nOn Trades and Market, a header that is not read but speaks of: %s.\n",
		strings.Join(slices.Compact(topics), "; "))
}
