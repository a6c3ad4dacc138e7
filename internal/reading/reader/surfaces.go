package reader

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// surfaces are a desk's marks, by name. One in a market file replaces the book's own whole.
type surfaces struct {
	byKey  map[string]*volSource
	all    []*volSource
	sheets []*volSheet
}

func (*surfaces) tab() *catalog.Tab { return catalog.Surfaces }
func (*surfaces) ages() bool        { return false } // a trade keeps its vol as time passes

func (s *surfaces) find(name string) *volSource {
	if found, ok := s.byKey[name]; ok || name == "" || len(s.all) == 0 {
		return found
	}
	return s.byKey[literal.NameKey(name)]
}

func (s *surfaces) read(in *inputs, _ []*table.Table) []portfolio.Problem {
	s.byKey = map[string]*volSource{}
	for _, layer := range in.layers {
		vols := layer.vols
		if stored := layer.byTab[catalog.Surfaces]; stored != nil {
			vols = []*volTable{{Table: stored, sheet: &volSheet{}}}
		}
		before := len(s.all)
		for _, t := range vols {
			s.readTable(&in.dates, t, before)
		}
	}
	return nil
}

// readTable adds the surfaces that no file before has. Those of its own file are all[before:].
func (s *surfaces) readTable(cal *calendar, t *volTable, before int) {
	if !slices.Contains(s.sheets, t.sheet) {
		s.sheets = append(s.sheets, t.sheet)
	}
	written, groups := groupRows(catalog.SurfaceName, t.Table)
	for _, own := range written {
		names := []string{own}
		if own == "" {
			names = t.names
		} else if len(written) == 1 && len(t.names) > 0 && s.find(t.names[len(t.names)-1]) == nil { // it goes by its tab's name too
			names = append(names, t.names[len(t.names)-1])
		}
		for _, name := range names {
			rows, source := groups[literal.NameKey(own)], s.find(name)
			if source == nil {
				source = t.readSurface(cal, name, rows)
				s.byKey[literal.NameKey(name)], s.byKey[name] = source, source
				s.all = append(s.all, source)
			} else if slices.Contains(s.all[before:], source) && source.first.Layout.Table != t.Table {
				source.complain(pricing.Error, "duplicate_row", "the vols at "+firstCell(rows[0]).String()+" have that name too; rename one of the two")
			}
			t.sheet.sources = append(t.sheet.sources, source)
		}
	}
}

func (t *volTable) readSurface(cal *calendar, name string, rows []table.Row) *volSource {
	s := &volSource{name: name, first: rows[0]}
	if t.refusal != "" {
		s.complain(pricing.Error, "unsupported", t.refusal)
		return s
	}
	labels := cellReader{calendar: cal}
	u, expiries, strikes := unitsOfMarks(rows), axis{}, axis{}
	for _, row := range rows {
		e := volEntry{value: row.Get(catalog.Vol), Quote: marking.Quote{Bid: math.NaN(), Ask: math.NaN(), Price: math.NaN()}}
		if !e.value.Filled() {
			continue
		}
		e.expiry = labels.need(catalog.Expiry, expiryFix, row)
		if e.expiry.Filled() {
			expiries.add(e.expiry, labels.instant(&e.expiry).years)
		}
		e.Strike, e.isRelative = u.strike(&labels, row)
		if label := strikeLabel(row); !table.IsAtTheMoney(label.Cell) {
			strikes.add(label, e.Strike)
		}
		r, quiet := cellReader{calendar: cal}, cellReader{calendar: cal}
		e.Vol = u.vol(&r, &e.value)
		e.problems, e.forward = r.problems, quiet.number(new(row.Get(catalog.Forward)), 0)
		s.add(e)
	}
	if t.isGrid {
		expiries.doubtOrder(&labels)
		strikes.doubtOrder(&labels)
	}
	s.problems = labels.worstFew()
	if len(s.entries) == 0 {
		s.complain(pricing.Error, "missing_value", "it has no vols; enter some")
	}
	if u.negatives > 1 {
		s.complain(pricing.Error, "invalid_value", "several of its vols are below 0, so they may be spreads over another; enter the vols themselves")
	}
	if t.wings != nil {
		s.complain(pricing.Warning, "unpriced_term", fieldName(t.wings)+" was not used, so it has no smile; head each column of vols by its strike alone")
	}
	if u.inPoints {
		s.facts |= volsInPoints
	}
	if t.isBare && slices.ContainsFunc(s.entries, func(e volEntry) bool { return !e.isRelative }) {
		s.facts |= labelsAreStrikes
	}
	return s
}

func (s *surfaces) entries() (entries []entry) {
	for _, source := range s.all {
		if source.isUsed {
			entries = append(entries, entry{name: source.name, row: source.first})
		}
	}
	return entries
}

const byMoneyness = "vol by moneyness"

// list has the surfaces that are in use. One that cannot be read gets a row that stands for that.
func (s *surfaces) list(*inputs) (items []MarketItem) {
	for _, source := range s.all {
		item := MarketItem{Tab: catalog.Surfaces.Name, Name: source.name, Item: catalog.Vol.Name}
		switch {
		case !source.isUsed:
		case portfolio.Worst(source.problems) == pricing.Error:
			item.Maturity, item.Value, item.Source = notAvailable, notAvailable, source.problems[0].Cell.String()
			items = append(items, item)
		default:
			for i := range source.entries {
				items = append(items, source.entries[i].markItem(item))
			}
		}
	}
	return items
}

func (e *volEntry) markItem(item MarketItem) MarketItem {
	item.Maturity, item.Source = e.maturity(), e.cell().String()
	item.Value, item.Strike = Figure{Number: e.Vol, IsNumber: true, Percent: true}, Figure{Number: e.Strike, IsNumber: true, Percent: e.isRelative}
	if e.isRelative {
		item.Item = byMoneyness
	}
	if math.IsNaN(e.Vol) {
		item.Value = notAvailable
	}
	return item
}

func (*surfaces) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(catalog.Surfaces)}
	for _, item := range items {
		row := []grid.Cell{item.name, item.maturity, item.strike, {}, item.value}
		if item.item.Text == byMoneyness {
			row[2], row[3] = row[3], row[2]
		}
		rows = append(rows, row)
	}
	return rows
}

// warnOfUnused finds each sheet of vols that no trade, model or row of Market names.
func (s *surfaces) warnOfUnused(in *inputs) (problems []portfolio.Problem) {
	named := map[*volSource]bool{}
	for _, name := range in.market.names {
		quiet := cellReader{calendar: &in.dates}
		named[s.find(quiet.get(catalog.Vol, in.market.find(name).rows...).Text)] = true
	}
	for _, sheet := range s.sheets {
		if !sheet.isPlain || len(sheet.sources) == 0 || slices.ContainsFunc(sheet.sources, func(v *volSource) bool { return v.isUsed || named[v] }) {
			continue
		}
		first := sheet.sources[0]
		fix := fmt.Sprintf("to price on it, enter %s as the vol in Market; or to fit a model to it, under fit_to in Models", first.name)
		if portfolio.Worst(first.problems) == pricing.Error {
			fix = first.problems[0].String()
		}
		problems = append(problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "tab_not_read", Cell: sheet.corner, Fix: sheet.subject + " is a grid or a list of vols that nothing uses; " + fix,
		})
	}
	return problems
}
