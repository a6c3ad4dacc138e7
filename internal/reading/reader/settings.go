package reader

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

func (*calendar) tab() *catalog.Tab { return catalog.Settings }
func (*calendar) entries() []entry  { return nil }
func (*calendar) ages() bool        { return false }

func (cal *calendar) list(*inputs) []MarketItem {
	s := &cal.settings
	items := []MarketItem{{Tab: catalog.Settings.Name, Item: catalog.ValuationDate.Name, Value: Figure{Date: s.ValuationDate},
		Source: s.DateOrigin()}}
	if name := catalog.ValuationTime.Name; s.ValuationTime != nil {
		items = append(items, MarketItem{Tab: catalog.Settings.Name, Item: name, Value: Figure{Text: s.Clock()}, Source: "from " + s.Origins[name]})
	}
	if name := catalog.ReportingCurrency.Name; s.Origins[name] == currencyFlag || strings.Contains(s.Origins[name], catalog.MarketUsed) {
		items = append(items, MarketItem{Tab: catalog.Settings.Name, Item: name, Value: Figure{Text: s.ReportingCurrency}, Source: "from " + currencyFlag})
	}
	return items
}

const currencyFlag = "--currency"

func (*calendar) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{{textCell("setting"), textCell("value")}}
	for _, item := range items {
		rows = append(rows, []grid.Cell{item.item, item.value})
	}
	return rows
}

// read settles each setting: a flag, then the tabs in order, then the default. It returns
// the problems of the book as a whole. Those of the date and the day count go to the
// trades that depend on them as well.
func (cal *calendar) read(in *inputs, tabs []*table.Table) []portfolio.Problem {
	o := &in.options
	s := &cal.settings
	*s = portfolio.Settings{ValuationDate: o.Today, DayCount: portfolio.Act365, Method: pricing.Auto, Origins: map[string]string{}}
	flag := func(c *catalog.Column, name string, given bool) bool {
		if given {
			s.Origins[c.Name] = name
		}
		return given
	}
	if flag(catalog.ValuationDate, "--date", !o.Date.IsZero()) {
		s.ValuationDate = o.Date
	}
	clock, isTime := literal.ParseClock(o.Time)
	if flag(catalog.ValuationTime, "--time", isTime) {
		s.ValuationTime = &clock
	}
	if flag(catalog.ReportingCurrency, currencyFlag, o.Currency != "") {
		s.ReportingCurrency = currencyCode(o.Currency)
	}
	if flag(catalog.Method, "--method", o.Method != "") {
		s.Method = o.Method
	}
	if flag(catalog.Tolerance, "--tolerance", o.Tolerance != 0) {
		s.Tolerance = o.Tolerance
	}
	if flag(catalog.CrossCheck, "--cross-check", o.CrossCheck != nil) {
		s.CrossCheck = *o.CrossCheck
	}
	var problems []portfolio.Problem
	if o.Tolerance != 0 {
		problems = portfolio.CheckTolerance(o.Tolerance)
	}
	for _, t := range tabs {
		problems = append(problems, cal.readSettingsTab(t)...)
	}
	return append(problems, cal.passedOver(tabs)...)
}

// reportingSettings go with tables that a market file gives, and so are apt to be put there.
var reportingSettings = []*catalog.Column{catalog.ReportingCurrency, catalog.VaRWindow, catalog.VaRConfidence, catalog.ESConfidence}

// passedOver warns of those of them that only a market file has.
func (cal *calendar) passedOver(tabs []*table.Table) []portfolio.Problem {
	var r cellReader
	for _, t := range tabs {
		for _, row := range t.Rows {
			v := row.Value(row.Layout.Fields[0])
			if c := v.Field.Column; t.File != "" && v.Filled() && slices.Contains(reportingSettings, c) && cal.settings.Origins[c.Name] == "" {
				r.report(pricing.Warning, "unused_value", &v, "it was not used, as a market file sets only the date and the time; "+
					"enter it in the book's Settings")
			}
		}
	}
	return r.problems
}

// readSettingsTab takes the settings that are still open. A market file gives only the date and the time, and
// Market Used what the flags gave.
func (cal *calendar) readSettingsTab(t *table.Table) (problems []portfolio.Problem) {
	s := &cal.settings
	hadDate := s.Origins[catalog.ValuationDate.Name] != ""
	taken := map[*catalog.Column]table.Value{}
	for _, row := range t.Rows {
		r := cellReader{calendar: cal}
		v := row.Value(row.Layout.Fields[0])
		c := v.Field.Column
		if meant := cmp.Or(c, v.Field.Suspect); t.File != "" && t.File != catalog.MarketUsed && meant != catalog.ValuationDate && meant != catalog.ValuationTime {
			continue
		}
		switch first, repeated := taken[c]; {
		case c == nil:
			c = v.Field.Suspect
			r.unknownSetting(&v)
		case !v.Filled():
		case repeated && first.Cell != v.Cell:
			r.report(pricing.Error, "duplicate_row", &v, "it is also set in "+s.Origins[c.Name]+"; delete one of the two")
		case s.Origins[c.Name] == "":
			r.readSetting(&v)
			if !r.failed("") {
				taken[c], s.Origins[c.Name] = v, cellAt(row, v.Field.Index).String()
			}
		case t.File != "" && c == catalog.ValuationDate && hadDate && s.Origins[c.Name] != "--date":
			if term, _ := v.Term(); !term.Date.IsZero() && !term.Date.Equal(s.ValuationDate) {
				r.report(pricing.Warning, "other_date", &v,
					"another market file's date was used, from "+s.Origins[c.Name]+"; check that this file is not old")
			}
		}
		if (c == catalog.ValuationDate && !hadDate) || c == catalog.DayCount || c == catalog.ValuationTime {
			cal.dateProblems = append(cal.dateProblems, r.problems...)
		}
		problems = append(problems, asWarnings(r.problems)...)
	}
	return problems
}

func (r *cellReader) unknownSetting(v *table.Value) {
	var names []string
	for _, c := range catalog.Settings.Columns {
		names = append(names, c.Name)
	}
	fix := "this is no setting, so it was not used; the settings are " + strings.Join(names, ", ")
	if v.Field.Suspect != nil {
		fix = "this is no setting, so it was not used; did you mean " + v.Field.Suspect.Name + "?"
	}
	r.report(pricing.Warning, "unknown_setting", v, fix)
}

// readSetting leaves a setting as it is if its value is faulty.
func (r *cellReader) readSetting(v *table.Value) {
	s := &r.settings
	switch v.Field.Column {
	case catalog.ValuationDate:
		if strings.EqualFold(v.String(), "today") {
			return
		}
		term, fault := v.Term()
		if term.Date.IsZero() && (fault == nil || fault.Code == "not_a_date") {
			fault = &table.Fault{Code: "not_a_date", Fix: "enter a date such as 2027-12-17, or clear the cell for today"}
		}
		if r.accept(v, fault) {
			s.ValuationDate = term.Date
		}
	case catalog.ValuationTime:
		if clock, fault := v.Clock(); r.accept(v, fault) {
			s.ValuationTime = &clock
		}
	case catalog.Calendar: // which can be looked up once Holidays is read
		r.bookDays.cell = *v
	case catalog.DayCount:
		if choice := r.choice(v); choice != "" {
			s.DayCount = portfolio.DayCount(choice)
		}
	case catalog.Method:
		if choice := r.choice(v); choice != "" {
			s.Method = pricing.Method(choice)
		}
	case catalog.DividendModel:
		s.DividendModel = pricing.DividendModel(r.choice(v))
	case catalog.VolDynamics:
		s.VolDynamics = pricing.Dynamics(r.choice(v))
	case catalog.ReportingCurrency:
		if fix := CheckCurrency(v.String()); fix != "" {
			r.report(pricing.Error, "invalid_value", v, fix)
		} else {
			s.ReportingCurrency = currencyCode(v.String())
		}
	case catalog.VaRWindow:
		s.VaRWindow = r.window(v)
	case catalog.VaRConfidence:
		s.VaRConfidence = r.confidence(v)
	case catalog.ESConfidence:
		s.ESConfidence = r.confidence(v)
	case catalog.Tolerance:
		s.Tolerance = r.tolerance(v)
	case catalog.CrossCheck:
		s.CrossCheck = r.choice(v) == "yes"
	case catalog.Converge:
		for id := range strings.FieldsFuncSeq(r.label(v), func(c rune) bool { return c == ';' || c == ',' || c == '\n' }) {
			id = strings.TrimSpace(id)
			if id != "" {
				s.Convergence = append(s.Convergence, id)
			}
		}
	}
}

// tolerance returns 0, the default, for a cell that is empty or faulty.
func (r *cellReader) tolerance(v *table.Value) float64 {
	x := r.number(v, 0)
	if math.IsNaN(x) {
		return 0
	}
	problems := portfolio.CheckTolerance(x)
	for _, p := range problems {
		r.report(p.Severity, p.Code, v, p.Fix)
	}
	if portfolio.Worst(problems) == pricing.Error {
		return 0
	}
	return x
}

// window returns 0, the default, for a cell that is faulty.
func (r *cellReader) window(v *table.Value) int {
	if x := r.number(v, 0); x >= 1 && x <= 100_000 && x == math.Trunc(x) {
		return int(x)
	}
	r.report(pricing.Error, "invalid_value", v, "the default was used; enter a whole number of days, such as 250")
	return 0
}

// confidence takes 99 for 99%, and returns 0, the default, for a cell that is faulty.
func (r *cellReader) confidence(v *table.Value) float64 {
	x := r.number(v, 0)
	if x >= 50 {
		x = literal.Shift(x, -2)
	}
	if x >= 0.5 && x < 1 {
		return x
	}
	r.report(pricing.Error, "invalid_value", v, "the default was used; enter at least 50% and under 100%, such as 99%")
	return 0
}
