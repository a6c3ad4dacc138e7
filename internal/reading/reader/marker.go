package reader

import (
	"math"
	"slices"
	"strconv"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A marker puts the trades on their surfaces, once all are read.
type marker struct {
	*inputs
	*ledger
	underlyings map[string]*underlyingMarket
	surfaces    map[surfaceKey]*marked
}

// A surfaceKey has the market only for marks on an underlying that Market does not give.
type surfaceKey struct {
	source     *volSource
	underlying string
	market     pricing.Market
}

// An underlyingMarket is the market of a trade with nothing of its own but its underlying.
type underlyingMarket struct {
	name       string
	reader     *tradeReader // which has read that trade
	market     pricing.Market
	isComplete bool
	chain      *volSource
}

func (in *inputs) markTrades(l *ledger) {
	if in.options.marketsOnly || (len(in.surfaces.all) == 0 && len(in.quotes.chains.names) == 0) {
		return
	}
	m := marker{inputs: in, ledger: l, underlyings: map[string]*underlyingMarket{}, surfaces: map[surfaceKey]*marked{}}
	for i := range l.Trades {
		if source := l.vols[i]; source != nil {
			source.isUsed = true
		}
		if t := &l.Trades[i]; math.IsNaN(t.Spot) || !t.Product.Expires() {
			continue
		}
		m.implyForward(i)
		m.fitToSurface(i)
		if l.vols[i] != nil {
			m.putOnSurface(i)
		}
		if portfolio.Worst(l.Positions[i].Problems) == pricing.Error {
			l.Trades[i].Spot = math.NaN()
		}
	}
	m.fitTheRest()
	l.Problems = append(l.Problems, in.surfaces.warnOfUnused(in)...)
	l.Problems = append(l.Problems, in.quotes.chains.warnOfUnused()...)
}

func (m *marker) underlying(name string) *underlyingMarket {
	if u := m.underlyings[name]; u != nil {
		return u
	}
	blank, _ := gridOf([][]grid.Cell{{textCell(catalog.Underlying.Name), textCell(catalog.Strike.Name)}, {textCell(name), textCell("1")}}) // tiny
	r := newTradeReader(m.inputs)
	r.begin(table.Find(table.Source{Grid: blank}, catalog.Quotes).Rows[0])
	var p portfolio.Position
	t := pricing.Trade{Model: model.BlackScholes{}}
	found := r.findMarket(&p)
	r.readCalendar()
	r.readMarket(&p, &t, found)
	t.DividendModel = "" // a quoted vol is of the escrowed model
	u := &underlyingMarket{name: name, reader: r, market: t.Market, isComplete: !r.failed(""), chain: m.quotes.chains.find(name)}
	m.underlyings[name] = u
	return u
}

// surfaceFor marks a source on the underlying of a trade: on the market that Market gives, or else on the trade's own.
func (m *marker) surfaceFor(source *volSource, i int) *marked {
	u, t := m.underlying(m.Positions[i].Underlying), &m.Trades[i]
	key := surfaceKey{source: source, underlying: u.name}
	if source.isChain {
		key.underlying = source.name
	} else if !u.isComplete {
		key.market = t.Market
	}
	if found := m.surfaces[key]; found != nil {
		return found
	}
	if source.isChain && source != u.chain { // it is named by a trade on something else
		u = m.underlying(source.name)
	}
	on := basis{underlyingMarket: u, market: u.market, facts: u.reader.facts}
	if !u.isComplete {
		on.market, on.facts = t.Market, m.facts[i]
		on.market.DividendModel = ""
	} else if on.facts&spotFromChain != 0 && source == m.underlying(m.Positions[i].Underlying).chain {
		on.market.Spot = t.Spot
	}
	on.facts |= m.facts[i] & listedAmerican
	m.surfaces[key] = m.mark(source, on)
	return m.surfaces[key]
}

// implyForward serves any trade with no dividend on an underlying that has a chain.
func (m *marker) implyForward(i int) {
	t, chain := &m.Trades[i], m.underlying(m.Positions[i].Underlying).chain
	if chain == nil || m.facts[i]&noDividend == 0 {
		return
	}
	s := m.surfaceFor(chain, i)
	if _, hasOwnDrift := t.Model.(model.MeanRevertingJump); s.ImpliedUntil() == 0 || hasOwnDrift {
		return
	}
	chain.isUsed = true
	s.Imply(t, m.facts[i]&settlesInTheMorning != 0)
	m.facts[i] = m.facts[i]&^noDividend | impliedForward
	m.setInput(i, catalog.Dividend, t.Dividend)
	if m.vols[i] != chain {
		m.inherit(i, asWarnings(s.problems))
		if t.Years > s.ImpliedUntil()+5.0/365 {
			m.warn(i, "beyond_curve", catalog.Expiry, "the expiry is after the last forward of the chain, whose yield was used; enter a dividend")
		}
	}
}

func (m *marker) putOnSurface(i int) {
	t, s := &m.Trades[i], m.surfaceFor(m.vols[i], i)
	m.inherit(i, s.problems)
	if s.closing == nil {
		return
	}
	t.Model = s.closing
	if m.facts[i]&settlesInTheMorning != 0 {
		t.Model = s.morning
	}
	m.facts[i] |= s.facts
	m.inherit(i, s.blemishesOn(t))
	m.Positions[i].Quoted = s.ownQuote(t, m.facts[i]&settlesInTheMorning != 0)
	m.setInput(i, catalog.Vol, t.VolUsed())
	if t.DividendModel == pricing.SpotDrop && t.Dividends != nil && t.Dividends.List()[0].Years <= t.Years {
		m.warn(i, "escrowed_fit", catalog.DividendModel, "the vols of a surface are those of the escrowed model, so under spot the price is off them")
	}
}

func (m *marker) inherit(i int, problems []portfolio.Problem) {
	p := &m.Positions[i]
	for _, problem := range problems {
		if !slices.Contains(p.Problems, problem) {
			p.Problems = append(slices.Clip(p.Problems), problem)
		}
	}
}

// setInput gives a position's inputs the number that a name has come to.
func (m *marker) setInput(i int, c *catalog.Column, x float64) {
	if !m.options.KeepInputs {
		return
	}
	p := &m.Positions[i]
	p.Inputs = slices.DeleteFunc(p.Inputs, func(input portfolio.Input) bool { return input.Name == c.Name })
	p.Inputs = append(p.Inputs, portfolio.Input{Name: c.Name, Value: strconv.FormatFloat(x, 'g', 8, 64)})
}
