package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"deskpricer/pricing"
)

func barrierOn(kind pricing.BarrierType, level float64, dates pricing.Schedule) pricing.Trade {
	t := tradeOf(pricing.Barrier, pricing.Call, 90, 60)
	t.BarrierType, t.Level, t.Dates = kind, level, dates
	return t
}

func bermudanOn(strike float64, days ...int) pricing.Trade {
	t := tradeOf(pricing.Bermudan, pricing.Put, strike, 360)
	t.Dates = onDays(days...)
	return t
}

func TestAScenarioSaysWhatHappened(t *testing.T) {
	const out, in = "knocked out, as the spot is past the barrier", "knocked in, as the spot is past the barrier"
	const expired, exercise = "expired, and valued at the payoff", "exercised, and valued at the payoff"
	for name, c := range map[string]struct {
		trade pricing.Trade
		spot  float64
		days  int
		want  []string
	}{
		"continuous":           {trade: barrierOn(pricing.UpOut, 120, onDays()), spot: 0.3, want: []string{out}},
		"a date passes":        {trade: barrierOn(pricing.UpIn, 120, onDays(7, 60)), spot: 0.3, days: 10, want: []string{in}},
		"a date is reached":    {trade: barrierOn(pricing.UpOut, 120, onDays(7, 60)), spot: 0.3, days: 7, want: []string{out}},
		"no date yet":          {trade: barrierOn(pricing.UpOut, 120, onDays(7, 60)), spot: 0.3, days: 6, want: []string{"not hit, as no"}},
		"out, past expiry":     {trade: barrierOn(pricing.UpOut, 120, onDays(60)), spot: 0.3, days: 90, want: []string{out}},
		"in, past expiry":      {trade: barrierOn(pricing.UpIn, 120, onDays(60)), spot: 0.3, days: 90, want: []string{expired, in}},
		"never near":           {trade: barrierOn(pricing.UpOut, 120, onDays(7, 60)), days: 10},
		"hit already":          {trade: barrierOn(pricing.UpOut, 99, onDays()), spot: -0.05},
		"today, by the spot":   {trade: barrierOn(pricing.UpOut, 99, onDays(0, 60)), spot: -0.05, want: []string{"not hit on today's"}},
		"exercised on the way": {trade: bermudanOn(170, 7), days: 400, want: []string{exercise}},
		"exercised on the day": {trade: bermudanOn(170, 7), days: 7, want: []string{exercise}},
		"held":                 {trade: bermudanOn(101, 7), days: 30},
		"held to expiry":       {trade: bermudanOn(101, 7), days: 400, want: []string{expired}},
		"stock":                {trade: tradeOf(pricing.Stock, "", 0, 0), days: 400},
	} {
		p := bookOn(monday, c.trade)
		p.Scenarios = []Scenario{{Shifts: []Shift{{Spot: c.spot, Years: float64(c.days) * day}}}}
		o := valued(t, p).Outcomes[0]
		said := strings.FieldsFunc(o.Message(), func(r rune) bool { return r == '|' })
		if !slices.EqualFunc(said, c.want, strings.Contains) {
			t.Errorf("%s: %q, want %q", name, said, c.want)
		}
		if value, _ := o.Amounts(); name == "hit already" && value != 0 {
			t.Errorf("a knock-out that has been hit came back, at %g", value)
		}
	}
}

func TestAScenarioOnAPriceAtTheIntrinsicValueSaysThatItKnowsNoVol(t *testing.T) {
	p := bookOn(monday, tradeOf(pricing.American, pricing.Put, 140, 360))
	p.Positions[0].MarketPrice, p.Positions[0].VolIsImplied = 40, true
	p.Scenarios = []Scenario{{Shifts: []Shift{{Spot: 0.05, Vol: -0.02}}}}
	o := valued(t, p).Outcomes[0]
	if value, _ := o.Amounts(); !near(value, 35, 1e-12) || !strings.Contains(o.Message(), "may be worth more") {
		t.Errorf("%g: %s", value, o.Message())
	}
}

func TestTheShiftTableMatchesScanningTheRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	names := []string{"", "abc", "ABC", "Öl", "öL", "xyz", "not held"}
	var positions []Position
	for _, name := range names[:6] {
		positions = append(positions, Position{Underlying: name})
	}
	scenarios := make([]Scenario, 50)
	for s := range scenarios {
		for range random.IntN(8) {
			row := Shift{Underlying: names[random.IntN(len(names))], Spot: random.Float64() - 0.5, Vol: float64(random.IntN(2))}
			scenarios[s].Shifts = append(scenarios[s].Shifts, row)
		}
	}
	scenarios[7].Fault = "not run"
	table := newShiftTable(positions, scenarios)
	covered := 0
	for _, family := range table.families() {
		covered += len(family)
		for _, s := range family {
			for i, p := range positions {
				factor, vol := 1.0, 0.0
				for _, row := range scenarios[s].Shifts {
					if row.Underlying == "" || strings.EqualFold(row.Underlying, p.Underlying) {
						factor *= 1 + row.Spot
						vol += row.Vol
					}
				}
				if got := table.on(s, i); !near(1+got.Spot, factor, 1e-14) || got.Vol != vol || table.on(family[0], i).Vol != vol {
					t.Errorf("scenario %d on %q: %+v, want a factor of %g and %g more vol", s, p.Underlying, got, factor, vol)
				}
			}
		}
	}
	if covered != len(scenarios)-1 {
		t.Errorf("the families hold %d scenarios", covered)
	}
}

func TestScenarioTotalsAddUpOneCurrency(t *testing.T) {
	stock := tradeOf(pricing.Stock, "", 0, 0)
	p := bookOn(monday, stock, stock, stock, stock)
	for i, currency := range []string{"USD", "EUR", "USD", "JPY"} {
		p.Positions[i].Currency, p.Positions[i].Quantity = currency, float64(i+1)
	}
	p.Trades[3].Spot = math.NaN()
	p.Scenarios = []Scenario{{Shifts: []Shift{{Spot: 0.5}}}, {Fault: "not run"}, {Shifts: []Shift{{Spot: -0.25}}}}
	v := valued(t, p)
	want := []ScenarioTotal{
		{Scenario: &p.Scenarios[0], Value: 600, PnL: 200, Complete: true}, {Scenario: &p.Scenarios[2], Value: 300, PnL: -100, Complete: true},
	}
	if got := v.ScenarioTotals("USD"); !slices.Equal(got, want) || v.ScenarioTotals("JPY")[0].Complete || v.ScenarioTotals("GBP") != nil {
		t.Errorf("%+v, want %+v", got, want)
	}
}
