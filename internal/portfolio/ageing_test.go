package portfolio

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

const lifeDays = 120

// A deal is a trade with its dates in whole days, so that the test can age it by itself.
type deal struct {
	pricing.Trade
	days []int
}

// dealsOf returns the product with each kind of term that ages in its own way.
func dealsOf(product pricing.Product) (deals []deal) {
	base := tradeOf(product, pricing.Put, 110, lifeDays)
	bases := []pricing.Trade{base}
	switch product {
	case pricing.Power:
		bases[0].Power = 1.02
	case pricing.AsianFloating:
		bases[0].Strike, bases[0].Dividend = -3, 0
		bases[0].Model = model.MeanRevertingJump{}.Family().Typical()
		fallthrough
	case pricing.Asian, pricing.AsianGeometric:
		bases = append(bases, bases[0])
		bases[1].Average = &pricing.Average{PastFixings: 2, PastAverage: 93}
	case pricing.Bermudan:
		bases = append(bases, tradeOf(product, pricing.Call, 95, lifeDays))
		bases[1].Dividend = 0.08
	case pricing.Barrier, pricing.Touch:
		bases = nil
		for kind, level := range map[pricing.BarrierType]float64{
			pricing.DownOut: 85, pricing.DownIn: 85, pricing.UpOut: 104, pricing.UpIn: 104,
		} {
			base.BarrierType, base.Level = kind, level
			bases = append(bases, base)
			deals = append(deals, deal{Trade: base}) // continuous
		}
	default:
	}
	for _, t := range bases {
		if t.Validate() == nil && t.BarrierType == "" {
			deals = append(deals, deal{Trade: t})
			if t.Average == nil {
				continue
			}
		}
		t.Dates = pricing.Schedule{Count: 4}
		deals = append(deals, deal{Trade: t, days: []int{30, 60, 90, 120}})
		for _, days := range [][]int{{10, 30, 100}, {0, 45, 120}, {120}} {
			t.Dates = onDays(days...)
			deals = append(deals, deal{Trade: t, days: days})
		}
	}
	return deals
}

// on returns the trade on a later day, with the dates from then on.
func (d deal) on(today int) pricing.Trade {
	t := d.Trade
	t.Years = float64(lifeDays-today) * day
	t.Dates = pricing.Schedule{}
	for _, n := range d.days {
		if n >= today {
			t.Dates.Years = append(t.Dates.Years, float64(n-today)*day)
		}
	}
	return t
}

// priceAfter lives through the days one date at a time, and books what is left.
func (d deal) priceAfter(days int) pricing.Result {
	days = min(days, lifeDays)
	t := d.on(days)
	passed := slices.DeleteFunc(slices.Clone(d.days), func(n int) bool { return n >= days })
	switch d.Product {
	case pricing.Asian, pricing.AsianGeometric, pricing.AsianFloating:
		t.Average = d.averageAfter(len(passed))
	case pricing.Bermudan:
		for _, n := range d.days {
			held := d.on(n)
			held.Dates.Years = append(held.Dates.Years[1:], held.Years)
			if payoff := d.payoff(); n <= days && n < lifeDays && payoff > pricing.Price(held).Price {
				return pricing.Result{Price: payoff}
			}
		}
		t.Dates.Years = append(t.Dates.Years, t.Years)
	case pricing.Barrier, pricing.Touch:
		watched := d.days == nil || d.days[0] <= days
		hit := watched && (d.Spot > d.Level) == (d.BarrierType == pricing.UpIn || d.BarrierType == pricing.UpOut)
		in := d.BarrierType == pricing.UpIn || d.BarrierType == pricing.DownIn
		if hit || days == lifeDays || (d.days != nil && t.Dates.Years == nil) { // nothing is left open
			if hit != in {
				return pricing.Result{}
			}
			if t.Product = pricing.European; d.Product == pricing.Touch {
				return pricing.Result{Price: math.Exp(-t.Rate * t.Years)}
			}
		}
	default:
	}
	return pricing.Price(t)
}

func (d deal) payoff() float64 {
	if d.Type == pricing.Call {
		return d.Spot - d.Strike
	}
	return d.Strike - d.Spot
}

func (d deal) averageAfter(fixings int) *pricing.Average {
	levels := slices.Repeat([]float64{d.Spot}, fixings)
	if d.Average != nil {
		levels = append(levels, slices.Repeat([]float64{d.Average.PastAverage}, d.Average.PastFixings)...)
	}
	a := &pricing.Average{PastFixings: len(levels)}
	var logs float64
	for _, level := range levels {
		a.PastAverage += level / float64(len(levels))
		logs += math.Log(level) / float64(len(levels))
	}
	if d.Product == pricing.AsianGeometric && len(levels) > 0 {
		a.PastAverage = math.Exp(logs)
	}
	// Equal weights, written out, say that a fixing today is not among the past ones.
	a.Weights = slices.Repeat([]float64{1}, len(levels)+len(d.days)-fixings)
	return a
}

func TestAScenarioOfDaysEqualsPricingTheAgedContract(t *testing.T) {
	for _, product := range pricing.Products() {
		deals := dealsOf(product)
		if len(deals) == 0 {
			t.Errorf("no deal of %s", product)
			continue
		}
		var trades []pricing.Trade
		for _, d := range deals {
			trades = append(trades, d.Trade)
		}
		p := bookOn(monday, trades...)
		for _, days := range []int{1, 30, 31, 100, 119, 120, 200} {
			for _, spot := range []float64{-0.2, 0, 0.06} {
				shift := Shift{Spot: spot, Years: float64(days) * day}
				p.Scenarios = append(p.Scenarios, Scenario{Name: fmt.Sprint(days), Shifts: []Shift{shift}})
			}
		}
		for k, o := range valued(t, p).Outcomes {
			d, shift := deals[k%len(deals)], o.Scenario.Shifts[0]
			d.Spot *= 1 + shift.Spot
			want := d.priceAfter(int(math.Round(shift.Years / day)))
			if got, _ := o.Amounts(); !near(got, want.Price, 2*want.PriceError+1e-12) {
				t.Errorf("after %s days: %.8g (%s), want %.8g on %+v", o.Scenario.Name, got, o.Message(), want.Price, d)
			}
		}
	}
}
