package run

import (
	"math"

	"deskpricer/internal/portfolio"
	"deskpricer/sheet"
)

// pairBySource pairs the stored rows of a run's Results (Was) with the positions that its
// input gives today (Now). Their order will not do: another release may have priced a row
// that this one skips, or the reverse. The stored rows come first, in their order.
func pairBySource(stored []sheet.PricedRow, positions []portfolio.Position) []portfolio.Pair {
	bySource := make(map[string][]int, len(positions))
	for i := range positions {
		source := positions[i].Source()
		bySource[source] = append(bySource[source], i)
	}
	pairs := make([]portfolio.Pair, 0, len(stored))
	paired := make([]bool, len(positions))
	for i, row := range stored {
		pair := portfolio.Pair{Was: i, Now: -1}
		if candidates := bySource[row.Source]; len(candidates) > 0 {
			pair.Now = candidates[0]
			paired[pair.Now] = true
			bySource[row.Source] = candidates[1:]
		}
		pairs = append(pairs, pair)
	}
	for i := range positions {
		if !paired[i] {
			pairs = append(pairs, portfolio.Pair{Was: -1, Now: i})
		}
	}
	return pairs
}

// priceMoved reports whether two prices differ by more than their error estimates.
func priceMoved(was, now sheet.PricedRow) bool {
	return math.IsNaN(was.Price) != math.IsNaN(now.Price) || math.Abs(was.Price-now.Price) > was.PriceError+now.PriceError
}

// sizeMoved compares two sizes, which Results gives as the value over the price.
func sizeMoved(was, now sheet.PricedRow) bool {
	const (
		rounding = 1e-9   // far above that of a division, and far below any change of size
		tiny     = 1e-200 // a smaller price may have underflowed in its value
	)
	first, second := was.Value/was.Price, now.Value/now.Price
	return min(math.Abs(was.Price), math.Abs(now.Price)) > tiny && math.Abs(first-second) > rounding*math.Abs(first)
}
