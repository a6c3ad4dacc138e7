package marking

import (
	"fmt"
	"math"

	"deskpricer/pricing/smile"
)

// A Flaw is an arbitrage in the inputs. It is not repaired.
type Flaw struct {
	Text      string
	IDs       []int      // of the quotes, the one most at fault first
	Expiries  [2]*Expiry // the first and the last that it touches
	Low, High float64    // and the strikes
}

// leastFlaw is a share of the forward, under which a gain is the rounding of the inputs.
const leastFlaw = 1e-7

func (c *Chain) findFlaws() {
	for i, e := range c.Expiries {
		if !e.IsFitted {
			c.findSpreads(e)
		}
		if i > 0 {
			c.findCalendars(c.Expiries[i-1], e)
		}
	}
}

// span returns the strikes on either side of a point, between which it shapes the smile.
func (e *Expiry) span(i int) (low, high float64) {
	low, high = 0, math.Inf(1)
	if i > 0 {
		low = e.Points[i-1].Strike()
	}
	if i+1 < len(e.Points) {
		high = e.Points[i+1].Strike()
	}
	return low, high
}

// findSpreads finds calls that rise with the strike, puts that fall, and butterflies that are worth less than nothing.
func (c *Chain) findSpreads(e *Expiry) {
	strike := func(i int) float64 { return math.Exp(e.Points[i].X) }
	call := func(i int) float64 { return smile.Price(e.Points[i].X, e.Points[i].variance) + max(1-strike(i), 0) }
	add := func(at int, others []int, format string, gain float64) {
		if gain <= leastFlaw {
			return
		}
		f := Flaw{IDs: []int{e.Points[at].ID()}, Expiries: [2]*Expiry{e, e}}
		f.Text = fmt.Sprintf("at %s "+format, e.Label, e.Points[at].Strike(), gain*e.Forward*e.discount)
		f.Low, f.High = e.span(at)
		for _, i := range others {
			f.IDs = append(f.IDs, e.Points[i].ID())
		}
		c.Flaws = append(c.Flaws, f)
	}
	for i := 1; i < len(e.Points); i++ {
		rise, width := call(i)-call(i-1), strike(i)-strike(i-1)
		add(i, []int{i - 1}, "the call at %.6g costs %.3g more than the one below it, a spread arbitrage", rise)
		add(i-1, []int{i}, "the put at %.6g costs %.3g more than the one above it, a spread arbitrage", -rise-width)
		if i+1 < len(e.Points) {
			chord := call(i-1) + (call(i+1)-call(i-1))*width/(strike(i+1)-strike(i-1))
			add(i, []int{i - 1, i + 1}, "prices are not convex at %.6g: it costs %.3g too much beside its neighbours, a butterfly arbitrage",
				call(i)-chord)
		}
	}
}

func (e *Expiry) covers(x float64) bool {
	low, high := e.Smile.Range()
	return low == high || (low <= x && x <= high)
}

func (e *Expiry) nearest(x float64) (at int) {
	for i := range e.Points {
		if math.Abs(e.Points[i].X-x) < math.Abs(e.Points[at].X-x) {
			at = i
		}
	}
	return at
}

// findCalendars compares two expiries at the points of each that the other covers. Each pair of inputs is named once.
func (c *Chain) findCalendars(earlier, later *Expiry) {
	named := map[[2]int]bool{}
	for _, e := range []*Expiry{later, earlier} {
		for k := range e.Points {
			x := e.Points[k].X
			before, after := earlier.Smile.At(x)[0], later.Smile.At(x)[0]
			if smile.Price(x, before)-smile.Price(x, after) <= leastFlaw || !earlier.covers(x) || !later.covers(x) {
				continue
			}
			i, j := earlier.nearest(x), later.nearest(x)
			if named[[2]int{i, j}] {
				continue
			}
			named[[2]int{i, j}] = true
			f := Flaw{IDs: []int{later.Points[j].ID(), earlier.Points[i].ID()}, Expiries: [2]*Expiry{earlier, later}, Text: fmt.Sprintf(
				"near the strike %.6g the total variance falls from %.4g at %s to %.4g at %s, a calendar arbitrage",
				later.Points[j].Strike(), before, earlier.Label, after, later.Label)}
			f.Low, f.High = later.span(j)
			c.Flaws = append(c.Flaws, f)
		}
	}
}
