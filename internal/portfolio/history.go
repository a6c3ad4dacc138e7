package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/parallel"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A History is the past moves of the market that a book is put through.
type History struct {
	Dates []time.Time // the later of the two of each move, rising
	// Underlyings and Currencies are by the names that the positions have, and lack those with no history.
	// Of a currency only the Spot moves, which is its rate to the reporting currency.
	Underlyings, Currencies map[string]*Past
}

// A Past is the moves of one underlying or currency.
type Past struct {
	Moves   []pricing.Move
	Gaps    int  // the dates on which its price was carried forward
	HasVol  bool // else its vol stays put
	IsShort bool // it has so many gaps that a figure with it is incomplete
}

// A shortfall is a reason why a trade's part in the value at risk is not whole.
type shortfall int

const (
	notPriced shortfall = iota
	noRate
	noHistory
	noRateHistory
	shortHistory
	failsSomeDays
	nearZero
	leastVolUnknown // it and the rest leave the figure complete
	flooredVol
	inexactDays
	noVolHistory
	shortfalls
)

// Those with no code have a warning of the reader's, or need none.
var shortfallTexts = [shortfalls]wording{
	notPriced:       {text: "not priced today, so left out"},
	noRate:          {text: "no exchange rate, so left out"},
	noHistory:       {text: "no history, so left out"},
	noRateHistory:   {text: "no history of the exchange rate, which stays put"},
	shortHistory:    {text: "too short a history"},
	failsSomeDays:   {code: "var_fails", text: "cannot be priced on some days, and left out of those"},
	nearZero:        {code: "var_near_zero", text: "moves in proportion say too little of a price that is so near 0, beside its normal vol"},
	leastVolUnknown: {text: "may move more, as a market price at the intrinsic value tells no vol"},
	flooredVol:      {code: "var_vol_floor", text: "a past fall in vol is more than its vol, which stops at 0.1%"},
	inexactDays:     {code: "var_tolerance", text: "less exact than the tolerance on some days"},
	noVolHistory:    {text: "no history of vol, which stays put"},
}

// A simulation is a valuation on its way through its history.
type simulation struct {
	*Valuation
	pricer  Pricer
	lines   map[lineKey]*RiskLine
	byBook  bool
	tallies [shortfalls]tally
	pnl     []float64 // of the position in hand, by day
}

type lineKey struct {
	scope Scope
	Group
}

// maxBookDays limits the memory of the lines of books, of which there may be one for each trade.
const maxBookDays = 10_000_000

func (v *Valuation) simulate(ctx context.Context, m Machine) ([]*RiskLine, error) {
	days := len(v.History.Dates)
	s := &simulation{Valuation: v, pricer: m.pricer(), lines: map[lineKey]*RiskLine{}, pnl: make([]float64, days)}
	books := len(v.ReportedTotals(func(p *Position, _ *pricing.Trade) Group { return Group{Currency: p.Currency, Book: p.Book} }))
	s.byBook = books*days <= maxBookDays
	if !s.byBook {
		s.warn("too_many_books", "Risk has no row for each book, as %d of them are too many for %d days", books, days)
	}
	order := s.revaluable()
	options, done := v.options(m), 0
	if m.Progress != nil {
		options.Progress = func(n, _ int) { m.Progress(done+n, len(order)*days) }
	}
	for some := range slices.Chunk(order, max(maxShifted/days, 4*parallel.Count(m.Workers))) {
		if err := s.run(ctx, some, options); err != nil {
			return nil, err
		}
		done += len(some) * days
	}
	for kind, t := range s.tallies {
		if text := shortfallTexts[kind]; t.count > 0 && text.code != "" {
			s.warn(text.code, "in the value at risk, %s: %s", text.text, &t)
		}
	}
	return s.measure(), nil
}

// revaluable returns the positions that can be put through the history, with those that may share work together.
func (s *simulation) revaluable() (order []int) {
	for i := range s.Positions {
		p := &s.Positions[i]
		switch _, rate := s.Reported(p.Currency); {
		case !s.Results[i].Priced():
			s.note(i, notPriced, "")
		case s.Trades[i].Years < 0 && s.Trades[i].Product.Expires(): // it is worth nothing, whatever happens
		case math.IsNaN(rate):
			s.note(i, noRate, "")
		case s.History.Underlyings[p.Underlying] == nil:
			s.note(i, noHistory, "")
		default:
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.Positions[a].Underlying, s.Positions[b].Underlying), cmp.Compare(s.Trades[a].Years, s.Trades[b].Years))
	})
	return order
}

func (s *simulation) run(ctx context.Context, positions []int, options pricing.Options) error {
	trades, moves := make([]pricing.Trade, len(positions)), make([][]pricing.Move, len(positions))
	for k, i := range positions {
		trades[k], moves[k] = s.Trades[i], s.History.Underlyings[s.Positions[i].Underlying].Moves
	}
	revalued, err := s.pricer.Revalue(ctx, trades, moves, options)
	if err != nil {
		return err
	}
	for k, i := range positions {
		s.add(i, revalued[k].Prices)
		s.noteShortfalls(i, &revalued[k])
	}
	return nil
}

func (s *simulation) add(i int, prices []float64) {
	p := &s.Positions[i]
	_, rate := s.Reported(p.Currency)
	size, today, currency := p.Size()*rate, s.Results[i].Price, s.History.Currencies[p.Currency]
	for day, price := range prices {
		switch {
		case math.IsNaN(price):
			s.pnl[day] = 0
		case currency == nil:
			s.pnl[day] = size * (price - today)
		default:
			s.pnl[day] = size * (price - today + price*currency.Moves[day].Spot)
		}
	}
	for _, line := range s.linesOf(i) {
		if line.PnL == nil {
			line.PnL = make([]float64, len(s.pnl))
		}
		floats.Add(line.PnL, s.pnl)
	}
}

func (s *simulation) noteShortfalls(i int, r *pricing.Revaluation) {
	p := &s.Positions[i]
	past, currency := s.History.Underlyings[p.Underlying], s.History.Currencies[p.Currency]
	if r.Fault != nil {
		s.note(i, failsSomeDays, reasonOf(r.Fault))
	}
	isAtIntrinsic := s.isAtIntrinsic(i)
	normal, isNormal := s.Trades[i].Model.(model.Bachelier)
	for kind, applies := range [shortfalls]bool{
		noRateHistory:   currency == nil && s.Conversions[p.Currency].Legs != nil,
		shortHistory:    past.IsShort || (currency != nil && currency.IsShort),
		nearZero:        isNormal && math.Abs(s.Trades[i].Spot) < normal.NormalVol,
		leastVolUnknown: isAtIntrinsic,
		flooredVol:      r.Floored > 0 && !isAtIntrinsic,
		inexactDays:     r.Inexact > 0,
		noVolHistory:    s.Trades[i].Product.IsOption() && !past.HasVol,
	} {
		if applies {
			s.note(i, shortfall(kind), "")
		}
	}
}

// linesOf returns the lines that a position counts in.
func (s *simulation) linesOf(i int) (lines []*RiskLine) {
	p := &s.Positions[i]
	currency, _ := s.Reported(p.Currency)
	for scope, group := range [...]Group{Whole: {}, OneBook: {Book: p.Book}, OneUnderlying: {Underlying: p.Underlying}} {
		group.Currency = currency
		key := lineKey{scope: Scope(scope), Group: group}
		if key.scope == OneBook && !s.byBook {
			continue
		}
		if s.lines[key] == nil {
			s.lines[key] = &RiskLine{Scope: key.scope, Group: group}
		}
		lines = append(lines, s.lines[key])
	}
	return lines
}

// note names the position under a shortfall. The first of each line also gives why, if any.
func (s *simulation) note(i int, kind shortfall, why string) {
	label := s.Positions[i].Label()
	s.tallies[kind].addWithReason(label, why)
	for _, line := range s.linesOf(i) {
		line.tallies[kind].addWithReason(label, why)
	}
}
