package reader

import (
	"cmp"
	"errors"
	"fmt"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

const tradesHeaderFix = "give the trades a header row with option_type, strike and expiry, or with symbol; " +
	"or say what your headers mean on a Columns tab; or start from 'deskpricer template portfolio'"

// diagnosis names the shape of a tab that is not the table it should be, or else says what
// was made of its headers.
func diagnosis(source table.Source, tab *catalog.Tab) string {
	if shape := table.ShapeOf(source.Grid); shape != table.Shapeless {
		return shape.String()
	}
	text, _ := table.Describe(source, tab)
	return text
}

func errNoTradesOn(source table.Source, isText bool) error {
	place := fmt.Sprintf(" on tab %q", source.Name)
	if isText {
		place = ""
	}
	text, _ := table.Describe(source, catalog.Trades)
	if shape := table.ShapeOf(source.Grid); shape != table.Shapeless && shape != table.Shares { // which may be options in an unknown form
		return fmt.Errorf("no table of trades found%s: %s (%s)", place, shape, text)
	}
	return fmt.Errorf("no table of trades found%s: %s; %s", place, text, tradesHeaderFix)
}

// nearest returns the top of the unused sheet that comes nearest to being a tab.
func (t *tables) nearest(tab *catalog.Tab) (best table.Source) {
	best.Grid = &grid.Grid{}
	most := -1
	for _, c := range t.others {
		source := table.Source{Grid: t.head(c), Name: c.Name, Mapping: t.mapping}
		_, known := table.Describe(source, tab)
		if table.ShapeOf(source.Grid) != table.Shapeless {
			known++
		}
		if known > most {
			best, most = source, known
		}
	}
	return best
}

func (t *tables) errNoTrades() error {
	if len(t.others) > 0 {
		return errNoTradesOn(t.nearest(catalog.Trades), t.workbook.Text != nil)
	}
	var found []string
	for _, tab := range catalog.Inputs {
		if t.byTab[tab] != nil {
			found = append(found, tab.Name)
		}
	}
	if found == nil {
		return errors.New("no table of trades found; " + tradesHeaderFix)
	}
	return fmt.Errorf("no table of trades found, only %s; if it is a market file, give it to --market; if not, %s", literal.SomeOf(found),
		tradesHeaderFix)
}

func (t *tables) errNoMarket() error {
	why := ""
	if len(t.problems) > 0 {
		why = ": " + t.problems[0].Fix
	} else if len(t.others) > 0 {
		why = ": " + diagnosis(t.nearest(catalog.Market), catalog.Market)
	}
	return fmt.Errorf("it has no Market, Models, Curves, Dividends, Surfaces, Quotes, FX Rates or History%s; "+
		"give it the headers underlying, spot, rate, dividend and vol (or pair and rate), or start from 'deskpricer template market'", why)
}

var (
	namesVols      = literal.NewPattern(`(?i)vol|surface|smile|skew|\biv\b|chain`)
	namesLog       = literal.NewPattern(`(?i)\b(?:log|journal|history)\b`)
	namesDividends = literal.NewPattern(`(?i)div`)
)

// warnOfUnreadShapes names each unused sheet that holds shares or spreads, or what a price should rest on:
// vols or dividends. In a book, where those may be the analyst's own work, its name must say so
// too. It reports whether there were any of the latter.
func (t *tables) warnOfUnreadShapes() (found bool) {
	for _, c := range t.others {
		if c.Hidden {
			continue
		}
		shape := table.ShapeOf(t.head(c))
		subject, cell := fmt.Sprintf("tab %q", c.Name), portfolio.Cell{File: t.file, Tab: c.Name, Row: 1}
		if t.workbook.Text != nil {
			subject, cell = "the market file "+t.file, portfolio.Cell{}
		}
		if catalog.Dividends.Is(c.Name) || (shape == table.CashDividends && (t.file != "" || namesDividends.MatchString(c.Name))) {
			source, _ := t.workbook.Source(c.Sheet)
			source.Grid = cmp.Or(source.Grid, t.head(c)) // which could be read
			t.dividends = append(t.dividends, newDividendList(source, subject))
		}
		isMarket := (shape == table.VolGrid || shape == table.VolList || shape == table.Chain || shape == table.CashDividends) &&
			(t.file != "" || namesVols.MatchString(c.Name) || namesDividends.MatchString(c.Name))
		if !isMarket && ((shape != table.Shares && shape != table.Spreads) || t.file != "" || namesLog.MatchString(c.Name)) {
			continue
		}
		t.warn("tab_not_read", cell, subject+" was not used: "+shape.String())
		found = found || isMarket
	}
	return found
}
