package reader

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A volTable is a list or a grid of vols.
type volTable struct {
	*table.Table
	sheet   *volSheet
	names   []string // of the surface in its rows that name none
	refusal string   // why it cannot be used
	isGrid  bool
	isBare  bool         // nothing says whether its labels are strikes
	wings   *table.Field // an unused column of a term structure that may be its smile
}

// A volSheet is a tab or a file that holds surfaces.
type volSheet struct {
	subject string
	corner  portfolio.Cell
	isPlain bool // it is plainly vols, and no other work of the analyst's
	sources []*volSource
}

// findVols takes every sheet that holds surfaces and, in a market file, every chain.
func (t *tables) findVols() error {
	if t.file == "" && t.workbook.Text != nil {
		return nil
	}
	for _, c := range slices.Concat(t.named, t.others) {
		isQuotes := t.workbook.Text == nil && catalog.Quotes.Is(c.Name)
		if slices.Contains(t.named, c) && !isQuotes {
			continue
		}
		head := table.Source{Grid: t.head(c), File: t.file, Name: t.titleOf(c), Mapping: t.mapping}
		var take func(*candidate, table.Source)
		tab := catalog.Surfaces
		switch mayBeChain := isQuotes || (t.file != "" && !c.Hidden); {
		case table.Blocks(head) != nil:
			take = t.takeBlocks
		case !isQuotes && t.isVolList(head):
			take = t.takeVolList
		case mayBeChain && holdsChain(head, isQuotes):
			take, tab = t.takeChain, catalog.Quotes
		default:
			continue
		}
		source, err := t.withdraw(c, tab)
		if err != nil {
			return err
		}
		take(c, source)
	}
	return nil
}

// ownName is that of a sheet, or of a text file less its extension.
func (t *tables) ownName(c *candidate) string {
	if t.workbook.Text == nil {
		return c.Name
	}
	return strings.TrimSuffix(filepath.Base(t.file), filepath.Ext(t.file))
}

func (t *tables) newVolSheet(c *candidate, corner table.Place) *volSheet {
	s := &volSheet{subject: fmt.Sprintf("tab %q", c.Name), corner: portfolio.Cell{File: t.file, Tab: c.Name, Row: corner.Row, Column: corner.Column}}
	if t.workbook.Text != nil {
		s.subject, s.corner.Tab = "the market file "+t.file, catalog.Surfaces.Name
	}
	s.isPlain = !c.Hidden && (t.file != "" || namesVols.MatchString(c.Name) || catalog.Quotes.Is(c.Name))
	return s
}

var notOfSurfaces = []*catalog.Column{catalog.OptionType, catalog.Product, catalog.Quantity, catalog.Spot, catalog.Rate, catalog.TradeID}

// isVolList is false of a market file's list by name or underlying, which is Quotes.
func (t *tables) isVolList(head table.Source) bool {
	found := table.Find(head, catalog.Surfaces)
	if found == nil || len(found.Rows) == 0 || !found.Layouts[0].Has(catalog.Expiry) || !found.Layouts[0].Has(catalog.Vol) {
		return false
	}
	l := found.Layouts[0]
	if catalog.Surfaces.Is(head.Name) || (l.Has(catalog.SurfaceName) && l.Of(catalog.SurfaceName)[0].Ground == table.ByName) {
		return true
	}
	isOther := func(f *table.Field) bool {
		c := table.ColumnNamed(catalog.Quotes, f.Header)
		return c == catalog.Bid || c == catalog.MarketPrice || slices.Contains(notOfSurfaces, table.ColumnNamed(catalog.Trades, f.Header))
	}
	trades := table.Find(head, catalog.Trades)
	if slices.ContainsFunc(l.Fields, isOther) || (trades != nil && trades.Layouts[0].Has(catalog.OptionType, catalog.Quantity, catalog.Spot)) {
		return false
	}
	names, _ := groupRows(catalog.SurfaceName, found)
	return len(names) < len(found.Rows) && (t.file == "" || !l.Has(catalog.Strike) || !l.Has(catalog.SurfaceName))
}

var refusals = map[table.Measure]string{
	table.Deltas:      "a grid by delta is not read, as desks count deltas in several ways; give the vols by strike, or by strike over spot",
	table.OverForward: "moneyness is read as the strike over the spot, and this is another kind; give the vols by that, or by strike",
}

var (
	namesWings      = literal.NewPattern(`\d|\b(?:skew|puts?|calls?|rr|bf|fly|wings?)\b`)
	namesOtherTable = literal.NewPattern(`(?i)vega|delta|gamma|theta|p&?n?l|ladder|limit|price|premium|rate|prob|closed|hist|volume`)
)

func (t *tables) takeVolList(c *candidate, source table.Source) {
	found := table.Find(source, catalog.Surfaces)
	if found == nil {
		return
	}
	l := found.Layouts[0]
	v := &volTable{Table: found, sheet: t.newVolSheet(c, table.Place{Row: l.HeaderRow, Column: l.Fields[0].Index}), names: []string{t.ownName(c)}}
	_, unused := l.Headers()
	v.sheet.isPlain = v.sheet.isPlain || (mayBeVols(c, "") && l.Has(catalog.Strike, catalog.Moneyness) && unused == nil)
	for _, field := range l.Fields {
		isTermStructure := !l.Has(catalog.Strike, catalog.Moneyness)
		if field.Column == catalog.Moneyness || field.Column == catalog.Strike || isTermStructure {
			v.refusal = cmp.Or(v.refusal, refusals[table.MeasureOf(field.Header)])
		}
		if field.Says(table.NormalVol) {
			v.refusal = cmp.Or(v.refusal, "a surface of normal vols is not read; give lognormal vols, or a normal_vol for each trade")
		}
		if isTermStructure && field.Column == nil && l.IsNumeric(field) && namesWings.MatchString(literal.Words(field.Header)) {
			v.wings = field
		}
	}
	t.vols = append(t.vols, v)
}

// mayBeVols is false of a sheet that is hidden, or says that it is something else.
func mayBeVols(c *candidate, caption string) bool {
	return !c.Hidden && !namesOtherTable.MatchString(c.Name+" "+caption)
}

func (t *tables) takeBlocks(c *candidate, source table.Source) {
	blocks := table.Blocks(source)
	if blocks == nil {
		return
	}
	sheet := t.newVolSheet(c, blocks[0].Corner)
	for _, b := range blocks {
		found := table.Find(b.Source, catalog.Surfaces)
		if found == nil { // the Columns tab has taken its headers for something else
			continue
		}
		v := &volTable{Table: found, sheet: sheet, names: b.Titles, refusal: refusals[b.Measure], isGrid: true, isBare: b.Measure == table.Unsaid}
		if len(blocks) == 1 && catalog.Surfaces.Is(c.Name) {
			v.names = append(v.names, t.ownName(c))
		} else if len(blocks) == 1 || v.names == nil {
			v.names = slices.Insert(v.names, 0, t.ownName(c))
		}
		sheet.isPlain = sheet.isPlain || (mayBeVols(c, b.Caption) && (namesVols.MatchString(b.Caption) || b.LooksLikeVols()))
		t.vols = append(t.vols, v)
	}
}

// holdsChain is true of a two-sided chain and, unless the tab would be found by its name anyway, of a list of
// quotes with no name.
func holdsChain(head table.Source, isNamed bool) bool {
	if _, isTwoSided := table.UnfoldChain(head); isTwoSided || isNamed {
		return isTwoSided
	}
	found := table.Find(head, catalog.Quotes)
	if found == nil || found.Layouts[0].Has(catalog.Name) || !hasMarks(found.Layouts[0], catalog.Quotes.Marks[1:]) {
		return false
	}
	l := found.Layouts[0]
	isHeld := func(f *table.Field) bool { return table.ColumnNamed(catalog.Trades, f.Header) == catalog.Quantity }
	return !slices.ContainsFunc(l.Fields, isHeld) && (l.Has(catalog.Strike) || l.HasOptionSymbols())
}

func (t *tables) takeChain(_ *candidate, source table.Source) {
	if list, isTwoSided := table.UnfoldChain(source); isTwoSided {
		source = list
	}
	if found := table.Find(source, catalog.Quotes); found != nil {
		t.chains = append(t.chains, found)
	}
}
