package reader

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// chains are the quotes with no name, by underlying. Market files add up, as calls and puts or each expiry
// may come in a file of their own; where two have the same expiry and type, the later prevails. Any of them
// replaces the book's own chain whole.
type chains struct {
	byTicker[volSource]
	owners map[chainPart]*table.Table
}

// A chainPart is the calls or the puts of one expiry.
type chainPart struct {
	source *volSource
	when   Figure
	kind   pricing.OptionType
}

// readRows returns a warning if some cannot be read.
func (c *chains) readRows(r *tradeReader, rows []table.Row) (problems []portfolio.Problem) {
	if c.owners == nil {
		c.owners = map[chainPart]*table.Table{}
	}
	var unread []portfolio.Problem
	day := chainDay(rows, r.settings.ValuationDate)
	for _, row := range rows {
		underlying, e := r.readEntry(row)
		switch own := quoteDay(row); {
		case r.failed(""):
			unread = append(unread, r.worstFew()[0])
		case r.security.isAdjusted():
		case own.IsZero() || own.Equal(day):
			s := c.sourceOf(underlying, row)
			s.facts |= r.facts & chainOfOnlyUnderlying
			c.take(s, row, e, cmp.Or(own, row.Layout.Table.Dated))
		default:
			c.sourceOf(underlying, row).ofOtherDays++
		}
	}
	if unread == nil {
		return nil
	}
	unread[0].Fix += fmt.Sprintf(" (%s that cannot be read left out)", literal.Count(len(unread), "quote"))
	return asWarnings(unread[:1])
}

func quoteDay(row table.Row) (day time.Time) {
	if v := row.Get(catalog.QuoteDate); v.Filled() {
		term, _ := v.Term() // one that cannot be read says nothing
		return term.Date
	}
	return day
}

// chainDay is the last of the quotes' days up to today, or else the first.
func chainDay(rows []table.Row, today time.Time) (best time.Time) {
	for _, row := range rows {
		switch day := quoteDay(row); {
		case day.IsZero():
		case best.IsZero(), best.After(today) && day.Before(best), day.After(best) && !day.After(today):
			best = day
		}
	}
	return best
}

// isAdjusted is true of a contract that may deliver something else than its underlying.
func (s *security) isAdjusted() bool {
	return s.listed.Venue == symbol.US && strings.ContainsAny(s.listed.Root, "0123456789")
}

func (c *chains) sourceOf(underlying string, row table.Row) *volSource {
	s := c.find(underlying)
	if s == nil {
		s = &volSource{name: underlying, first: row, isChain: true}
		c.add(underlying, s)
	}
	return s
}

// take adds a quote, unless another file has its part. A chain is as old as its oldest part.
func (c *chains) take(s *volSource, row table.Row, e volEntry, day time.Time) {
	t := row.Layout.Table
	part := chainPart{source: s, when: e.maturity(), kind: e.Type}
	if c.owners[part] == nil && (isFromMarketFile(row) || !isFromMarketFile(s.first)) {
		c.owners[part] = t
	}
	if c.owners[part] != t {
		return
	}
	if !s.spot.Filled() {
		s.spot = row.Get(catalog.Spot)
	}
	if !day.IsZero() && (s.dated.IsZero() || day.Before(s.dated)) {
		s.dated = day
	}
	s.add(e)
}

func (r *tradeReader) readEntry(row table.Row) (underlying string, e volEntry) {
	r.begin(row)
	r.readSymbols()
	var p portfolio.Position
	r.findMarket(&p)
	r.problems = slices.DeleteFunc(r.problems, func(q portfolio.Problem) bool { return q.Code == "duplicate_row" }) // of Market
	if p.Underlying == "" || r.facts&onlyUnderlying != 0 {
		if named := r.underlyingInTitle(row.Layout.Table); named != "" {
			p.Underlying = named
		} else {
			r.facts |= chainOfOnlyUnderlying
		}
	}
	if p.Underlying == "" {
		r.missing(catalog.Underlying, "add that column, or name the file after a row of Market", row)
	}
	r.readQuotedTerms(&e)
	r.readPrices(&e)
	if e.Type == "" && math.IsNaN(e.Vol) && !r.failed(catalog.OptionType.Name) {
		r.missing(catalog.OptionType, "a price needs call or put", row)
	}
	if r.security.listed.Venue == symbol.Deribit && e.Ask > 0 && e.Ask < 1 && e.Strike > 500 {
		r.report(pricing.Error, "wrong_unit", &e.value, "that looks like a premium in the coin; enter it in the unit of spot")
	}
	return p.Underlying, e
}

var tickerInTitle = regexp.MustCompile(`^([A-Z]{1,5})(?:$|[ _.-])`)

// underlyingInTitle returns the one that begins the name of a table's tab or file, as SPY does SPY_calls.
func (r *tradeReader) underlyingInTitle(t *table.Table) string {
	titles := []string{t.Name, strings.TrimSuffix(filepath.Base(t.File), filepath.Ext(t.File))}
	for _, title := range titles {
		first, _, _ := strings.Cut(literal.Words(title), " ")
		if rows := cmp.Or(r.market.find(title), r.market.find(first)); rows != nil {
			return rows.name
		}
	}
	for _, title := range titles {
		if m := tickerInTitle.FindStringSubmatch(title); m != nil {
			return m[1]
		}
	}
	return ""
}

// readQuotedTerms takes what a symbol says, and else the row's own cells.
func (r *tradeReader) readQuotedTerms(e *volEntry) {
	listed := &r.security.listed
	e.Type, e.Strike, e.day, e.listed = listed.Type, listed.Strike, listed.Expiry, listed.Product
	if r.security.isListed() {
		r.compareWithSymbol()
	} else {
		e.Type = pricing.OptionType(r.choice(r.own(catalog.OptionType)))
		v := r.required(catalog.Strike, "enter it, or the option's symbol")
		e.Strike = r.number(v, 0)
		if e.Strike <= 0 || e.Strike > 1e100 {
			r.report(pricing.Error, "invalid_value", v, "enter a strike above 0")
		}
	}
	if e.day.IsZero() {
		e.expiry = *r.required(catalog.Expiry, expiryFix)
	}
	if e.expiry.Filled() {
		r.instant(&e.expiry)
	}
	if v := r.own(catalog.ExpiryTime); v.Filled() {
		clock, fault := v.Clock()
		r.accept(v, fault)
		e.clock = &clock
	} else if listed.SettlesInTheMorning() {
		e.clock = new(openingTime)
	}
	e.style = r.quotedStyle()
}

// quotedStyle is empty if the row gives none.
func (r *tradeReader) quotedStyle() pricing.Product {
	v := r.own(catalog.Product)
	style := pricing.Product(r.choice(v))
	if style != "" && style != pricing.European && style != pricing.American {
		r.report(pricing.Error, "bad_quote", v, "a quote is of a european or an american option")
	}
	return style
}

// readPrices takes a bid and an ask if the row has either, else its price, else its vol.
func (r *tradeReader) readPrices(e *volEntry) {
	e.Bid, e.Ask, e.Price, e.Vol = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	bid, ask := r.own(catalog.Bid), r.own(catalog.Ask)
	amount := func(v *table.Value, plausible float64) float64 {
		if v.Kind == grid.Error || saysNothing(v) || strings.EqualFold(v.Text, "nan") {
			return 0
		}
		return r.number(v, plausible)
	}
	switch price, vol := r.own(catalog.MarketPrice), r.own(catalog.ImpliedVol); {
	case bid.Filled() || ask.Filled():
		e.Bid, e.Ask, e.value = amount(bid, 0), amount(ask, 0), *bid
		if !bid.Filled() {
			e.value = *ask
		}
	case vol.Filled() && !price.Filled() && !(r.security.isListed() && r.row.Layout.Has(catalog.Bid)): // a download then has a placeholder
		e.Vol, e.value = amount(vol, catalog.ImpliedVol.Plausible), *vol
	case price.Filled():
		e.Price, e.value = amount(price, 0), *price
	default:
		e.value = r.row.Value(r.row.Layout.Fields[0])
	}
}

// doubtDate finds a chain that is of another day, by its title or by what has expired in it.
func (s *volSource) doubtDate(today time.Time, hasExpired bool) {
	const longWeekend = 4 * 24 * time.Hour
	dated, latest := s.dated, today
	for latest.Weekday() == time.Saturday || latest.Weekday() == time.Sunday {
		latest = latest.AddDate(0, 0, -1)
	}
	const fix = "; its vols are right only on its own day, so check the valuation date, or download it again"
	switch {
	case !dated.IsZero() && (dated.Before(latest) || dated.Sub(today) > longWeekend):
		s.complain(pricing.Warning, "other_date", "the chain is dated "+dated.Format(time.DateOnly)+fix)
	case hasExpired:
		s.complain(pricing.Warning, "other_date", "the chain has quotes of options that expired before the valuation date"+fix)
	}
}

func (c *chains) entries() (entries []entry) {
	for _, name := range c.names {
		entries = append(entries, entry{name: name + " (chain)", row: c.named(name).first})
	}
	return entries
}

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

// warnOfUnused speaks only if no chain is used, as a folder of market files may serve many books.
func (c *chains) warnOfUnused() []portfolio.Problem {
	if len(c.names) == 0 || slices.ContainsFunc(c.names, func(name string) bool { return c.named(name).isUsed }) {
		return nil
	}
	return []portfolio.Problem{{
		Severity: pricing.Warning, Code: "tab_not_read", Cell: firstCell(c.named(c.names[0]).first), Fix: "the quotes of " + literal.SomeOf(c.names) +
			" were not used: a chain serves the options on its underlying that have no vol or model of their own, and a model with fit_to",
	}}
}
