package holidays

import (
	"sync"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/ch"
	"github.com/rickar/cal/v2/ecb"
	"github.com/rickar/cal/v2/gb"
	"github.com/rickar/cal/v2/jp"
	"github.com/rickar/cal/v2/us"
)

// A Market is a calendar that is built in.
type Market struct {
	Name     string
	Aliases  []string
	Calendar func() *Calendar
}

// Markets lists them.
var Markets = []Market{
	{Name: "weekends", Aliases: []string{"weekend", "weekends only", "weekdays"}, Calendar: byRules(nil)},
	{Name: "NYSE", Aliases: []string{"XNYS", "NASDAQ", "CBOE"}, Calendar: NYSE},
	{Name: "US", Aliases: []string{"USD", "USNY", "New York", "NYC"}, Calendar: byRules(us.Holidays)},
	{Name: "TARGET", Aliases: []string{"TARGET2", "EUR", "EUTA", "ECB"}, Calendar: byRules(ecb.Holidays)},
	{Name: "UK", Aliases: []string{"GB", "GBP", "GBLO", "London", "LSE"}, Calendar: byRules(gb.Holidays, ukClosures...)},
	{Name: "JP", Aliases: []string{"JPY", "JPTO", "Tokyo", "Japan"}, Calendar: byRules(append(japaneseYearEnd, jp.Holidays...))},
	{Name: "CH", Aliases: []string{"CHF", "CHZU", "Zurich"}, Calendar: byRules(zurich)},
}

// NYSE returns the calendar of the US exchanges.
var NYSE = byRules(nyse, nyseClosures...)

// The years that the rules are applied to.
const firstYear, lastYear = 1990, 2200

func byRules(rules []*cal.Holiday, closures ...string) func() *Calendar {
	return sync.OnceValue(func() *Calendar {
		var days []time.Time
		for year := firstYear; year <= lastYear; year++ {
			for _, rule := range rules {
				actual, observed := rule.Calc(year)
				for _, day := range []time.Time{actual, observed} {
					days = append(days, time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, time.UTC))
				}
			}
		}
		for _, text := range closures {
			day, _ := time.Parse(time.DateOnly, text) // the tests check each
			days = append(days, day)
		}
		return Of(days...)
	})
}

// nyse follows the exchange's Rule 7.2: it trades on Columbus Day and Veterans Day, and on a 31 December
// before a Saturday.
var nyse = []*cal.Holiday{
	us.NewYear.Clone(&cal.Holiday{Observed: []cal.AltDay{{Day: time.Sunday, Offset: 1}}}),
	us.MlkDay.Clone(&cal.Holiday{StartYear: 1998}), us.PresidentsDay, aa.GoodFriday, us.MemorialDay,
	us.Juneteenth.Clone(&cal.Holiday{StartYear: 2022}), us.IndependenceDay, us.LaborDay, us.ThanksgivingDay, us.ChristmasDay,
}

// nyseClosures are for the attacks of 2001, Hurricane Sandy, and the days of mourning for presidents.
var nyseClosures = []string{
	"1994-04-27", "2001-09-11", "2001-09-12", "2001-09-13", "2001-09-14", "2004-06-11", "2007-01-02", "2012-10-29", "2012-10-30",
	"2018-12-05", "2025-01-09",
}

// ukClosures has the state funeral of Elizabeth II.
var ukClosures = []string{"2022-09-19"}

// japaneseYearEnd is when the banks and the exchange are closed, though it is no national holiday.
var japaneseYearEnd = []*cal.Holiday{
	{Month: time.December, Day: 31, Func: cal.CalcDayOfMonth},
	{Month: time.January, Day: 2, Func: cal.CalcDayOfMonth},
	{Month: time.January, Day: 3, Func: cal.CalcDayOfMonth},
}

// zurich is the holidays of its banks.
var zurich = []*cal.Holiday{
	ch.Neujahr, ch.Berchtoldstag, ch.Karfreitag, ch.Ostermontag, ch.TagderArbeit, ch.Auffahrt, ch.Pfingstmontag, ch.Bundesfeiertag,
	ch.Weihnachtstag, ch.ZweiterWeihnachtsfeiertag,
}
