package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// A CurrencyPair has its rate in units of Second for one of First.
type CurrencyPair struct{ First, Second string }

func (p CurrencyPair) String() string { return p.First + p.Second }

// Inverse is the pair the other way up.
func (p CurrencyPair) Inverse() CurrencyPair { return CurrencyPair{First: p.Second, Second: p.First} }

// A Leg is one pair on the way between two currencies. Its rate multiplies, or else divides.
type Leg struct {
	CurrencyPair
	Divides bool
}

// Apply returns x converted at the leg's rate.
func (l Leg) Apply(x, rate float64) float64 {
	if l.Divides {
		return x / rate
	}
	return x * rate
}

// Route returns the fewest legs among the pairs that lead from one currency to another, by way of USD or EUR if
// there is a choice.
func Route(wanted CurrencyPair, pairs []CurrencyPair) (legs []Leg, found bool) {
	routes := map[string][]Leg{wanted.First: nil}
	for reached := []string{wanted.First}; len(reached) > 0; {
		var next []string
		for _, from := range reached {
			for _, pair := range pairs {
				leg, to := Leg{CurrencyPair: pair}, pair.Second
				if to == from {
					leg.Divides, to = true, pair.First
				}
				if _, known := routes[to]; !known && (pair.First == from || pair.Second == from) {
					routes[to] = append(slices.Clone(routes[from]), leg)
					next = append(next, to)
				}
			}
		}
		hubs := []string{"EUR", "USD"}
		slices.SortStableFunc(next, func(a, b string) int { return slices.Index(hubs, b) - slices.Index(hubs, a) })
		reached = next
	}
	legs, found = routes[wanted.Second]
	return legs, found
}

// hundredths are the units that some exchanges quote in, with their currencies.
var hundredths = map[string]string{"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS", "USX": "USD"}

// MajorUnit returns the currency that a code is, or is a part of, and how many of the code make one.
func MajorUnit(code string) (major string, parts float64) {
	if major, isPart := hundredths[code]; isPart {
		return major, 100
	}
	return code, 1
}

// A Conversion takes one currency to the reporting currency.
type Conversion struct {
	Rate float64      // NaN if there is none
	Pair CurrencyPair // of the two major units
	Legs []Leg
}

// FXRate returns the units of the reporting currency in one of another, or NaN.
func (p *Portfolio) FXRate(currency string) float64 {
	if c, known := p.Conversions[currency]; known {
		return c.Rate
	}
	return math.NaN()
}

// rateAfter is the rate once a scenario has moved the pair itself or, if it does not name that, the legs.
func (c Conversion) rateAfter(s *Scenario) float64 {
	moves := map[CurrencyPair]float64{}
	for _, row := range s.Shifts {
		if row.Pair != (CurrencyPair{}) {
			moves[row.Pair] = cmp.Or(moves[row.Pair], 1) * (1 + row.Spot)
			moves[row.Pair.Inverse()] = 1 / moves[row.Pair]
		}
	}
	if move, isNamed := moves[c.Pair]; isNamed {
		return c.Rate * move
	}
	rate := c.Rate
	for _, leg := range c.Legs {
		rate = leg.Apply(rate, cmp.Or(moves[leg.CurrencyPair], 1))
	}
	return rate
}

// MovesWith reports whether a scenario on the pair changes the rate.
func (c Conversion) MovesWith(pair CurrencyPair) bool {
	return math.Abs(c.rateAfter(&Scenario{Shifts: []Shift{{Pair: pair, Spot: 1}}})/c.Rate-1) > 0.1
}
