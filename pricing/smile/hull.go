package smile

import (
	"cmp"
	"math"
	"slices"
)

// A hull is the most that a call can be worth at each strike, given some asks: the greatest convex and
// falling curve under them, from the whole forward at a strike of 0.
type hull []corner

type corner struct {
	strike, call float64
	quote        int // its index, or −1 for the strike of 0
}

func intrinsic(strike float64) float64 { return max(1-strike, 0) }

func lowerHull(quotes []Quote) hull {
	corners := make([]corner, len(quotes))
	for i, q := range quotes {
		strike := math.Exp(q.X)
		corners[i] = corner{strike: strike, call: q.Ask + intrinsic(strike), quote: i}
	}
	slices.SortStableFunc(corners, func(a, b corner) int { return cmp.Compare(a.strike, b.strike) })
	h := hull{{call: 1, quote: -1}}
	for _, c := range corners {
		if c.call >= h[len(h)-1].call {
			continue
		}
		for n := len(h); n > 1 && h[n-1].call >= chord(h[n-2], c, h[n-1].strike); n-- {
			h = h[:n-1]
		}
		h = append(h, c)
	}
	return h
}

func chord(a, b corner, strike float64) float64 {
	return a.call + (b.call-a.call)*(strike-a.strike)/(b.strike-a.strike)
}

// around returns the corners on either side of a strike; past the last, that one twice.
func (h hull) around(strike float64) (below, above corner) {
	i, _ := slices.BinarySearchFunc(h, strike, func(c corner, strike float64) int { return cmp.Compare(c.strike, strike) })
	return h[max(i-1, 0)], h[min(i, len(h)-1)]
}

// at returns the most that the option can be worth which is out of the money at a log strike.
func (h hull) at(x float64) float64 {
	strike := math.Exp(x)
	below, above := h.around(strike)
	if below == above {
		return below.call - intrinsic(strike)
	}
	return chord(below, above, strike) - intrinsic(strike)
}

// Stale returns the indexes of quotes that are out of line with the rest: with them, a spread or a butterfly
// could be bought at the asks, sold at the bids, and never lose. They are taken out one by one, each time
// the one that does most to end that.
func Stale(quotes []Quote) (stale []int) {
	kept, indexes := slices.Clone(quotes), make([]int, len(quotes))
	for i := range indexes {
		indexes[i] = i
	}
	for {
		worst, _ := overbid(kept)
		if worst < 0 {
			return stale
		}
		below, above := lowerHull(kept).around(math.Exp(kept[worst].X))
		culprit, least := worst, math.Inf(1)
		for _, i := range []int{worst, below.quote, above.quote} {
			if i < 0 {
				continue
			}
			if _, left := overbid(slices.Delete(slices.Clone(kept), i, i+1)); left < least {
				culprit, least = i, left
			}
		}
		stale = append(stale, indexes[culprit])
		kept = slices.Delete(kept, culprit, culprit+1)
		indexes = slices.Delete(indexes, culprit, culprit+1)
	}
}

// overbid returns the quote whose bid is furthest above the hull, or −1, and the sum of those gaps in half spreads.
func overbid(quotes []Quote) (worst int, sum float64) {
	const slack = 0.1 // for the error of the forward
	h := lowerHull(quotes)
	worst, most := -1, slack
	for i, q := range quotes {
		gap := (q.Bid - h.at(q.X)) / q.halfSpread()
		sum += max(gap, 0)
		if gap > most {
			worst, most = i, gap
		}
	}
	return worst, sum
}
