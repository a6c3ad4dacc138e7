package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// curves are the curves by name. One in the market file replaces the book's own whole.
type curves struct {
	byKey   map[string]*curve
	names   []string
	speller *literal.Speller
}

type curve struct {
	*pricing.Curve // nil if it has errors
	rows           []table.Row
	last           float64             // years to its last point, or +Inf if it has only one
	spelling       string              // of all its points
	problems       []portfolio.Problem // which every trade that uses it inherits
}

func (c *curves) find(name string) *curve {
	if found, ok := c.byKey[name]; ok || name == "" || len(c.names) == 0 {
		return found
	}
	return c.byKey[literal.NameKey(name)]
}

func (*curves) tab() *catalog.Tab { return catalog.Curves }

func (c *curves) read(in *inputs, tables []*table.Table) []portfolio.Problem {
	c.byKey = map[string]*curve{}
	for _, t := range tables {
		names, groups := groupRows(catalog.Curve, t)
		for _, name := range names {
			key := literal.NameKey(name)
			if c.byKey[key] != nil || name == "" {
				continue
			}
			c.byKey[key] = in.readCurve(name, groups[key])
			c.byKey[name] = c.byKey[key]
			c.names = append(c.names, name)
		}
	}
	c.speller = literal.NewSpeller(c.names)
	return nil
}

func (c *curves) entries() (entries []entry) {
	for _, name := range c.names {
		entries = append(entries, entry{name: name, row: c.find(name).rows[0]})
	}
	return entries
}

func (c *curves) list(*inputs) (items []MarketItem) {
	for _, name := range c.names {
		for _, row := range c.find(name).rows {
			if when, rate := row.Get(catalog.Expiry), row.Get(catalog.Rate); when.Filled() && rate.Filled() {
				item := itemOf(catalog.Curves, name, &rate)
				item.Maturity = figureOf(&when)
				items = append(items, item)
			}
		}
	}
	return items
}

func (*curves) rebuild(items []storedItem) [][]grid.Cell { return datedRows(catalog.Curves, items) }

// ages is true of any curve, as its points may be dates or tenors.
func (c *curves) ages() bool { return len(c.names) > 0 }

func (in *inputs) readCurve(name string, rows []table.Row) *curve {
	type point struct {
		years, rate float64
		when        table.Value
	}
	r := cellReader{calendar: &in.dates}
	var points []point
	var spelt []string
	for _, row := range rows {
		before := len(r.problems)
		r.label(new(r.need(catalog.Curve, "enter it in every row", row)))
		when, rate := r.need(catalog.Expiry, "enter a date, a tenor or years", row), r.need(catalog.Rate, "enter the zero rate", row)
		p := point{rate: r.number(&rate, catalog.Rate.Plausible), when: when}
		if when.Filled() && rate.Filled() {
			p.years, _ = r.years(&when)
			spelt = append(spelt, spelling(&when)+" "+spelling(&rate))
		}
		if portfolio.Worst(r.problems[before:]) < pricing.Error && p.years > 0 {
			points = append(points, p)
		}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.years, b.years) })
	var years, rates []float64
	for i, p := range points {
		if i == 0 || p.years != points[i-1].years {
			years, rates = append(years, p.years), append(rates, p.rate)
		} else if p.rate != points[i-1].rate {
			r.report(pricing.Error, "duplicate_row", &p.when,
				fmt.Sprintf("row %d has the same maturity and another rate; delete one of the two", points[i-1].when.Row.Number()))
		}
	}
	c := &curve{rows: rows, last: math.Inf(1), spelling: name + " (" + strings.Join(spelt, ", ") + ")"}
	if len(years) > 1 {
		c.last = years[len(years)-1]
	}
	var err error
	c.Curve, err = pricing.NewCurve(years, rates)
	if err != nil && !r.failed("") {
		r.report(pricing.Error, "invalid_value", new(rows[0].Get(catalog.Curve)),
			"it needs a point after the valuation date, and rates as decimals or percentages")
	}
	c.problems = r.worstFew()
	return c
}

// rateOrCurve reads a rate or a dividend for a trade of that life. An empty cell is 0.
func (r *tradeReader) rateOrCurve(v *table.Value, years float64) (float64, *pricing.Curve) {
	if v.Kind != grid.Text {
		return r.numberOr(v, 0), nil
	}
	c := r.curves.find(v.Text)
	if c == nil {
		x, fault := v.Float(v.Field.Column.Plausible)
		if fault != nil && fault.Code == "not_a_number" {
			fault.Fix = r.curves.speller.DidYouMean(v.Text, "enter a number, or the name of a curve in Curves")
		}
		r.accept(v, fault)
		return x, nil
	}
	for _, p := range c.problems {
		r.add(p)
	}
	if years > c.last+5.0/365 {
		r.report(pricing.Warning, "beyond_curve", v,
			"the expiry is after the curve's last point, so its last zero rate was used; add a later point")
	}
	return 0, c.Curve
}
