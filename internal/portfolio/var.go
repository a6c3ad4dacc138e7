package portfolio

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// A Scope says which positions of a currency a RiskLine is of.
type Scope int

// The scopes, in the order of their lines.
const (
	Whole Scope = iota
	OneBook
	OneUnderlying
)

// A RiskLine is what some positions would have lost on past days. Its figures are positive for a loss, and NaN if
// none of the positions could be revalued.
type RiskLine struct {
	Scope Scope
	Group
	PnL     []float64 // by History.Dates
	VaR, ES float64
	// Contribution is its mean loss on the days that make the ES of the whole.
	Contribution float64

	tallies [shortfalls]tally
}

// Complete reports whether every position has its full part in the figures.
func (l *RiskLine) Complete() bool {
	return !slices.ContainsFunc(l.tallies[:leastVolUnknown], func(t tally) bool { return t.count > 0 })
}

// Message says what the figures leave out.
func (l *RiskLine) Message() string { return describeTallies(l.tallies[:], shortfallTexts[:]) }

// WorstDays returns the indexes of the days, the largest loss first.
func (l *RiskLine) WorstDays() []int {
	days := make([]int, len(l.PnL))
	for day := range days {
		days[day] = day
	}
	slices.SortStableFunc(days, func(a, b int) int { return cmp.Compare(l.PnL[a], l.PnL[b]) })
	return days
}

// TailDays is how many of some days lie beyond a confidence. It is rounded, as 500·(1 − 0.99) is over 5 in floating point.
func TailDays(days int, confidence float64) float64 {
	return max(math.Round(float64(days)*(1-confidence)*1e9), 1) / 1e9
}

// meanLoss is that of the first so many days, the last of them weighted by its fraction.
func meanLoss(pnl []float64, days []int, count float64) float64 {
	var loss float64
	for k, day := range days[:int(math.Ceil(count))] {
		loss -= min(count-float64(k), 1) * pnl[day]
	}
	return loss / count
}

func (s *simulation) measure() []*RiskLine {
	lines := slices.SortedFunc(maps.Values(s.lines), func(a, b *RiskLine) int { return cmp.Or(int(a.Scope-b.Scope), a.compare(b.Group)) })
	days := len(s.History.Dates)
	kth, tail := int(math.Ceil(TailDays(days, s.Settings.VaRConfidence))), TailDays(days, s.Settings.ESConfidence)
	worstOfWhole := map[string][]int{}
	for _, l := range lines {
		if l.Scope == Whole && l.Currency == "" { // what has failed may belong to any currency
			shareStrays(l, lines)
		}
		if l.PnL == nil {
			l.VaR, l.ES, l.Contribution = math.NaN(), math.NaN(), math.NaN()
			continue
		}
		worst := l.WorstDays()
		if l.Scope == Whole {
			worstOfWhole[l.Currency] = worst
		}
		l.VaR, l.ES = 0-l.PnL[worst[kth-1]], meanLoss(l.PnL, worst, tail)
		l.Contribution = meanLoss(l.PnL, worstOfWhole[l.Currency], tail)
	}
	return lines
}

// shareStrays makes the whole of each currency incomplete, if a row that has none has failed.
func shareStrays(unnamed *RiskLine, lines []*RiskLine) {
	for _, l := range lines {
		if l.Scope == Whole && l.tallies[notPriced].count == 0 {
			l.tallies[notPriced] = unnamed.tallies[notPriced]
		}
	}
}

// WholeRisk returns the line of all that is Reported in a currency, or nil.
func (v *Valuation) WholeRisk(currency string) *RiskLine {
	if i := slices.IndexFunc(v.RiskLines, func(l *RiskLine) bool { return l.Scope == Whole && l.Currency == currency }); i >= 0 {
		return v.RiskLines[i]
	}
	return nil
}
