package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/holidays"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// calendars are those of the Holidays tabs. The rows of every file count.
type calendars struct {
	byKey map[string]*listedCalendar // by calendarKey
	names []string
}

type listedCalendar struct {
	days     []time.Time // zero for a row that cannot be read
	rows     []table.Row
	problems []portfolio.Problem
}

// businessDays are what a calendar cell names.
type businessDays struct {
	*holidays.Calendar // nil if the cell is empty, or has problems
	cell               table.Value
	problems           []portfolio.Problem // errors, for a trade that needs them
}

func (*calendars) tab() *catalog.Tab { return catalog.Holidays }
func (*calendars) ages() bool        { return false }

func builtIn(name string) *holidays.Market {
	isIt := func(known string) bool { return literal.Key(known) == literal.Key(name) }
	for i := range holidays.Markets {
		if m := &holidays.Markets[i]; isIt(m.Name) || slices.ContainsFunc(m.Aliases, isIt) {
			return m
		}
	}
	return nil
}

// calendarKey is the same for London and UK.
func calendarKey(name string) string {
	if m := builtIn(name); m != nil {
		name = m.Name
	}
	return literal.NameKey(name)
}

func (c *calendars) read(in *inputs, tables []*table.Table) (problems []portfolio.Problem) {
	c.byKey = map[string]*listedCalendar{}
	for _, t := range tables {
		names, groups := groupRows(catalog.Calendar, t)
		for _, name := range names {
			if c.byKey[calendarKey(name)] == nil {
				c.byKey[calendarKey(name)] = &listedCalendar{}
				c.names = append(c.names, name)
			}
			c.byKey[calendarKey(name)].add(&in.dates, groups[literal.NameKey(name)])
		}
	}
	book := &in.dates.bookDays
	if book.cell.Filled() {
		*book = c.named(&book.cell)
		portfolio.SetCalendar(&in.dates.settings, book.cell.String(), book.Calendar)
	}
	return asWarnings(book.problems)
}

func asWarnings(problems []portfolio.Problem) []portfolio.Problem {
	problems = slices.Clone(problems)
	for i := range problems {
		problems[i].Severity = min(problems[i].Severity, pricing.Warning)
	}
	return problems
}

func (c *listedCalendar) add(cal *calendar, rows []table.Row) {
	r := cellReader{calendar: cal, problems: c.problems}
	for _, row := range rows {
		if v := row.Get(catalog.Day); v.Filled() {
			c.days = append(c.days, r.fullDate(&v))
			c.rows = append(c.rows, row)
		}
	}
	c.problems = r.worstFew()
}

var calendarJoins = literal.NewPattern(`(?i)[+,;&/]| and `)

// named joins the calendars that a cell names.
func (c *calendars) named(v *table.Value) businessDays {
	var r cellReader
	var parts []*holidays.Calendar
	names := []string{r.label(v)}
	if c.byKey[calendarKey(names[0])] == nil {
		names = calendarJoins.Split(names[0], -1)
	}
	for _, name := range names {
		market, listed := builtIn(name), c.byKey[calendarKey(name)]
		if market != nil {
			parts = append(parts, market.Calendar())
		}
		if listed != nil {
			parts = append(parts, holidays.Of(listed.days...))
			r.problems = append(r.problems, listed.problems...)
		}
		if market == nil && listed == nil {
			r.report(pricing.Error, "unknown_calendar", v, c.fixFor(strings.TrimSpace(name)))
		}
	}
	days := businessDays{cell: *v, problems: r.problems}
	if !r.failed("") {
		days.Calendar = holidays.Join(parts...)
	}
	return days
}

func (c *calendars) fixFor(name string) string {
	var known []string
	for _, m := range holidays.Markets {
		known = append(known, m.Name)
	}
	return literal.DidYouMean(name, slices.Concat(known, c.names),
		"enter "+strings.Join(known, ", ")+", or a name on a Holidays tab with the columns calendar and date")
}

func (c *calendars) entries() (entries []entry) {
	for _, name := range c.names {
		if rows := c.byKey[calendarKey(name)].rows; rows != nil {
			entries = append(entries, entry{name: name, row: rows[0]})
		}
	}
	return entries
}

// list leaves out the book's own rows, which count beside any market file's.
func (c *calendars) list(*inputs) (items []MarketItem) {
	for _, name := range c.names {
		for _, row := range c.byKey[calendarKey(name)].rows {
			if v := row.Get(catalog.Day); isFromMarketFile(row) {
				items = append(items, itemOf(catalog.Holidays, name, &v))
			}
		}
	}
	return items
}

func (*calendars) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(catalog.Holidays)}
	for _, item := range items {
		rows = append(rows, []grid.Cell{item.name, item.value})
	}
	return rows
}

// unreadHolidays finds a tab of that name that was not used, though some trade counts business days with no calendar.
func (t *tables) unreadHolidays(l *ledger) []portfolio.Problem {
	i := slices.IndexFunc(t.others, func(c *candidate) bool { return catalog.Holidays.Is(c.Name) })
	if i < 0 || l.any&noCalendar == 0 {
		return nil
	}
	return []portfolio.Problem{{
		Severity: pricing.Warning, Code: "tab_not_read", Cell: portfolio.Cell{Tab: t.others[i].Name, Row: 1},
		Fix: fmt.Sprintf("tab %q was not used, so business days are Monday to Friday; give it the columns calendar and date, "+
			"and enter that calendar in Settings, Market or the trade", t.others[i].Name),
	}}
}

// days are the trade's own, or else the book's.
func (r *cellReader) days() *businessDays {
	if r.ownDays.cell.Filled() {
		return &r.ownDays
	}
	return &r.bookDays
}

// needDays is for what cannot be done without business days. With no calendar they are Monday to Friday.
func (r *cellReader) needDays() *holidays.Calendar {
	for _, p := range r.days().problems {
		r.add(p)
	}
	return cmp.Or(r.days().Calendar, &holidays.Calendar{})
}

// readCalendar takes the trade's, or else its underlying's.
func (r *tradeReader) readCalendar() {
	if v := r.take(catalog.Calendar, r.sources...); v.Filled() {
		key := calendarCell{v.Cell, v.Field}
		r.ownDays = r.namedDays[key]
		if r.ownDays.Calendar == nil {
			r.ownDays = r.calendars.named(v)
			r.namedDays[key] = r.ownDays
		}
		r.ownDays.cell = *v
	}
	if r.settings.DayCount == portfolio.Bus252 {
		r.countDays()
	}
}

type calendarCell struct {
	grid.Cell
	field *table.Field
}

// countDays is needDays, and notes if there is no calendar.
func (r *tradeReader) countDays() *holidays.Calendar {
	if !r.days().cell.Filled() {
		r.facts |= noCalendar
	}
	return r.needDays()
}

// doubtCalendar warns of a name that is unknown, though the price could do without it. Under another
// header than ours, it may be no calendar at all.
func (r *tradeReader) doubtCalendar() {
	if r.ownDays.problems != nil && !r.failed("") && isOurs(&r.ownDays.cell) {
		r.problems = append(r.problems, asWarnings(r.ownDays.problems)...)
	}
}

// isOurs reports whether a cell's header is its column's very name, or has been mapped to it.
func isOurs(v *table.Value) bool {
	return v.Field.Ground == table.ByMapping || v.Field.Header == v.Field.Column.Name
}
