package reader

import (
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/pricing"
)

// list has the quotes that a surface in use rests on, which give that surface again.
func (c *chains) list() (items []MarketItem) {
	for _, name := range c.names {
		s := c.named(name)
		if s.spot.Filled() {
			items = append(items, itemOf(catalog.Quotes, name, &s.spot))
		}
		for i := 0; s.marked != nil && i < len(s.marked.All); i++ {
			for _, q := range s.marked.All[i].Quotes {
				if q.Fate.Matters() || s.entries[q.ID].isHeld {
					items = append(items, s.entries[q.ID].quoteItems(name, q.IsAmerican)...)
				}
			}
		}
	}
	return items
}

// quoteItems spells the terms in the item, as in "american put bid" or "09:30 european call ask".
func (e *volEntry) quoteItems(name string, isAmerican bool) (items []MarketItem) {
	terms := []string{string(pricing.European), string(e.Type)}
	if isAmerican {
		terms[0] = string(pricing.American)
	}
	if e.clock != nil {
		terms = slices.Insert(terms, 0, (&portfolio.Settings{ValuationTime: e.clock}).Clock())
	}
	for k, x := range []float64{e.Bid, e.Ask, e.Price, e.Vol} {
		if math.IsNaN(x) {
			continue
		}
		c := quotedColumns[k]
		v := e.value.Row.Get(c)
		items = append(items, MarketItem{
			Tab: catalog.Quotes.Name, Name: name, Item: strings.Join(strings.Fields(strings.Join(terms, " ")+" "+c.Name), " "),
			Maturity: e.maturity(), Strike: Figure{Number: e.Strike, IsNumber: true},
			Value: Figure{Number: x, IsNumber: true, Percent: c == catalog.ImpliedVol}, Source: cellAt(v.Row, v.Field.Index).String(),
		})
	}
	return items
}

var quotedColumns = []*catalog.Column{catalog.Bid, catalog.Ask, catalog.MarketPrice, catalog.ImpliedVol}

// rebuildChains joins each bid to its ask, wherever sorting has put them.
func rebuildChains(items []storedItem) [][]grid.Cell {
	type option struct {
		name, maturity, strike grid.Cell
		terms                  string
	}
	rows, rowOf, spots := [][]grid.Cell{headerOf(catalog.Quotes)}, map[option]int{}, map[grid.Cell]grid.Cell{}
	for _, item := range items {
		if item.item.Text == catalog.Spot.Name {
			spots[item.name] = item.value
		}
	}
	set := func(row int, c *catalog.Column, cell grid.Cell) {
		if i := slices.Index(catalog.Quotes.Columns, c); i >= 0 {
			rows[row][i] = cell
		}
	}
	for _, item := range items {
		words := strings.Fields(item.item.Text)
		if len(words) < 2 {
			continue
		}
		terms := words[:len(words)-1]
		key := option{name: item.name, maturity: item.maturity, strike: item.strike, terms: strings.Join(terms, " ")}
		if rowOf[key] == 0 {
			rowOf[key] = len(rows)
			rows = append(rows, make([]grid.Cell, len(catalog.Quotes.Columns)))
		}
		row := rowOf[key]
		set(row, catalog.Underlying, item.name)
		set(row, catalog.Expiry, item.maturity)
		set(row, catalog.Strike, item.strike)
		set(row, catalog.Spot, spots[item.name])
		set(row, catalog.Quotes.Column(words[len(words)-1]), item.value)
		for _, word := range terms {
			set(row, columnOfTerm(word), textCell(word))
		}
	}
	return rows
}

func columnOfTerm(word string) *catalog.Column {
	for _, c := range []*catalog.Column{catalog.OptionType, catalog.Product} {
		if slices.Contains(c.Choices, word) {
			return c
		}
	}
	return catalog.ExpiryTime
}
