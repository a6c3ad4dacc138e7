package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/catalog"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// marked is a volSource on the market of one underlying.
type marked struct {
	*marking.Chain
	source           *volSource
	underlying       string
	closing, morning model.Model         // nil if there is no surface
	problems         []portfolio.Problem // which every trade on it inherits
	facts            facts               // likewise
	blemishes        []blemish
}

// A blemish is a problem of the trades between two times and two strikes.
type blemish struct {
	portfolio.Problem
	from, to, low, high float64
}

// A basis is the market that a surface is marked on, and what was assumed of it.
type basis struct {
	*underlyingMarket
	market pricing.Market
	facts  facts
}

func (m *marker) mark(source *volSource, on basis) *marked {
	s := &marked{source: source, underlying: on.name, facts: source.facts, Chain: &marking.Chain{}}
	isSound := portfolio.Worst(source.problems) < pricing.Error
	wantsParity := source.isChain && on.facts&noDividend != 0
	if isSound {
		s.Chain = marking.NewChain(on.market, s.expiries(on), wantsParity, m.options.Workers)
		if err := s.Mark(m.options.Workers); err != nil {
			s.problems = append(s.problems, portfolio.Problem{
				Severity: pricing.Error, Code: "no_surface", Cell: firstCell(source.first), Fix: s.failure(err),
			})
			isSound = false
		}
	}
	s.problems = slices.Concat(source.problems, s.problems)
	if source.marked == nil {
		source.marked = s
	}
	if !isSound {
		return s
	}
	s.closing = pricing.OnSurface{Surface: s.Closing, Dynamics: m.Settings.VolDynamics}
	s.morning = pricing.OnSurface{Surface: s.Morning, Dynamics: m.Settings.VolDynamics}
	s.doubtChain(wantsParity)
	s.findBlemishes(wantsParity)
	m.report(s)
	return s
}

func (s *marked) failure(err error) string {
	fix := fmt.Sprintf("%s gives no surface: %v", s.source.name, err)
	if leftOut := portfolio.LeftOut(s.Chain); leftOut != "" {
		fix += " (" + leftOut + ")"
	}
	return fix + "; check it and the valuation date, or enter a vol in the trade's row"
}

// report adds a surface to the portfolio, and its blemishes to the problems. Of one source on one underlying,
// only the first is shown.
func (m *marker) report(s *marked) {
	isSame := func(other *portfolio.Surface) bool {
		return other.Name == s.source.name && other.Underlying == s.underlying
	}
	if slices.ContainsFunc(m.Surfaces, isSame) {
		return
	}
	shown := &portfolio.Surface{
		Chain: s.Chain, Name: s.source.name, Underlying: s.underlying, Cell: firstCell(s.source.first), Problems: slices.Clone(s.problems),
		OfOtherDays: s.source.ofOtherDays,
	}
	for i := range s.blemishes {
		if p := s.blemishes[i].Problem; i == 0 || p != s.blemishes[i-1].Problem {
			shown.Problems = append(shown.Problems, p)
		}
	}
	m.Surfaces = append(m.Surfaces, shown)
	m.Problems = append(m.Problems, asWarnings(shown.Problems[len(s.problems):])...) // the rest are on every trade
}

// expiries groups the entries by their time.
func (s *marked) expiries(on basis) (all []*marking.Expiry) {
	type writing struct {
		cell  grid.Cell
		day   time.Time
		clock time.Duration
	}
	written, unit := map[writing]*marking.Expiry{}, s.source.relativeUnit(on.market.Spot)
	if unit != 0 {
		s.facts = s.facts&^labelsAreStrikes | labelsAreMoneyness
	}
	marketStyle, _ := catalog.Product.Choose(on.reader.get(catalog.Product, on.reader.sources[1:]...).Text)
	var hasExpired bool
	for i := range s.source.entries {
		e := &s.source.entries[i]
		key := writing{cell: e.expiry.Cell, day: e.day, clock: *cmp.Or(e.clock, new(time.Duration(-1)))}
		if written[key] == nil {
			own := on.expiryOf(e)
			k := slices.IndexFunc(all, func(x *marking.Expiry) bool {
				return math.Abs(x.Trade.Years-own.Trade.Years) <= sameDay && x.IsMorning == own.IsMorning
			})
			if k < 0 {
				k, all = len(all), append(all, own)
			}
			written[key] = all[k]
		}
		q := e.Quote
		if e.isRelative {
			q.Strike *= on.market.Spot
		} else if unit != 0 {
			q.Strike *= on.market.Spot / unit
		}
		style := cmp.Or(e.style, pricing.Product(marketStyle), e.listed)
		q.IsAmerican = style == pricing.American || (style == "" && on.facts&listedAmerican != 0)
		written[key].Quotes = append(written[key].Quotes, q)
		hasExpired = hasExpired || (written[key].Trade.Years < 0 && q.Bid > 0)
	}
	if s.source.isChain {
		s.source.doubtDate(on.reader.settings.ValuationDate, hasExpired)
	}
	if 10*len(s.source.unread) > len(s.source.entries) { // too many for a word on Summary alone
		s.problems = firstUnread(s.source.unread)
	}
	return all
}

// expiryOf places an entry in time, as a trade with its expiry would be.
func (on *basis) expiryOf(entry *volEntry) *marking.Expiry {
	r := on.reader
	e := &marking.Expiry{IsMorning: entry.isMorning(), Trade: pricing.Trade{Market: on.market}}
	at, label := r.instantOf(entry)
	e.Label = label
	if e.IsMorning {
		e.Label += " AM"
	}
	r.timing = timing{}
	r.placeExpiry(at)
	if entry.clock != nil && !at.day.IsZero() {
		r.hours = r.settings.YearsUntil(*entry.clock)
	}
	e.Trade.Years = r.timed(at)
	r.readSettlement(&e.Trade)
	return e
}
