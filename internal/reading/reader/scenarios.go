package reader

import (
	"cmp"
	"math"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// readScenarios adds the scenarios to a portfolio that has its positions. One with a bad
// cell is not run, and stops no other.
func (in *inputs) readScenarios(p *portfolio.Portfolio, t *table.Table) {
	names, groups := groupRows(catalog.Scenario, t)
	if names == nil {
		return
	}
	traded := tradedNames(p.Positions)
	for _, name := range names {
		r := cellReader{calendar: &in.dates}
		rows := groups[literal.NameKey(name)]
		s := portfolio.Scenario{Name: name, Cell: cellOf(rows[0], catalog.Scenario)}
		hasDays := map[string]bool{} // by underlying; "" is all
		for _, row := range rows {
			shift := r.readShift(row)
			v := r.get(catalog.Underlying, row)
			written := r.label(&v)
			spelt := traded.byKey[literal.NameKey(written)]
			shift.Pair = pairOf(written)
			spelt = cmp.Or(spelt, traded.byPair[shift.Pair])
			shift.Underlying = cmp.Or(spelt, written)
			inverse := traded.byPair[shift.Pair.Inverse()]
			if inverse != "" {
				s.Shifts = append(s.Shifts, portfolio.Shift{Underlying: inverse, Spot: 1/(1+shift.Spot) - 1, Vol: shift.Vol, Years: shift.Years})
			}
			if spelt+inverse == "" && written != "" && in.market.find(written) == nil && !convertsBy(p, shift.Pair) {
				fix := "no trade is on it, so the row moves nothing; " + traded.speller.DidYouMean(written, "check the name")
				r.report(pricing.Warning, "unknown_underlying", &v, fix)
			}
			if shift.Years > 0 {
				if hasDays[""] || hasDays[shift.Underlying] || (shift.Underlying == "" && len(hasDays) > 0) {
					r.report(pricing.Warning, "days_add_up", new(row.Get(catalog.Days)), "an earlier row of the scenario has days too, and they add up; "+
						"if it is one span, enter it once")
				}
				hasDays[shift.Underlying] = true
			}
			s.Shifts = append(s.Shifts, shift)
		}
		if worst := r.worstFew(); r.failed("") {
			s.Fault = "not run: " + worst[0].String()
		}
		p.Scenarios = append(p.Scenarios, s)
		p.Problems = append(p.Problems, r.problems...)
	}
}

// traded are the underlyings as the positions spell them.
type traded struct {
	byKey   map[string]string
	byPair  map[pair]string
	speller *literal.Speller
}

func tradedNames(positions []portfolio.Position) traded {
	byKey := map[string]string{}
	var names []string
	for i := range positions {
		name := positions[i].Underlying
		if name == "" || (i > 0 && name == positions[i-1].Underlying) {
			continue
		}
		if key := literal.NameKey(name); byKey[key] == "" {
			byKey[key] = name
			names = append(names, name)
		}
	}
	byPair := map[pair]string{}
	for _, name := range names {
		byPair[pairOf(name)] = name
	}
	delete(byPair, pair{})
	return traded{byKey: byKey, byPair: byPair, speller: literal.NewSpeller(names)}
}

func (r *cellReader) readShift(row table.Row) portfolio.Shift {
	const longest = 36_500 // days
	r.label(new(r.need(catalog.Scenario, "enter it in every row", row)))
	spot, days := r.get(catalog.SpotShift, row), r.get(catalog.Days, row)
	shift := portfolio.Shift{Spot: r.numberOr(&spot, 0), Vol: r.numberOr(new(r.get(catalog.VolShift, row)), 0),
		Rate: r.numberOr(new(r.get(catalog.RateShift, row)), 0)}
	if shift.Spot <= -1 {
		r.report(pricing.Error, "invalid_value", &spot, "enter a fall of less than 100%")
	}
	switch n := r.numberOr(&days, 0); {
	case n < 0 || n > longest || n-math.Floor(n) > 0:
		r.report(pricing.Error, "invalid_value", &days, "enter a whole number of days, 0 or more")
	case n > 0:
		shift.Years = r.settings.Years(r.settings.ValuationDate.AddDate(0, 0, int(n)))
	}
	return shift
}
