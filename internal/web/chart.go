package web

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/runs/audit"
)

// A chart is a book's value in one currency, with a step for each run. Its places are in
// percent, so that it fits any window and its text keeps its size.
type chart struct {
	Currency      string
	Points        []point // oldest first
	Least, Most   float64
	HasIncomplete bool
}

type point struct {
	X, Y         string
	FromX, FromY string // of the point before
	Value        figure
	Run          *audit.Record
}

func (c chart) First() *audit.Record { return c.Points[0].Run }
func (c chart) Last() *audit.Record  { return c.Points[len(c.Points)-1].Run }

// chartsOf takes a book's runs, the latest first.
func chartsOf(runs []audit.Listed) (charts []chart) {
	const mostCharts = 4
	latest := runs[0].Record
	for _, w := range wholesOf(latest) {
		c := chart{Currency: w.Currency, Least: math.Inf(1), Most: math.Inf(-1)}
		for _, r := range slices.Backward(runs) {
			value := wholeIn(wholesOf(r.Record), w.Currency).Value
			if !math.IsNaN(value.Amount) && (r.ReportingTotal == nil) == (latest.ReportingTotal == nil) {
				c.add(point{Value: value, Run: r.Record})
			}
		}
		if len(c.Points) > 1 && len(charts) < mostCharts {
			c.place()
			charts = append(charts, c)
		}
	}
	return charts
}

func (c *chart) add(p point) {
	c.Points = append(c.Points, p)
	c.Least, c.Most = min(c.Least, p.Value.Amount), max(c.Most, p.Value.Amount)
	c.HasIncomplete = c.HasIncomplete || p.Value.IsIncomplete
}

func (c *chart) place() {
	const cent = 0.01 // a change under it is no change
	percent := func(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
	for i := range c.Points {
		p, before := &c.Points[i], &c.Points[max(i-1, 0)]
		depth := 0.5
		if c.Most-c.Least >= cent {
			depth = (c.Most - p.Value.Amount) / (c.Most - c.Least)
		}
		p.X, p.Y = percent(float64(i)/float64(len(c.Points)-1)), percent(depth)
		p.FromX, p.FromY = before.X, before.Y
	}
}
