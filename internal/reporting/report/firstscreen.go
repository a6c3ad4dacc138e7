package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// measureNames are the words for portfolio.RiskNames.
var measureNames = [len(portfolio.Risk{})]string{
	"Value", "Cash delta", "Cash gamma per 1%", "Vega per vol point", "Theta per day", "Rho per basis point",
}

// name gives a defined name to the cell that the last row is extended by next.
func (s *summary) name(name string) {
	s.Names = append(s.Names, xlsx.Name{Name: name, Row: len(s.rows), Column: len(s.rows[len(s.rows)-1])})
}

// definedNames are in every workbook, so that no formula loses its name. One that has no figure is #N/A.
var definedNames = slices.Concat([]string{"date", "status", "change", "var", "es"}, portfolio.RiskNames[:])

func (s *summary) tab() xlsx.Tab {
	for _, name := range definedNames {
		if !slices.ContainsFunc(s.Names, func(n xlsx.Name) bool { return n.Name == name }) {
			s.Names = append(s.Names, xlsx.Name{Name: name})
		}
	}
	t := s.page.tab()
	t.Widths[0], t.Widths[1] = min(t.Widths[0], firstWidth+6), min(t.Widths[1], otherWidth+8) // or long names push the figures off the screen
	return t
}

// attention lists the errors and warnings, those of the book as a whole first.
func (s *summary) attention() []portfolio.Listed {
	lines := slices.DeleteFunc(slices.Clone(s.listing), func(l portfolio.Listed) bool { return slices.Contains(s.footnotes, l.Fix) })
	rank := func(l portfolio.Listed) int {
		if slices.Contains(s.valuation.Problems[:min(len(s.valuation.Problems), 100)], l.Problem) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(lines, func(a, b portfolio.Listed) int { return cmp.Or(cmp.Compare(b.Severity, a.Severity), rank(a)-rank(b)) })
	return lines
}

func (s *summary) addTitle() {
	settings, listing := &s.valuation.Settings, s.listing
	s.Lines[0] = 2
	s.line(text("Valuation summary", xlsx.Title), plain(""), plain(""))
	s.name("status")
	if len(listing) == 0 {
		s.extend(text("Nothing to check", xlsx.Good))
	} else {
		s.extend(text("Needs attention", statusStyles[listing[0].Severity]))
		s.link(s.tabName(catalog.Errors), "A1", fmt.Sprintf(" %s on %s", literal.Count(len(listing), "line"), s.tabName(catalog.Errors)))
	}
	about := []string{s.book.File.Name, "the date is " + settings.DateOrigin(), string(settings.DayCount)}
	if clock := settings.Clock(); clock != "" {
		about = append(about, fmt.Sprintf("valued at %s, from %s", clock, settings.Origins[catalog.ValuationTime.Name]))
	}
	s.line(text(strings.Join(about, "; "), xlsx.Muted))
	s.line()
}

func percent(x float64) string { return strconv.FormatFloat(literal.Shift(x, 2), 'f', -1, 64) + "%" }

// addHeadlines has the date and the counts at the left, and beside them a row for each whole.
func (s *summary) addHeadlines() {
	v, counts := s.valuation, s.valuation.Counts()
	s.Lines[len(s.rows)] = 2
	s.row(text("Valuation date", xlsx.Bold))
	s.name("date")
	s.extend(day(v.Settings.ValuationDate, xlsx.Day))
	change, risk, unit := "Change", "Value at risk", ""
	if v.Previous != nil {
		change += " since " + v.Previous.Settings.ValuationDate.Format(time.DateOnly)
	}
	if v.History != nil {
		risk = "1-day VaR, " + percent(v.Settings.VaRConfidence)
	}
	if len(s.wholes) == 1 && s.wholes[0].Currency != "" {
		unit = " (" + s.wholes[0].Currency + ")"
	}
	s.extend(plain(""))
	for _, name := range slices.Concat([]string{measureNames[portfolio.Value], change, risk}, measureNames[1:]) {
		s.extend(text(name+unit, xlsx.HeaderWrapped))
	}
	for k, n := range [mostWholes]int{counts.Rows, counts.OK, counts.Warnings, counts.Errors} {
		label := text("Trades", xlsx.Bold)
		if k > 0 && n > 0 {
			label = text(statusNames[k-1], statusStyles[k-1])
		} else if k > 0 {
			label = plain(statusNames[k-1])
		}
		s.line(label, number(float64(n), xlsx.Integer))
		if k < len(s.wholes) {
			s.addFigures(&s.wholes[k])
		} else if k == 1 && len(s.wholes) == 1 {
			s.addCaptions(&s.wholes[0])
		}
	}
	s.line()
	if len(s.wholes) > 1 {
		s.rows[len(s.rows)-1] = []cell{plain(""), plain(""), plain(""), text(s.apartText(), xlsx.Muted)}
	}
}

func (s *summary) apartText() string {
	text := "Each currency is apart; for one total, set reporting_currency and give FX Rates. A shaded figure is incomplete."
	if more := len(s.wholes) - mostWholes; more > 0 {
		return fmt.Sprintf("And %d more below. %s", more, text)
	}
	return text
}

// A headline is one figure of the first screen.
type headline struct {
	name       string
	figure     float64 // NaN if there is none
	isComplete bool
	caption    string
}

// style keeps the cents of a small figure.
func (h *headline) style() xlsx.Style {
	complete, doubtful := xlsx.Headline, xlsx.HeadlineDoubtful
	if math.Abs(h.figure) < 100 {
		complete, doubtful = xlsx.AmountBold, xlsx.AmountDoubtful
	}
	if h.isComplete {
		return complete
	}
	return doubtful
}

func (s *summary) headlinesOf(w *whole) []headline {
	var all []headline
	for m, x := range w.Risk {
		all = append(all, headline{name: portfolio.RiskNames[m], figure: x, isComplete: w.Lacking[m]+w.strays == 0})
	}
	change := headline{name: "change", figure: math.NaN(), isComplete: true, caption: "needs --previous"}
	if c := w.change; c != nil {
		change = headline{name: "change", figure: c.Now - c.Was, isComplete: c.LeftOut == 0}
		if dealt := c.Causes[portfolio.New] + c.Causes[portfolio.Changed] + c.Causes[portfolio.Closed]; dealt != 0 { // which is no gain
			change.caption = "market: " + shortAmount(change.figure-dealt)
		}
		if c.LeftOut == len(s.valuation.Explained) {
			change.figure = math.NaN()
		}
	}
	risk := headline{name: "var", figure: math.NaN(), isComplete: true, caption: "needs a history"}
	if l := w.risk; l != nil {
		risk = headline{name: "var", figure: l.VaR, isComplete: l.Complete(), caption: "over " + literal.Count(len(l.PnL), "day")}
	}
	return slices.Insert(all, 1, change, risk)
}

func (s *summary) addFigures(w *whole) {
	currency := orNone(w.Currency)
	if len(s.wholes) == 1 {
		currency = ""
	}
	s.extend(text(currency, xlsx.MutedRight))
	for _, h := range s.headlinesOf(w) {
		style := h.style()
		if len(s.wholes) == 1 && !math.IsNaN(h.figure) {
			s.name(h.name)
		}
		s.ruler.column = len(s.rows[len(s.rows)-1])
		number(h.figure, style)(&s.ruler)
		s.extend(number(h.figure, style))
	}
}

func (s *summary) addCaptions(w *whole) {
	s.extend(plain(""))
	for _, h := range s.headlinesOf(w) {
		if !h.isComplete {
			h.caption = "incomplete"
		}
		s.extend(text(h.caption, xlsx.MutedRight))
	}
}

// addNotes has what needs attention and what was assumed, side by side. It reports whether it had room for all of the latter.
func (s *summary) addNotes() (isAllShown bool) {
	const rows, leftWidth, rightWidth, rightColumn = 6, 108, 96, 6
	var attention, assumed []note
	for _, l := range s.attention() {
		attention = append(attention, note{text: strings.TrimPrefix(l.TradeID+": "+l.String(), ": ")})
	}
	for _, a := range s.book.Assumed {
		assumed = append(assumed, note{label: literal.Count(a.Rows, "row"), text: a.Text})
	}
	left, _ := fitNotes(attention, rows, leftWidth, "on "+s.tabName(catalog.Errors))
	right, isAllShown := fitNotes(assumed, rows, rightWidth, "below")
	addRow := func(left cell, right ...cell) {
		s.line(slices.Concat([]cell{left}, slices.Repeat([]cell{plain("")}, rightColumn-2), right)...)
	}
	addRow(text("To check", xlsx.Heading), plain(""), text(catalog.AssumedHeading, xlsx.Heading))
	for k := range rows {
		addRow(plain(left[k].text), text(right[k].label, xlsx.MutedRight), plain(right[k].text))
	}
	return isAllShown
}

// A note is a text, or one line of it.
type note struct{ label, text string }

// fitNotes breaks as many notes as there is room for into just so many lines, and says where the rest are.
func fitNotes(notes []note, rows, width int, rest string) (lines []note, isAll bool) {
	if notes == nil {
		lines = []note{{text: "nothing"}}
	}
	for i, n := range notes {
		broken, room := breakLines(n.text, width), rows-len(lines)
		if i < len(notes)-1 {
			room--
		}
		if len(broken) > room && i > 0 {
			lines = append(lines, note{text: fmt.Sprintf("and %d more %s", len(notes)-i, rest)})
			return append(lines, make([]note, rows-len(lines))...), false
		}
		isAll = (isAll || i == 0) && len(broken) <= room
		for k, line := range broken[:min(len(broken), room)] {
			if k > 0 {
				n.label, line = "", "   "+line
			}
			lines = append(lines, note{label: n.label, text: line})
		}
	}
	return append(lines, make([]note, rows-len(lines))...), isAll || notes == nil
}
