// Package marking makes the vol surface of one underlying from a desk's marks or a chain of quotes, and
// says how well it holds. It knows its inputs by number only, and nothing of cells.
package marking

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"deskpricer/pricing"
	"deskpricer/pricing/smile"
)

// A Quote is one option's bid and ask; or else its price, or its vol. What it lacks is NaN.
type Quote struct {
	ID                   int
	Type                 pricing.OptionType // a vol needs none
	Strike               float64
	Bid, Ask, Price, Vol float64
	IsAmerican           bool

	Fate Fate
}

// A Fate is what became of a quote.
type Fate uint8

// The fates. Those from Empty on are left out.
const (
	InTheMoney Fate = iota // and so not needed
	Used
	ForForward // in the money, but used for parity
	Empty
	Crossed
	Stale
	Repeated
	Expired
	Sparse // its expiry has too few
	Fates
)

// Matters reports whether the same surface needs such a quote again, if only to leave it out.
func (f Fate) Matters() bool { return f == Used || f == ForForward || f == Stale || f == Sparse }

// An Expiry is the quotes of one date, and what is made of them.
type Expiry struct {
	Label     string
	IsMorning bool
	// Trade has the life, the market and the settlement of its options.
	Trade  pricing.Trade
	Quotes []Quote

	Forward, discount float64
	IsImplied         bool // its forward is that of parity
	Points            []Point
	Smile             *smile.Smile // in the logarithm of the strike over the forward
	IsFitted          bool
}

// A Point is a quote that the smile rests on, as a European option out of the money.
type Point struct {
	smile.Quote
	source   *Quote
	variance float64 // total, of its mid
}

// ID is that of its quote.
func (p *Point) ID() int { return p.source.ID }

// Strike is that of its quote.
func (p *Point) Strike() float64 { return p.source.Strike }

// A Chain is all the expiries of one underlying.
type Chain struct {
	Market   pricing.Market // with the implied yields, if there are any
	Expiries []*Expiry      // rising; once there is a surface, those with a smile
	All      []*Expiry
	Flaws    []Flaw
	yields   *impliedYields

	// On a day with two expiries and no valuation time, each surface has its own.
	Closing, Morning *pricing.Surface
}

// NewChain sorts the quotes out, and finds the forwards: by parity if imply is set, and else from the market.
func NewChain(market pricing.Market, expiries []*Expiry, imply bool, workers int) *Chain {
	c := &Chain{Market: market, All: expiries}
	slices.SortStableFunc(c.All, func(a, b *Expiry) int {
		return cmp.Or(cmp.Compare(a.Trade.Years, b.Trade.Years), cmp.Compare(a.half(), b.half()))
	})
	for _, e := range c.All {
		if e.sortOut() {
			c.Expiries = append(c.Expiries, e)
		}
	}
	if imply && !market.Future {
		c.implyForwards(workers)
	}
	for _, e := range c.Expiries {
		if !e.IsImplied {
			c.Imply(&e.Trade, false)
		}
		e.Forward, e.discount = e.Trade.Carry()
	}
	return c
}

func (e *Expiry) half() int {
	if e.IsMorning {
		return 0
	}
	return 1
}

// fewestToFit is the number of spreads that tell a distribution. Fewer are taken at their mids.
const fewestToFit = 5

func (q *Quote) hasSpread() bool { return q.Bid > 0 && q.Ask > q.Bid }

// mid is NaN for a vol.
func (q *Quote) mid() float64 {
	if q.Bid > 0 {
		return (q.Bid + q.Ask) / 2
	}
	return q.Price
}

// sortOut orders the quotes by strike, finds those that are of no use, and reports whether any is left.
func (e *Expiry) sortOut() (hasAny bool) {
	slices.SortStableFunc(e.Quotes, func(a, b Quote) int { return cmp.Or(cmp.Compare(a.Strike, b.Strike), cmp.Compare(a.Type, b.Type)) })
	var spreads int
	for i := range e.Quotes {
		if e.Quotes[i].hasSpread() {
			spreads++
		}
	}
	var last *Quote
	for i := range e.Quotes {
		switch q := &e.Quotes[i]; {
		case !(e.Trade.Years > 0):
			q.Fate = Expired
		case q.Ask > 0 && (q.Bid > q.Ask || (q.Bid == q.Ask && spreads >= fewestToFit)):
			q.Fate = Crossed
		case !q.hasSpread() && (spreads >= fewestToFit || !(q.mid() > 0 || q.Vol > 0) || (q.Bid > 0 && q.Ask != q.Bid)):
			q.Fate = Empty
		case last != nil && last.Strike == q.Strike && last.Type == q.Type:
			q.Fate = Repeated
		default:
			last = q
		}
	}
	return last != nil
}

// Mark makes the smiles and the surfaces, and finds their flaws.
func (c *Chain) Mark(workers int) error {
	c.findPoints(workers)
	var later []smile.Quote
	for _, e := range c.Expiries {
		later = append(later, e.smileQuotes()...)
	}
	var earlier *smile.Smile
	for _, e := range c.Expiries {
		later = later[len(e.Points):]
		if err := e.makeSmile(smile.Neighbours{Earlier: earlier, Later: later}); err != nil {
			return errors.New(e.Label + ": " + err.Error())
		}
		earlier = nil
		if e.IsFitted {
			earlier = e.Smile
		}
	}
	if len(c.Expiries) == 0 {
		return errors.New("none of its quotes can be used")
	}
	c.findFlaws()
	var errs [2]error
	c.Morning, errs[0] = c.join(true)
	c.Closing, errs[1] = c.join(false)
	return cmp.Or(errs[:]...)
}

func (e *Expiry) smileQuotes() []smile.Quote {
	quotes := make([]smile.Quote, len(e.Points))
	for i := range e.Points {
		quotes[i] = e.Points[i].Quote
	}
	return quotes
}

func (e *Expiry) canBeFitted() bool {
	return len(e.Points) >= fewestToFit && !slices.ContainsFunc(e.Points, func(p Point) bool { return !p.source.hasSpread() })
}

func (e *Expiry) makeSmile(around smile.Neighbours) (err error) {
	e.IsFitted = e.canBeFitted()
	if e.IsFitted {
		e.Smile, err = smile.Fit(e.smileQuotes(), around)
		return err
	}
	xs, variances := make([]float64, len(e.Points)), make([]float64, len(e.Points))
	for i := range e.Points {
		xs[i], variances[i] = e.Points[i].X, e.Points[i].variance
	}
	e.Smile, err = smile.Through(xs, variances)
	return err
}

// join takes the earlier or the later of two expiries at one time.
func (c *Chain) join(isMorning bool) (*pricing.Surface, error) {
	var all []pricing.Slice
	for _, e := range c.Expiries {
		slice, last := pricing.Slice{Years: e.Trade.Years, Level: e.Forward, Smile: e.Smile}, len(all)-1
		switch {
		case last < 0 || all[last].Years < slice.Years:
			all = append(all, slice)
		case !isMorning:
			all[last] = slice
		}
	}
	return pricing.NewSurface(c.Market, all)
}

// Vol returns the smile's at a strike.
func (e *Expiry) Vol(strike float64) float64 {
	return e.volOf(e.Smile.At(math.Log(strike / e.Forward))[0])
}

func (e *Expiry) volOf(variance float64) float64 { return math.Sqrt(variance / e.Trade.Years) }

// Vols returns those of a point's bid, mid and ask. They are NaN where none gives the price.
func (e *Expiry) Vols(p *Point) (bid, mid, ask float64) {
	return e.volOf(smile.Variance(p.X, p.Bid)), e.volOf(p.variance), e.volOf(smile.Variance(p.X, p.Ask))
}

// Inside returns how many of the points have a spread, and how many of those the smile prices within it.
func (e *Expiry) Inside() (inside, spreads int) {
	for i := range e.Points {
		p := &e.Points[i]
		if !p.source.hasSpread() {
			continue
		}
		spreads++
		if price := smile.Price(p.X, e.Smile.At(p.X)[0]); p.Bid <= price && price <= p.Ask {
			inside++
		}
	}
	return inside, spreads
}

// Counts counts the quotes by their fate.
func (c *Chain) Counts() (counts [Fates]int) {
	for _, e := range c.All {
		for i := range e.Quotes {
			counts[e.Quotes[i].Fate]++
		}
	}
	return counts
}

// SpreadAtTheMoney is the width of the quote that is nearest to the forward, as a price at expiry.
func (e *Expiry) SpreadAtTheMoney() float64 {
	p := &e.Points[e.nearest(0)]
	return (p.Ask - p.Bid) * e.Forward
}

// Find returns the spread of the option that a vanilla trade is, or nil.
func (c *Chain) Find(t *pricing.Trade, isMorning bool) (found *Quote) {
	first := sort.Search(len(c.All), func(i int) bool { return c.All[i].Trade.Years > t.Years-1e-9 })
	for _, e := range c.All[first:] {
		if e.Trade.Years > t.Years+1e-9 || (found != nil && isMorning) {
			break
		}
		found = nil
		i := sort.Search(len(e.Quotes), func(i int) bool { return e.Quotes[i].Strike >= t.Strike })
		for ; i < len(e.Quotes) && e.Quotes[i].Strike == t.Strike; i++ {
			q := &e.Quotes[i]
			if q.Type == t.Type && q.IsAmerican == (t.Product == pricing.American) && q.hasSpread() && q.Fate != Repeated && q.Fate != Expired {
				found = q
			}
		}
	}
	return found
}

// QuotedTwice returns the IDs of the quotes that repeat another at a different price.
func (c *Chain) QuotedTwice() (ids []int) {
	for _, e := range c.All {
		for i := 1; i < len(e.Quotes); i++ {
			q, before := &e.Quotes[i], &e.Quotes[i-1]
			if q.Fate == Repeated && (math.Abs(q.mid()-before.mid()) > 0 || math.Abs(q.Vol-before.Vol) > 0) {
				ids = append(ids, q.ID)
			}
		}
	}
	return ids
}
