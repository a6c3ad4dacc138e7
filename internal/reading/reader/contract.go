package reader

import (
	"fmt"
	"math"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// readContract reports whether the product is known.
func (r *tradeReader) readContract(p *portfolio.Position, c *pricing.Contract) bool {
	product := r.own(catalog.Product)
	if c.Product = pricing.Product(r.choice(product)); !product.Filled() {
		c.Product = pricing.European
	}
	if c.Product == pricing.Stock {
		c.Strike, c.Years = math.NaN(), math.NaN()
		return true
	}
	if kind := r.row.Get(catalog.OptionType); c.Product != pricing.Forward && (c.Product != "" || kind.Filled()) {
		c.Type = pricing.OptionType(r.choice(r.required(catalog.OptionType, "enter call or put")))
	} else if choice, _ := catalog.OptionType.Choose(kind.String()); choice == string(pricing.Call) {
		r.own(catalog.OptionType) // harmless: a forward pays like a call
	}
	c.Strike = r.number(r.required(catalog.Strike, "enter the strike"), 0)
	r.readExpiry(p, c)
	switch c.Product {
	case pricing.Power:
		c.Power = r.number(r.required(catalog.Power, "enter the power that the underlying is raised to"), 0)
	case pricing.Asian, pricing.AsianGeometric, pricing.AsianFloating:
		r.readAverage(p, c)
	case pricing.Bermudan:
		c.Dates = r.schedule(p, r.required(catalog.ExerciseDates, scheduleFix))
	case pricing.Barrier:
		c.Level = r.number(r.required(catalog.Barrier, "enter its level"), 0)
		c.BarrierType = pricing.BarrierType(r.choice(r.required(catalog.BarrierType, "enter one of "+strings.Join(catalog.BarrierType.Choices, ", "))))
		if v := r.own(catalog.MonitoringDates); literal.Key(v.Text) != "continuous" {
			c.Dates = r.schedule(p, v)
		}
	default:
	}
	return c.Product != ""
}

const scheduleFix = "enter how many are still to come, such as 12, or their dates separated by semicolons"

// schedule reads a count, or a list of dates, tenors or years.
func (r *tradeReader) schedule(p *portfolio.Position, v *table.Value) (s pricing.Schedule) {
	const firstSerial = 20_000
	if !v.Filled() {
		return s
	}
	items := v.Items()
	if x, _, fault := v.Written(); len(items) == 1 && fault == nil && x == math.Trunc(x) && x < firstSerial {
		if s.Count = int(max(x, 0)); x < 1 {
			r.report(pricing.Error, "invalid_value", v, scheduleFix)
			s.Count = 1
		} else if x > 1 && !p.Expiry.IsZero() {
			r.report(pricing.Warning, "count_beside_date", v, "a count is spread evenly from today, so the dates move from day to day; list them to fix them")
		}
		return s
	}
	for i := range items {
		before := len(r.problems)
		years, _ := r.years(&items[i])
		if s.Years = append(s.Years, years); math.IsNaN(years) {
			if len(r.problems) > before && r.problems[before].Code == "not_a_date" {
				r.problems[before].Fix = scheduleFix
			}
			break
		}
	}
	if s.Years == nil {
		r.report(pricing.Error, "invalid_value", v, scheduleFix)
	}
	return s
}

func (r *tradeReader) readAverage(p *portfolio.Position, c *pricing.Contract) {
	a := &pricing.Average{
		IncludeSpot: r.choice(r.own(catalog.IncludeSpot)) == "yes",
		PastFixings: r.whole(r.own(catalog.PastFixings)), PastAverage: r.numberOr(r.own(catalog.PastAverage), 0),
	}
	fixings := r.required(catalog.Fixings, scheduleFix)
	c.Average = a
	if allPast := a.PastFixings > 0 && fixings.String() == "0"; !allPast {
		c.Dates = r.schedule(p, fixings)
	}
	if weights := r.own(catalog.Weights); weights.Filled() {
		var sum float64
		for _, item := range weights.Items() {
			a.Weights = append(a.Weights, r.number(&item, 0))
			sum += a.Weights[len(a.Weights)-1]
		}
		if gap := math.Abs(sum - 1); gap > 1e-3 && gap < 0.5 && a.PastAverage == 0 {
			r.report(pricing.Warning, "doubtful_weights", weights, fmt.Sprintf("they add up to %.4g, and were scaled to add up to 1; check them", sum))
		}
	}
}

// whole reads a count. It returns 0 for a cell that is empty or faulty.
func (r *cellReader) whole(v *table.Value) int {
	x := r.number(v, 0)
	if math.IsNaN(x) {
		return 0
	}
	if x != math.Trunc(x) || x < 0 {
		r.report(pricing.Error, "invalid_value", v, "enter a whole number")
		return 0
	}
	return int(min(x, math.MaxInt32))
}

func (r *tradeReader) readExpiry(p *portfolio.Position, c *pricing.Contract) {
	c.Years = math.NaN()
	if v := r.required(catalog.Expiry, "enter a date, a tenor such as 6M, or years"); v.Filled() {
		c.Years, p.Expiry = r.years(v)
	}
}
