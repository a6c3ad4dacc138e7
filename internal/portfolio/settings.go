package portfolio

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/holidays"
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

	VolDynamics pricing.Dynamics // empty is sticky_strike

	ReportingCurrency string // empty leaves each currency apart
	// These are 0 if there is no History.
	VaRWindow                   int
	VaRConfidence, ESConfidence float64

	ValuationTime *time.Duration // after midnight; nil if times of day do not count
	Calendar      string         // of the trades that have none of their own
	businessDays  *holidays.Calendar

	// Origins says where each setting that is not a default came from, by name.
	Origins map[string]string
}

// Years returns the time from the valuation date to a day.
func (s *Settings) Years(to time.Time) float64 { return YearsOn(s, s.businessDays, to) }

// SetCalendar gives the settings their calendar.
func SetCalendar(s *Settings, name string, days *holidays.Calendar) {
	s.Calendar, s.businessDays = name, days
}

// YearsOn is Settings.Years with other business days.
func YearsOn(s *Settings, days *holidays.Calendar, to time.Time) float64 {
	return s.DayCount.yearsOn(days, s.ValuationDate, to)
}

// YearsUntil returns the time from the valuation time to another on the same day, or 0 if there is none.
func (s *Settings) YearsUntil(clock time.Duration) float64 {
	if s.ValuationTime == nil {
		return 0
	}
	return (clock - *s.ValuationTime).Hours() / 24 / s.DayCount.daysInYear(s.ValuationDate)
}

// Clock is the valuation time as HH:MM, or "".
func (s *Settings) Clock() string {
	if s.ValuationTime == nil {
		return ""
	}
	return strings.TrimSuffix(time.Time{}.Add(*s.ValuationTime).Format(time.TimeOnly), ":00")
}

// When is the valuation date, with the time if there is one.
func (s *Settings) When() string {
	return strings.TrimSpace(s.ValuationDate.Format(time.DateOnly) + " " + s.Clock())
}

// yearsTo returns the time to a later run.
func (s *Settings) yearsTo(later *Settings) float64 {
	if later.ValuationTime == nil {
		return s.Years(later.ValuationDate)
	}
	return s.Years(later.ValuationDate) + s.YearsUntil(*later.ValuationTime)
}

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
	given := func(x float64) string {
		if x == 0 {
			return ""
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return slices.DeleteFunc([]Setting{
		{"valuation_date", s.ValuationDate.Format(time.DateOnly)},
		{"day_count", string(s.DayCount)},
		{"method", string(s.Method)},
		{"tolerance", cmp.Or(given(s.Tolerance), "default")},
		{"cross_check", map[bool]string{true: "yes", false: "no"}[s.CrossCheck]},
		{"valuation_time", s.Clock()},
		{"calendar", s.Calendar},
		{"vol_dynamics", string(s.VolDynamics)},
		{"reporting_currency", s.ReportingCurrency},
		{"var_window", given(float64(s.VaRWindow))},
		{"var_confidence", given(s.VaRConfidence)},
		{"es_confidence", given(s.ESConfidence)},
	}, func(setting Setting) bool { return setting.Value == "" })
}

// DateOrigin says where the valuation date came from.
func (s *Settings) DateOrigin() string {
	if origin := s.Origins["valuation_date"]; origin != "" {
		return "from " + origin
	}
	return "today, as no valuation_date was given"
}
