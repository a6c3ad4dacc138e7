package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Part is one table of a statement.
type Part struct {
	Title       string // empty if it has none
	First, Last int    // row numbers
	// Doubtful says that it lists options, and nothing shows that they are no further positions.
	Doubtful bool
}

// A purpose is what a part of a statement lists.
type purpose uint8

const (
	other    purpose = iota // no securities, or nothing that is held
	dealings                // trades, which the positions already count
	untitled                // securities, under a title that does not say
	holdings
)

// The patterns are for a title or a header as literal.Words gives it.
var (
	reportTitle = literal.NewPattern(`\b(?:performance|mark to market|change in|prior|profits?|realized|realised|information|net stock|` +
		`orders|order history|cash|dividends?|interest|fees?|transfers?|exercises|assignments|corporate actions|closed|statements?$)\b`)
	historyTitle  = literal.NewPattern(`\b(?:history|transactions?|activity|executions|fills)\b`)
	tradesTitle   = literal.NewPattern(`\b(?:trades|trnt)\b`)
	holdingsTitle = literal.NewPattern(`\b(?:positions?|holdings?|portfolio|post)\b`)
	dealingHeader = literal.NewPattern(`\b(?:trade (?:date|id)|transaction\w*|commissions?|exec time|date time|settle\w* date|buy sell)\b`)
)

// A part is a Part as it is being judged.
type part struct {
	section
	title      string
	isTagged   bool // each of its rows says whether it is a Header or Data
	isLabelled bool // each of its rows starts with its title
	purpose    purpose
	isCertain  bool // its title settles its purpose
	hasSymbols bool
	hasOptions bool
}

// statement returns the sections that hold the positions, if the tab is a statement of several
// tables: to read its trades or its reports as well would count a position twice. It returns
// nil for tables that are merely stacked, which are all read.
func (t *Table) statement(f finder) []section {
	parts := f.parts()
	if len(parts) < 2 {
		return nil
	}
	isStatement, best := false, other
	for i := range parts {
		p := &parts[i]
		p.judge(f, t.layoutOf(&p.section, f.words))
		isStatement = isStatement || p.isTagged || p.hasSymbols || (p.isCertain && p.purpose == dealings)
		best = max(best, p.purpose)
	}
	if !isStatement || best == other || !slices.ContainsFunc(parts, func(p part) bool { return p.hasOptions || p.isTagged }) {
		return nil
	}
	var taken []section
	var firstTitle string
	for _, p := range parts {
		isTaken := p.purpose == best || (p.purpose == untitled && !p.isTagged)
		if best == dealings && taken != nil { // two lists of dealings are two views of the same
			isTaken = isTaken && p.title == firstTitle
		}
		if isTaken {
			firstTitle = p.title
			taken = append(taken, p.section)
			continue
		}
		t.LeftOut = append(t.LeftOut, Part{
			Title: p.title, First: f.Rows[p.first].Number, Last: f.Rows[p.end-1].Number, Doubtful: p.hasOptions && !p.isCertain && !p.isTagged,
		})
	}
	return taken
}

func (p *part) judge(f finder, l *Layout) {
	title := literal.Words(p.title)
	p.hasSymbols = l.Has(catalog.Symbol)
	p.hasOptions = p.hasSymbols || l.Has(catalog.OptionType, catalog.Strike)
	for i := l.from; i < l.to && !p.hasOptions; i++ {
		p.hasOptions = f.hasSymbol(i)
	}
	listsSecurities := l.Has(catalog.Symbol, catalog.OptionType, catalog.Strike, catalog.Product) || (l.HasTickers() && l.HasSize())
	switch {
	case !listsSecurities:
		p.isCertain = reportTitle.MatchString(title)
	case reportTitle.MatchString(title) && (p.isTagged || !l.HasSize() || !holdingsTitle.MatchString(title)):
		p.isCertain = p.isTagged || !l.HasSize() || strings.Contains(title, "order")
	case holdingsTitle.MatchString(title) && !historyTitle.MatchString(title):
		p.purpose, p.isCertain = holdings, true
	case historyTitle.MatchString(title):
		p.purpose, p.isCertain = dealings, true
	case tradesTitle.MatchString(title), l.IsExport && !l.Has(catalog.MarketValue) && l.ListsTrades:
		p.purpose, p.isCertain = dealings, p.isLabelled
	default:
		p.purpose = untitled
	}
}

// parts splits the tab at every row that heads a table, of whatever kind.
func (f finder) parts() (parts []part) {
	for i := range f.Rows {
		p, ok := f.partAt(i)
		if !ok {
			continue
		}
		if last := len(parts) - 1; last >= 0 {
			above := &parts[last]
			if maps.Equal(above.texts, p.texts) && (p.title == above.title || p.title == "") {
				above.repeats[i] = true
				continue
			}
			above.end = i
			if !p.isTagged && !p.isLabelled && p.title != "" {
				above.end = i - 1
			}
		}
		parts = append(parts, p)
	}
	return parts
}

// partAt returns the part that row i heads, if it heads one.
func (f finder) partAt(i int) (p part, ok bool) {
	row := &f.Rows[i]
	for tag := range 2 {
		if text := f.At(row, tag).Text; len(text) == len("header") && strings.EqualFold(text, "header") {
			p.isTagged, p.title = true, f.At(row, 1-tag).String()
		}
	}
	hasTitle := i > 0 && len(f.Rows[i-1].Entries) == 1
	afterBreak := i == 0 || hasTitle || f.Rows[i-1].Number < row.Number-1
	isWords := f.numbers(i, 1) == 0 || (afterBreak && f.mayBeHeader(i))
	if !p.isTagged && (len(row.Entries) < 2 || !isWords || f.hasSymbol(i)) {
		return p, false
	}
	p.section = section{heading: f.scored(heading{first: i, last: i, texts: f.texts(i)}), end: len(f.Rows), repeats: map[int]bool{}}
	if p.isTagged {
		return p, true
	}
	if hasTitle {
		p.title = f.Cell(&f.Rows[i-1].Entries[0]).String()
	}
	if label := f.At(row, 0); label.Kind == grid.Text && i+1 < len(f.Rows) && f.At(&f.Rows[i+1], 0) == label {
		p.title, p.isLabelled = label.String(), true
	}
	known := 0
	for _, text := range p.texts {
		if f.words.knows(text) || f.words.guessed(text) != nil {
			known++
		}
	}
	isFamiliar := p.score >= 2 || (known >= 2 && len(p.texts) >= 3) || (known >= 1 && len(p.texts) >= 4 && f.numbers(i, 1) == 0)
	return p, p.score >= 3 || (afterBreak && isFamiliar)
}
