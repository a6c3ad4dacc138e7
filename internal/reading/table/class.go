package table

import (
	"slices"
	"strings"
	"unicode"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

type rowClass uint8

const (
	blank rowClass = iota
	aside          // a total, a title or a note
	cash
	data
)

var (
	totalLabel = literal.NewPattern(`(?i)(?:^|\s)(?:(?:grand |sub-?\s?)?totals?|sum|summe|gesamt|average)(?:$|[\s:])`)
	identifier = literal.NewPattern(`^[\pL\pN][^\s]*\d[^\s]*$`)
	// cashName is a holding of cash where a symbol would be, and cashEvent a movement of it.
	cashName   = literal.NewPattern(`(?i)^(?:\w+ )?cash\b|^[A-Z]+\*\*$|^(?:USD|EUR|GBP|CHF|JPY|CAD|AUD)$|^pending activity`)
	cashFund   = literal.NewPattern(`(?i)\bmoney (?:market|mkt|fund)|\bsweep\b`)
	cashEvent  = literal.NewPattern(`(?i)\b(?:cash|c?div|dividends?|int|interest|fees?|tax|journal|transfer|deposit|withdrawal|ach|wire|money movement)\b`)
	optionWord = literal.NewPattern(`(?i)\b(?:calls?|puts?)\b.*\d|\d.*\b(?:calls?|puts?)\b|\d ?[cp]\b|\b[cp] ?\d|\d{5}[cp]\d`)
)

// class tells a trade, even a broken one, from the other things that people put
// in a table. In doubt a row is data, so that it is reported and not lost.
func (r Row) class() rowClass {
	if r.Layout.IsExport {
		if class, sure := r.classInExport(); sure {
			return class
		}
	}
	var filled, typed, summable int
	var id grid.Cell
	for _, field := range r.Layout.Fields {
		c := field.Column
		cell := r.Layout.Table.At(r.cells, field.Index)
		if c == nil || cell.Kind == grid.Empty || c == catalog.MarketValue || c == catalog.Mark || c == catalog.AssetClass {
			continue
		}
		filled++
		switch {
		case c == catalog.TradeID:
			id = cell
		case !suits(cell, c):
		case c.Kind == catalog.Choice || c.Kind == catalog.Term || !r.Layout.Table.Tab.Totals:
			return data
		case isSize(c):
			summable++
		default:
			typed++
		}
	}
	switch {
	case filled == 0 && r.hasOwnText(func(string) bool { return true }):
		return aside
	case filled == 0:
		return blank
	case r.Layout.Table.Tab.Totals && r.hasOwnText(totalLabel.MatchString):
		return aside
	case r.Layout.Table.Tab == catalog.Trades && r.isCash():
		return cash
	case filled > 1 && r.Layout.Table.Tab == catalog.Models && new(r.Get(catalog.FitTo)).Filled():
		return data
	case filled > 1 && (r.Layout.Table.Tab == catalog.Scenarios || r.Layout.Table.Tab == catalog.Columns): // a name and a word
		return data
	case filled > 1 && r.Layout.Table.Tab == catalog.Market && isCode(r.Get(catalog.Underlying).Cell): // with only a curve or a model
		return data
	case typed > 0 || id.Kind == grid.Number || identifier.MatchString(id.String()) || filled >= 4 || (summable > 0 && filled > summable):
		return data
	case summable > 0 && r.hasOwnText(func(text string) bool { return isTicker(grid.Cell{Kind: grid.Text, Text: text}) }): // shares, perhaps
		return data
	}
	return aside
}

// classInExport is sure of the rows that a symbol, a ticker or an asset class settles.
func (r Row) classInExport() (class rowClass, sure bool) {
	if r.hasTotalMark() {
		return aside, true
	}
	if r.hasOptionTerms() {
		return data, true
	}
	name := r.name()
	isHeld, isTotal := r.isHeld(), totalLabel.MatchString(name.Text)
	switch {
	case r.isCash() || (cashName.MatchString(name.String()) && !r.isShare()) || r.hasOwnText(cashFund.MatchString):
		return cash, true
	case !isHeld && r.hasOwnText(cashEvent.MatchString) && len(r.cells.Entries) > 1:
		return cash, true
	case len(r.cells.Entries) == 1 && classOf(name.Cell) != "": // a heading, such as OPTIONS
		return aside, true
	case !isTotal && (r.isShare() || isTicker(name.Cell) || (len(name.Text) < 60 && optionWord.MatchString(name.Text))):
		return data, true
	case !isHeld && r.Layout.HasSize() && r.Layout.Has(catalog.Symbol) && !new(r.Get(catalog.Strike)).Filled():
		return aside, true
	}
	return data, false
}

// hasTotalMark finds a cell that is just the word, where it can be no ticker.
func (r Row) hasTotalMark() bool {
	for _, field := range r.Layout.Fields {
		isName := field.Column == catalog.Symbol || field.Column == catalog.Underlying
		if !isName && isTotalMark(r.Layout.Table.At(r.cells, field.Index)) {
			return true
		}
	}
	return false
}

func isTotalMark(cell grid.Cell) bool {
	return strings.EqualFold(cell.Text, "total") || strings.EqualFold(cell.Text, "subtotal")
}

// name is the row's symbol, or else its underlying.
func (r Row) name() Value {
	if v := r.Get(catalog.Symbol); v.Filled() {
		return v
	}
	return r.Get(catalog.Underlying)
}

// isHeld reports whether the row has a size other than 0.
func (r Row) isHeld() bool {
	return slices.ContainsFunc([]*catalog.Column{catalog.Quantity, catalog.LongQuantity, catalog.ShortQuantity},
		func(c *catalog.Column) bool {
			v := r.Get(c)
			return v.Filled() && (v.Kind == grid.Error || v.Kind == grid.Uncalculated || strings.ContainsFunc(v.String(), isNonzeroDigit))
		})
}

func isNonzeroDigit(r rune) bool { return r != '0' && unicode.IsDigit(r) }

func (r Row) hasOptionTerms() bool {
	return isChoiceOf(catalog.OptionType)(r.Get(catalog.OptionType).Cell) ||
		slices.ContainsFunc(r.Layout.Of(catalog.Symbol), func(field *Field) bool { return isOptionSymbol(r.Value(field).Cell) })
}

func (r Row) isCash() bool {
	class, _ := r.AssetClass()
	return class == catalog.ClassCash && !r.hasOptionTerms()
}

// isShare is true of the company whose ticker is CASH.
func (r Row) isShare() bool {
	class, _ := r.AssetClass()
	return class == catalog.ClassStock && r.isHeld() && !strings.HasSuffix(r.name().Text, "**")
}

// AssetClass returns the class that the row names, and its cell. It may stand where a
// product or a call or put would. The class is empty if that cell is not understood.
func (r Row) AssetClass() (string, Value) {
	for _, c := range []*catalog.Column{catalog.OptionType, catalog.Product} {
		if v := r.Get(c); v.Filled() && !isChoiceOf(c)(v.Cell) && classOf(v.Cell) != "" {
			return classOf(v.Cell), v
		}
	}
	v := r.Get(catalog.AssetClass)
	return classOf(v.Cell), v
}

// HasClassForTerm reports whether the row has a word such as Stock for its call or put, or
// Option for its product.
func (r Row) HasClassForTerm() bool {
	for _, c := range [...]*catalog.Column{catalog.OptionType, catalog.Product} {
		for _, field := range r.Layout.Of(c) {
			cell := r.Layout.Table.At(r.cells, field.Index)
			if cell.Kind == grid.Text && !slices.Contains(c.Choices, cell.Text) && !isChoiceOf(c)(cell) && classOf(cell) != "" {
				return true
			}
		}
	}
	return false
}

// OptionWords returns a cell that seems to describe an option, or an empty Value.
func (r Row) OptionWords() Value {
	for _, field := range slices.Concat(r.Layout.Of(catalog.Symbol), r.Layout.Doubtful) {
		v := r.Value(field)
		isWord := field.Column == nil && !strings.Contains(v.Text, " ") // such as a CUSIP
		if v.Kind == grid.Text && !isWord && optionWord.MatchString(v.Text) {
			return v
		}
	}
	return Value{}
}

func (r Row) hasOwnText(match func(string) bool) bool {
	for i := range r.cells.Entries {
		if cell := r.Layout.Table.Cell(&r.cells.Entries[i]); cell.Kind != grid.Empty && match(cell.String()) {
			return true
		}
	}
	return false
}
