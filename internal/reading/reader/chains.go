package reader

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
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
			if underlying != "" {
				s := c.sourceOf(underlying, row)
				s.unread = append(s.unread, unread[len(unread)-1])
			}
		case r.security.isAdjusted():
		case own.IsZero() || own.Equal(day):
			s := c.sourceOf(underlying, row)
			s.facts |= r.facts & chainOfOnlyUnderlying
			c.take(s, row, e, cmp.Or(own, row.Layout.Table.Dated))
		default:
			c.sourceOf(underlying, row).ofOtherDays++
		}
	}
	return firstUnread(unread)
}

func firstUnread(unread []portfolio.Problem) []portfolio.Problem {
	first := asWarnings(unread[:min(len(unread), 1)])
	for i := range first {
		first[i].Fix += fmt.Sprintf(" (left out as unreadable: %s)", literal.Count(len(unread), "quote"))
	}
	return first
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

func (c *chains) entries() (entries []entry) {
	for _, name := range c.names {
		entries = append(entries, entry{name: name + " (chain)", row: c.named(name).first})
	}
	return entries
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
