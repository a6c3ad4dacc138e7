package portfolio

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"deskpricer/pricing"
)

// StrikeBuckets are the ranges of the strike over the spot, up to strikeEnds.
var (
	StrikeBuckets = [...]string{"under 80%", "80-90%", "90-97.5%", "97.5-102.5%", "102.5-110%", "110-120%", "over 120%"}
	strikeEnds    = []float64{0.8 - 1e-12, 0.9 - 1e-12, 0.975 - 1e-12, 1.025, 1.1, 1.2}
)

// A VegaTable is the vega for one point of one underlying, by Buckets and StrikeBuckets. The last row and
// column are sums, and a cell with no trade is NaN.
type VegaTable struct {
	Group
	Vegas   [len(Buckets) + 1][len(StrikeBuckets) + 1]float64
	Lacking int // options with no vega
}

// VegaTables has one for each underlying with options.
func (v *Valuation) VegaTables() (tables []*VegaTable) {
	byGroup := map[Group]*VegaTable{}
	for i := range v.Trades {
		t, group := &v.Trades[i], ByUnderlying(&v.Positions[i], nil)
		if !t.Product.IsOption() {
			continue
		}
		if byGroup[group] == nil {
			byGroup[group] = newVegaTable(group)
			tables = append(tables, byGroup[group])
		}
		byGroup[group].add(ByExpiry(&v.Positions[i], t).Bucket, strikeLevel(t)/t.Spot, v.Risk(i)[Vega1Pt])
	}
	slices.SortFunc(tables, func(a, b *VegaTable) int { return a.compare(b.Group) })
	return tables
}

// strikeLevel is the strike as a level of the underlying. A trade with none counts at its barrier, or at the money.
func strikeLevel(t *pricing.Trade) float64 {
	strike := t.Strike
	switch t.Product {
	case pricing.Power:
		strike = math.Pow(strike, 1/t.Power)
	case pricing.AsianFloating: // its strike is only added to the average
		strike = 0
	default:
	}
	return cmp.Or(strike, t.Level, t.Spot)
}

func newVegaTable(group Group) *VegaTable {
	t := &VegaTable{Group: group}
	for row := range t.Vegas {
		for column := range t.Vegas[row] {
			t.Vegas[row][column] = math.NaN()
		}
	}
	return t
}

func (t *VegaTable) add(bucket int, moneyness, vega float64) {
	if math.IsNaN(vega) {
		t.Lacking++
		return
	}
	for _, row := range []int{bucket, len(Buckets)} {
		for _, column := range []int{sort.SearchFloat64s(strikeEnds, moneyness), len(StrikeBuckets)} {
			if cell := &t.Vegas[row][column]; math.IsNaN(*cell) {
				*cell = vega
			} else {
				*cell += vega
			}
		}
	}
}
