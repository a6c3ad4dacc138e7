package reader

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// The defaults of the value at risk.
const usualWindow, usualVaR, usualES = 500, 0.99, 0.975

// A factor is an underlying or a currency that some trades depend on, with its history.
type factor struct {
	name      string
	positions []*portfolio.Position
	options   int // among those

	legs      []pastLeg // whose product is its price; nil if it has no history
	vol, rate *track    // may be nil
	past      *portfolio.Past
	lack      string  // why it has no history, if there is more to say
	spot      float64 // today's
	pair      pair    // of a currency
}

func (f *factor) label() string { return cmp.Or(f.pair.String(), f.name) }

type pastLeg struct {
	portfolio.Leg
	*track
}

// A lookback is the making of a portfolio's History.
type lookback struct {
	*inputs
	*portfolio.Portfolio
	underlyings, currencies []*factor
	days                    []time.Time // one more than the moves
	assumed                 []Assumption
}

// lookBack gives the portfolio its History, if there is one for it.
func (in *inputs) lookBack(p *portfolio.Portfolio) []Assumption {
	s := &p.Settings
	l := &lookback{inputs: in, Portfolio: p}
	isAsked := s.VaRWindow != 0 || s.VaRConfidence != 0 || s.ESConfidence != 0
	if in.options.isEarlier || (in.histories.tables == nil && !in.histories.isCut && !isAsked) {
		return nil
	}
	l.findFactors()
	l.findDays(cmp.Or(s.VaRWindow, usualWindow))
	for _, t := range in.histories.tables {
		if t.isPlain || l.days != nil {
			p.Problems = append(p.Problems, t.faults...)
		}
	}
	if len(l.days) < 2 || in.histories.isCut {
		l.warnOfNoHistory(isAsked)
		return nil
	}
	s.VaRWindow, s.VaRConfidence, s.ESConfidence = cmp.Or(s.VaRWindow, usualWindow), cmp.Or(s.VaRConfidence, usualVaR), cmp.Or(s.ESConfidence, usualES)
	in.histories.since = l.days[0]
	p.History = &portfolio.History{Dates: l.days[1:], Underlyings: l.pasts(l.underlyings), Currencies: l.pasts(l.currencies)}
	l.doubt()
	return l.assumed
}

func (l *lookback) findFactors() {
	underlyings, currencies := map[string]*factor{}, map[string]*factor{}
	join := func(factors map[string]*factor, name string, i int) {
		if factors[name] == nil {
			factors[name] = &factor{name: name}
		}
		f := factors[name]
		f.positions = append(f.positions, &l.Positions[i])
		if l.Trades[i].Product.IsOption() {
			f.options++
		}
	}
	for i := range l.Positions {
		p := &l.Positions[i]
		if portfolio.Worst(p.Problems) == pricing.Error || (l.Trades[i].Years < 0 && l.Trades[i].Product.Expires()) {
			continue
		}
		join(underlyings, p.Underlying, i)
		underlyings[p.Underlying].spot = l.Trades[i].Spot
		if l.Conversions[p.Currency].Legs != nil {
			join(currencies, p.Currency, i)
		}
	}
	byName := func(a, b *factor) int { return cmp.Compare(a.name, b.name) }
	l.underlyings, l.currencies = slices.SortedFunc(maps.Values(underlyings), byName), slices.SortedFunc(maps.Values(currencies), byName)
	for _, f := range l.underlyings {
		l.findHistory(f)
	}
	for _, f := range l.currencies {
		c := l.Conversions[f.name]
		f.pair, f.legs, f.spot = c.Pair, l.histories.legsOf(c.Pair), l.rates.conversion(c.Pair.First, c.Pair.Second).Rate
	}
}

// proxyOf returns the cell of Market that names it, which may be empty.
func (l *lookback) proxyOf(f *factor) (v table.Value) {
	if named := l.market.find(f.name); named != nil {
		v = new(cellReader).get(catalog.Proxy, named.rows...)
	}
	return v
}

// findHistory takes the prices of the proxy, if there is one. Its vol and its rate serve only if the underlying has none.
func (l *lookback) findHistory(f *factor) {
	h := &l.histories
	source := cmp.Or(l.proxyOf(f).String(), f.name)
	if rivals := h.rivalsFor(source); len(rivals) > 1 {
		f.lack = "could have the history of " + strings.Join(rivals, " or ") + "; name one as its proxy in Market"
		return
	}
	if levels := h.of(source); levels != nil && len(levels.prices().points) > 1 {
		levels.isUsed = true
		f.legs = []pastLeg{{track: levels.prices()}}
	} else if p := pairOf(source); p != (pair{}) {
		f.legs = h.legsOf(p)
	}
	if f.legs == nil {
		return
	}
	take := func(own **track, levels *pastLevels, found *track) {
		if *own == nil && len(found.points) > 1 {
			*own, levels.isUsed = found, true
		}
	}
	for _, levels := range []*pastLevels{h.of(f.name), h.of(source)} {
		if levels != nil {
			take(&f.vol, levels, &levels.vol)
			take(&f.rate, levels, &levels.rate)
		}
	}
	if currency, _ := portfolio.MajorUnit(f.positions[0].Currency); h.named(currency) != nil {
		take(&f.rate, h.named(currency), &h.named(currency).rate)
	}
}

// rivalsFor lists the series that have an underlying's ticker, unless one has its very name.
func (h *histories) rivalsFor(underlying string) []string {
	if h.named(historyName(underlying)) != nil {
		return nil
	}
	key := tickerKey(underlying)
	return slices.DeleteFunc(slices.Clone(h.names), func(name string) bool { return h.named(name).key != key })
}

// legsOf inverts and crosses the histories of pairs.
func (h *histories) legsOf(p pair) (legs []pastLeg) {
	route, _ := portfolio.Route(p, h.pairs)
	for _, leg := range route {
		levels := h.named(leg.String())
		levels.isUsed = true
		legs = append(legs, pastLeg{Leg: leg, track: levels.prices()})
	}
	return legs
}

// findDays takes the latest on which any price that is needed is known.
func (l *lookback) findDays(window int) {
	if !slices.ContainsFunc(l.underlyings, func(f *factor) bool { return f.legs != nil }) {
		return
	}
	days := map[time.Time]bool{}
	for _, f := range slices.Concat(l.underlyings, l.currencies) {
		for _, leg := range f.legs {
			for _, p := range leg.points[max(len(leg.points)-window-1, 0):] {
				days[p.day] = true
			}
		}
	}
	l.days = slices.SortedFunc(maps.Keys(days), time.Time.Compare)
	l.days = l.days[max(len(l.days)-window-1, 0):]
}

func (l *lookback) pasts(factors []*factor) map[string]*portfolio.Past {
	pasts := map[string]*portfolio.Past{}
	for _, f := range factors {
		if f.legs != nil {
			f.past = f.pastOn(l.days)
			pasts[f.name] = f.past
		}
	}
	return pasts
}

func (f *factor) pastOn(days []time.Time) *portfolio.Past {
	past := &portfolio.Past{Moves: make([]pricing.Move, len(days)-1), HasVol: f.vol != nil}
	growth := slices.Repeat([]float64{1}, len(past.Moves))
	for _, leg := range f.legs {
		points, gaps := leg.on(days)
		past.Gaps, past.IsShort = max(past.Gaps, gaps), past.IsShort || isShort(points, days, gaps)
		for k := range growth {
			growth[k] = leg.Apply(growth[k], points[k+1].level/points[k].level)
		}
	}
	vols, isVolShort := f.vol.changesOn(days)
	rates, isRateShort := f.rate.changesOn(days)
	past.IsShort = past.IsShort || isVolShort || isRateShort
	for k := range past.Moves {
		past.Moves[k] = pricing.Move{Spot: growth[k] - 1, Vol: vols[k], Rate: rates[k]}
	}
	return past
}
