package portfolio

import (
	"bytes"
	"log/slog"
	"math"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/portfolio/calibrate"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func TestThetaOfADayFollowsTheDayCount(t *testing.T) {
	leap := time.Date(2028, time.December, 31, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		count DayCount
		date  time.Time
		days  float64
	}{
		{count: Act365, date: leap, days: 365}, {count: Act360, date: monday, days: 360},
		{count: ActAct, date: leap, days: 366}, {count: ActAct, date: leap.AddDate(0, 0, 1), days: 365},
	} {
		p := bookOn(c.date, tradeOf(pricing.European, pricing.Call, 100, 365))
		p.Settings.DayCount = c.count
		v := valued(t, p)
		if got := v.Risk(0)[Theta1D]; got != v.Results[0].Theta/c.days || !near(p.Settings.Years(c.date.AddDate(0, 0, 1)), 1/c.days, 1e-15) {
			t.Errorf("%s on %s: theta_1d is %g of %g", c.count, c.date, got, v.Results[0].Theta)
		}
	}
}

func TestTotalsKeepASmallPositionBesideAHedgedLargeOne(t *testing.T) {
	stock := tradeOf(pricing.Stock, "", 0, 0)
	p := bookOn(monday, stock, stock, stock, stock)
	for i, quantity := range []float64{1e17, 1, -1e17, 5} {
		p.Positions[i].Quantity = quantity
	}
	p.Trades[3].Spot = math.NaN()
	if total := valued(t, p).Totals(ByCurrency)[0]; total.Risk[Value] != 100 || total.Rows != 4 || total.Lacking[Value] != 1 {
		t.Errorf("%+v", total)
	}
}

type brokenModel struct{ model.Heston }

func (brokenModel) AddLogMoments(*model.Moments, model.Horizon) { panic("broken") }

func TestAPanicFailsOnlyWhatDependsOnIt(t *testing.T) {
	call := tradeOf(pricing.European, pricing.Call, 100, 365)
	p := bookOn(monday, call, call, call)
	p.Trades[0].Model = brokenModel{}
	p.Settings.Convergence = []string{p.Positions[0].ID}
	// A fit with no room for its parameters panics.
	p.Calibrations = []*Calibration{{Name: "sv", Family: model.Heston{}.Family(), Quotes: []calibrate.Quote{{Trade: call, Weight: 1}}}}
	p.Positions[1].Calibration = p.Calibrations[0]
	p.Scenarios = []Scenario{{Shifts: []Shift{{Spot: 0.1}}}}
	var log bytes.Buffer
	v, err := p.Value(t.Context(), Machine{Log: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	for i, broken := range []bool{true, true, false} {
		if hasCode(p.Positions[i].Problems, "internal_error") != broken || v.Results[i].Priced() == broken {
			t.Errorf("position %d: %v", i, p.Positions[i].Problems)
		}
	}
	if !hasCode(p.Problems, "no_convergence") || !strings.Contains(log.String(), "brokenModel") ||
		!strings.Contains(log.String(), "calibrate.Run") {
		t.Errorf("%v, with the log\n%s", p.Problems, &log)
	}
}

func TestMatchPairsByIDAndThenByDeal(t *testing.T) {
	unnamed := func(strike string) Position {
		return Position{Inputs: []Input{{Name: "strike", Value: strike, Term: true}}}
	}
	was := []Position{{ID: "a"}, unnamed("90"), {ID: "gone"}, {ID: "a"}}
	now := []Position{unnamed("95"), {ID: "a"}, unnamed("90"), {ID: "a"}}
	want := [...]Pair{{Was: -1, Now: 0}, {Was: 0, Now: 1}, {Was: 1, Now: 2}, {Was: 3, Now: 3}, {Was: 2, Now: -1}}
	if got := Match(was, now); len(got) != len(want) || [len(want)]Pair(got) != want {
		t.Errorf("%v, want %v", got, want)
	}
}
