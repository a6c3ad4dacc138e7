package portfolio

import (
	"strconv"
	"time"

	"deskpricer/pricing"
)

// Settings are the effective settings of a run.
type Settings struct {
	ValuationDate time.Time
	DayCount      DayCount
	Method        pricing.Method
	Tolerance     float64 // 0 is each method's default
	CrossCheck    bool
	DividendModel pricing.DividendModel // of the trades that have none of their own
	Convergence   []string              // the ids of the trades to study

	// Origins says where each setting that is not a default came from, by name.
	Origins map[string]string
}

// Years returns the time from the valuation date to a day.
func (s *Settings) Years(to time.Time) float64 { return s.DayCount.Years(s.ValuationDate, to) }

// CheckTolerance returns what is wrong with a tolerance that someone has given.
func CheckTolerance(x float64) []Problem {
	switch {
	case !(x >= 1e-16 && x <= 0.1):
		return []Problem{{Severity: pricing.Error, Code: "invalid_value", Column: "tolerance", Fix: "enter a number from 1e-16 to 0.1, such as 1e-8"}}
	case x > 1e-3:
		return []Problem{{Severity: pricing.Warning, Code: "loose_tolerance", Column: "tolerance", Fix: "the tolerance allows an error of over 0.1% of spot; 1e-8 is usual"}}
	}
	return nil
}

// A Setting is one effective setting, as text.
type Setting struct{ Name, Value string }

// List returns the settings, under their names in the workbook.
func (s *Settings) List() []Setting {
	tolerance := "default"
	if s.Tolerance != 0 {
		tolerance = strconv.FormatFloat(s.Tolerance, 'g', -1, 64)
	}
	return []Setting{
		{"valuation_date", s.ValuationDate.Format(time.DateOnly)},
		{"day_count", string(s.DayCount)},
		{"method", string(s.Method)},
		{"tolerance", tolerance},
		{"cross_check", map[bool]string{true: "yes", false: "no"}[s.CrossCheck]},
	}
}

// DateOrigin says where the valuation date came from.
func (s *Settings) DateOrigin() string {
	if origin := s.Origins["valuation_date"]; origin != "" {
		return "from " + origin
	}
	return "today, as no valuation_date was given"
}
