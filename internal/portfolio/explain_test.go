package portfolio

import (
	"fmt"
	"strings"
	"testing"

	"deskpricer/pricing"
)

// explainAfter values a trade on Monday, and again some days later with its row as it was, but
// for what the change does.
func explainAfter(t *testing.T, trade pricing.Trade, days int, change func(*pricing.Trade)) (Explained, []Problem) {
	t.Helper()
	later := trade
	later.Years -= float64(days) * day
	later.Dates.Years = nil
	for _, date := range trade.Dates.Years {
		later.Dates.Years = append(later.Dates.Years, float64(int(date/day+1000.5)-1000-days)*day)
	}
	change(&later)
	p := bookOn(monday.AddDate(0, 0, days), later)
	p.Previous = &Previous{
		Portfolio: bookOn(monday, trade), Values: []float64{pricing.Price(trade).Price}, Messages: []string{""},
		Aged: []pricing.Market{trade.Market},
	}
	line := valued(t, p).Explained[0]
	var sum float64
	for _, part := range line.Causes {
		sum += part
	}
	if !near(sum, line.Now-line.Was, 1e-12) {
		t.Errorf("the parts add up to %g: %+v", sum, line)
	}
	return line, p.Positions[0].Problems
}

func spotAt(spot float64) func(*pricing.Trade) { return func(t *pricing.Trade) { t.Spot = spot } }

func TestExplainKnocksABarrierAndWarnsIfTodaysRowDoesNot(t *testing.T) {
	for name, c := range map[string]struct {
		dates      pricing.Schedule
		days       int
		spot       float64
		hit, warns bool
	}{
		"continuous, and back":      {days: 1, spot: 97, hit: true, warns: true},
		"continuous, and still":     {days: 1, spot: 101, hit: true},
		"monitored then":            {dates: onDays(0, 60), days: 1, spot: 101, hit: true, warns: true},
		"monitored in between":      {dates: onDays(2, 60), days: 3, spot: 97, hit: true, warns: true},
		"a count, in between":       {dates: pricing.Schedule{Count: 30}, days: 3, spot: 97, hit: true, warns: true},
		"monitored today, and back": {dates: onDays(1, 60), days: 1, spot: 97},
		"not monitored yet":         {dates: onDays(9, 60), days: 1, spot: 97},
	} {
		line, problems := explainAfter(t, barrierOn(pricing.UpOut, 99, c.dates), c.days, spotAt(c.spot))
		var reached float64
		for _, part := range line.Causes[:steps] {
			reached += part
		}
		want := line.Now
		if c.hit {
			want = 0
		}
		if !near(line.Was+reached, want, 1e-12) || hasCode(problems, "missed_barrier") != c.warns {
			t.Errorf("%s: %+v, with %v", name, line, problems)
		}
		if isUnseen := strings.Contains(name, "in between"); c.warns && strings.Contains(fmt.Sprint(problems), "may have been") != isUnseen {
			t.Errorf("%s: %v", name, problems)
		}
	}
}

func TestExplainExercisesABermudanAndWarnsIfItIsStillHeld(t *testing.T) {
	for name, c := range map[string]struct {
		trade     pricing.Trade
		exercised bool
	}{
		"on the earlier day": {trade: bermudanOn(170, 0), exercised: true},
		"in between":         {trade: bermudanOn(170, 2), exercised: true},
		"not worth it":       {trade: bermudanOn(102, 2)},
		"today, by its spot": {trade: bermudanOn(170, 3)},
	} {
		line, problems := explainAfter(t, c.trade, 3, spotAt(103))
		stopped := near(line.Was+line.Causes[Time], 70, 1e-12) && line.Causes[Spot] == 0
		if stopped != c.exercised || (line.Causes[Other] != 0) != c.exercised || hasCode(problems, "missed_exercise") != c.exercised {
			t.Errorf("%s: %+v, with %v", name, line, problems)
		}
	}
}

func TestExplainFixesAnAsianAndWarnsOfAStaleAverage(t *testing.T) {
	asian := tradeOf(pricing.Asian, pricing.Call, 92, 30)
	asian.Dates, asian.Average = onDays(-30, 0, 30), &pricing.Average{PastAverage: 80}
	averaging := func(average float64) func(*pricing.Trade) {
		return func(t *pricing.Trade) { t.Average = &pricing.Average{PastAverage: average} }
	}
	fixed := tradeOf(pricing.European, pricing.Call, 3*92-180, 29) // three times what is left
	decayed := pricing.Price(fixed).Price / 3
	for name, c := range map[string]struct {
		average float64
		rest    int // where the gap to today's value goes
	}{
		"kept up":         {average: 90, rest: Rates},
		"fixed elsewhere": {average: 91, rest: Spot},
		"stale":           {average: 80, rest: Other},
	} {
		line, problems := explainAfter(t, asian, 1, averaging(c.average))
		if !near(line.Was+line.Causes[Time], decayed, 1e-3) || !near(line.Causes[c.rest], line.Now-decayed, 1e-3) ||
			hasCode(problems, "stale_average") != (c.rest == Other) {
			t.Errorf("%s: %+v, with %v", name, line, problems)
		}
	}
	for average, isOdd := range map[float64]bool{9: true, 70: true, 93: false, 110: true} { // fixings of -62, 60, 106 and 140
		if _, problems := explainAfter(t, asian, 1, averaging(average)); hasCode(problems, "doubtful_average") != isOdd {
			t.Errorf("an average of %v gives %v", average, problems)
		}
	}
	if _, problems := explainAfter(t, asian, 1, func(t *pricing.Trade) { t.Strike = 91 }); !hasCode(problems, "stale_average") {
		t.Errorf("a new strike hides the stale average: %v", problems)
	}
	asian.Average = &pricing.Average{PastAverage: 100}
	if _, problems := explainAfter(t, asian, 1, spotAt(101)); problems != nil {
		t.Errorf("a fixing at the average leaves it as it was, but: %v", problems)
	}
}

func TestTheTimeOfACountIsItsTheta(t *testing.T) {
	asian := tradeOf(pricing.Asian, pricing.Call, 100, 360)
	asian.Dates.Count = 12
	line, problems := explainAfter(t, asian, 1, spotAt(100))
	if !near(line.Causes[Time], line.Estimates[Time], 1e-4) || line.Causes[Other] <= 0 || len(line.Messages) != 1 || problems != nil {
		t.Errorf("%+v, with %v", line, problems)
	}
	asian.Dates.Count = 360
	if _, problems := explainAfter(t, asian, 3, spotAt(100)); !hasCode(problems, "stale_average") {
		t.Errorf("two fixings of a count have passed, but: %v", problems)
	}
}
