package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// What cannot be kept in its right place is listed on a tab that is then the owner's: later runs only add to it.
const setAsideTab = "Set Aside"

var setAsideHeader = []string{"tab", "cell", "beside", "what", "content"}

// A leftover is one row of that tab.
type leftover struct {
	tab, cell, beside, what string
	text                    string
	value                   *storedCell // instead of text
}

func (l *leftover) write(r *Row) {
	for _, text := range [...]string{l.tab, l.cell, l.beside, l.what} {
		r.Text(text, Plain)
	}
	if l.value != nil {
		r.stored(l.value)
	} else {
		r.Text(l.text, Plain)
	}
}

func (m *move) setAside(at spot, what, text string) {
	m.leftovers = append(m.leftovers, leftover{tab: m.old.Name, cell: at.String(), beside: m.describe(at.row), what: what, text: text})
}

func (m *move) setAsideCell(c *storedCell) {
	if c.calculated && c.code == nil { // only filled by an array
		return
	}
	what := cmp.Or(m.old.caption(c.column), "cell")
	if c.code != nil && c.code.kind == "dataTable" {
		m.setAside(c.spot, what, "a what-if data table over "+rangeName(c.code.block))
		return
	}
	m.setAside(c.spot, what, "="+c.formula())
	if c.formula() == "" {
		value := *c
		value.calculated = false
		m.leftovers[len(m.leftovers)-1].value = &value
	}
}

// findSetAside returns the tab that an earlier run has begun, or else a free name for one.
func (w *Workbook) findSetAside() (*Sheet, string) {
	for n := 1; ; n++ {
		name := setAsideTab + when(n > 1, fmt.Sprint(" ", n))
		s := w.sheetNamed(name)
		if s == nil {
			return nil, name
		}
		g, err := s.Head(1)
		if err != nil || len(g.Rows) == 0 || w.byName[partKey(s.part)].UncompressedSize64 > maxDocumentBytes/2 {
			continue
		}
		var names []string
		for column := range setAsideHeader {
			names = append(names, g.At(&g.Rows[0], column).Text)
		}
		if slices.Equal(names, setAsideHeader) && len(w.linked(s.part, "table")) == 0 {
			return s, s.Name
		}
	}
}

var errTooManyLeftovers = errors.New("too much that you have added to our tabs has no place beside the new results")

// planSetAside adds a tab for the leftovers, if there are any and no tab to add them to.
func (g *grafter) planSetAside() error {
	if len(g.leftovers) == 0 {
		return nil
	}
	if len(g.leftovers) >= grid.MaxRows/2 {
		return fmt.Errorf("%w; rename the %s tab to keep it, or delete that tab", errTooManyLeftovers, g.leftovers[0].tab)
	}
	var name string
	g.setAsideSheet, name = g.findSetAside()
	first := &g.leftovers[0]
	more := when(len(g.leftovers) > 1, fmt.Sprintf(", and %d more,", len(g.leftovers)-1))
	g.notify("set_aside", "", "what you had put at %s!%s%s has no place beside the new results; it is kept on the %s tab",
		first.tab, first.cell, more, name)
	if g.setAsideSheet != nil {
		return nil
	}
	g.place(&Tab{Role: name, Owners: true, Widths: []float64{18, 10, 40, 24, 70}, Rows: 1 + len(g.leftovers), Row: func(i int, r *Row) {
		if i > 0 {
			g.leftovers[i-1].write(r)
			return
		}
		for _, name := range setAsideHeader {
			r.Text(name, Header)
		}
	}})
	return nil
}

var dimensionEnd = regexp.MustCompile(`(dimension ref="[A-Z]+\d+:[A-Z]+)\d+`)

// extendSetAside adds rows after the last, and leaves every other as it is.
func (g *grafter) extendSetAside() error {
	part, err := g.open(g.setAsideSheet.part)
	if err != nil {
		return err
	}
	data, err := io.ReadAll(part)
	if err != nil {
		return err
	}
	last := 0
	for s := xmlscan.NewScanner(bytes.NewReader(data)); s.Next(); {
		if s.Kind == xmlscan.Start && string(s.Name) == "row" {
			number, _ := parseIndex(s.Attr("r"))
			last = max(last+1, number)
		}
		if s.Kind != xmlscan.End || string(s.Name) != "sheetData" {
			continue
		}
		if last+len(g.leftovers) > grid.MaxRows {
			break
		}
		r := Row{styles: &g.styleAttrs}
		for i := range g.leftovers {
			r.begin(last+i+1, 0)
			g.leftovers[i].write(&r)
			r.end()
		}
		end, _ := s.Offsets()
		rows := bytes.ReplaceAll(r.xml, []byte("<row "), []byte(`<row xmlns="`+g.dialect(mainNamespace)+`" `))
		if bytes.HasPrefix(s.Source(), []byte("</sheetData")) { // so it is the default already
			rows = r.xml
		}
		head := dimensionEnd.ReplaceAll(data[:end], fmt.Append(nil, "${1}", last+len(g.leftovers)))
		g.put(g.setAsideSheet.part, string(slices.Concat(head, rows, data[end:])))
		return nil
	}
	return errors.New("the " + g.setAsideSheet.Name + " tab has no room left")
}
