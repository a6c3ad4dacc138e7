package portfolio

import (
	"context"
	"fmt"
	"math"
	"strings"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A Previous is an earlier run of the book, read again from its priced workbook.
type Previous struct {
	*Portfolio
	Values   []float64 // of its positions, as its Results have them
	Messages []string  // likewise
	// Aged are its markets as its inputs would give them today, which differ only if a
	// curve's points or the ex-dates are dates or tenors.
	Aged []pricing.Market
}

// Causes are a change in value by its cause, indexed by the constants below. They add
// up to the change.
type Causes [Dividends + 1]float64

// Parts are the Causes with the dividends under Other.
type Parts [Dividends]float64

func (c *Causes) parts() Parts {
	parts := Parts(c[:Dividends])
	parts[Other] += c[Dividends]
	return parts
}

// The causes. The first four are steps of a revaluation, taken in this order.
const (
	Time = iota
	Spot
	Volatility // and the rest of the model
	Rates      // and yields
	New
	Changed
	Closed
	Other // what the steps cannot reach: another method, or an edited workbook
	// Dividends has two steps: before the others, the spot drops by those that have gone ex; and after
	// them, those to come are today's.
	Dividends
)

// PartNames are the column names of the causes.
var PartNames = [len(Causes{})]string{"time", "spot", "volatility", "rates", "new", "changed", "closed", "other", "dividends"}

// An Explained is the change in value of one trade. What is not known is NaN.
type Explained struct {
	Position  *Position // today's, unless it has been closed
	Status    string    // open, new, changed, closed or error
	Was, Now  float64
	Parts     Parts
	Estimates [Rates + 1]float64 // of the steps, from the earlier Greeks
	Messages  []string
	Causes    Causes
}

// An explainer compares two valuations.
type explainer struct {
	was, now *Valuation
	elapsed  float64 // years
	unaged   tally
	unpriced tally // on the earlier day alone
}

func (v *Valuation) explain(ctx context.Context, m Machine) ([]Explained, error) {
	was, err := v.Previous.price(ctx, m, false)
	if err != nil {
		return nil, err
	}
	x := &explainer{was: was, now: v, elapsed: was.Settings.yearsTo(&v.Settings)}
	var pairs []Pair
	for _, pair := range Match(was.Positions, v.Positions) {
		if pair.Was >= 0 && pair.Now >= 0 && was.Positions[pair.Was].Currency != v.Positions[pair.Now].Currency &&
			was.Results[pair.Was].Priced() && v.Results[pair.Now].Priced() {
			pairs = append(pairs, Pair{Was: pair.Was, Now: -1}, Pair{Was: -1, Now: pair.Now})
		} else {
			pairs = append(pairs, pair)
		}
	}
	lines := make([]Explained, len(pairs))
	for from := 0; from < len(pairs); from += maxShifted / steps {
		to := min(from+maxShifted/steps, len(pairs))
		if err := x.explainSome(ctx, m, pairs[from:to], lines[from:to]); err != nil {
			return nil, err
		}
	}
	for i := range lines {
		lines[i].Parts = lines[i].Causes.parts()
	}
	if x.unaged.count > 0 {
		v.warn("does_not_age", "an expiry given as a tenor or as years does not age, so Explain shows no time decay for %s; enter dates",
			&x.unaged)
	}
	if x.unpriced.count > 0 {
		v.warn("change_incomplete", "the change in value leaves out what the previous run could not price: %s", &x.unpriced)
	}
	if x.elapsed < 0 {
		v.warn("previous_is_later", "the previous workbook is valued on a later day than this one; check --previous")
	}
	return lines, nil
}

const steps = Rates + 1

func (x *explainer) explainSome(ctx context.Context, m Machine, pairs []Pair, lines []Explained) error {
	var passages []passage
	var aged []pricing.Trade
	var years []float64
	for k, pair := range pairs {
		if x.begin(pair, &lines[k]) {
			p := x.newPassage(pair, &lines[k])
			passages = append(passages, p)
			aged = append(aged, p.withoutDue())
			years = append(years, p.years)
		}
	}
	options := x.was.options(m)
	options.SkipGreeks = true
	exercised, err := pricing.Age(ctx, aged, years, options)
	if err != nil {
		return err
	}
	trades := make([]pricing.Trade, 0, steps*len(passages))
	for n := range passages {
		p := &passages[n]
		p.aged = &aged[n]
		p.exercised = exercised[n]
		p.steps = x.stepsOf(p)
		for _, s := range p.steps {
			trades = append(trades, s.Trade)
		}
	}
	results, err := m.pricer().PriceAll(ctx, trades, options)
	if err != nil {
		return err
	}
	for n := range passages {
		p := &passages[n]
		x.finish(p, results[:len(p.steps)])
		x.estimate(p)
		results = results[len(p.steps):]
	}
	return nil
}

// begin settles a trade that needs no steps, and reports whether it does need them.
func (x *explainer) begin(pair Pair, line *Explained) bool {
	*line = Explained{Status: "open", Estimates: [steps]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}}
	if pair.Was >= 0 {
		line.Position = &x.was.Positions[pair.Was]
		line.Was = x.now.Previous.Values[pair.Was]
	}
	if pair.Now >= 0 {
		line.Position = &x.now.Positions[pair.Now]
		line.Now = x.now.Risk(pair.Now)[Value]
	}
	change := line.Now - line.Was
	settle := func(status string, cause int, messages ...string) {
		line.Status = status
		line.Causes[cause] = change
		line.Messages = messages
	}
	switch {
	case math.IsNaN(change):
		if !math.IsNaN(line.Now) {
			x.unpriced.add(line.Position.Label())
		}
		for cause := range line.Causes {
			settle("error", cause, "it was not priced on one of the two days, so it is left out of the totals")
		}
	case pair.Was < 0:
		settle("new", New)
	case pair.Now < 0:
		settle("closed", Closed)
	case x.now.Trades[pair.Now].Years < 0:
		settle("closed", Closed, "it has expired; what it paid is not counted")
	case !x.was.Results[pair.Was].Priced():
		settle("open", Other, "the previous workbook's inputs no longer price; it may have been edited")
	case !strings.EqualFold(x.was.Positions[pair.Was].Underlying, line.Position.Underlying),
		x.was.Trades[pair.Was].Product != x.now.Trades[pair.Now].Product:
		settle("changed", Changed)
	default:
		return true
	}
	return false
}

// finish shares the change out between the steps, and what they leave.
func (x *explainer) finish(p *passage, results []pricing.Result) {
	const saved = 1e-14 // a workbook may keep only 15 digits
	line, first := p.line, &x.was.Results[p.previous]
	size := p.before.Size()
	last := size * first.Price
	line.Causes[Other] = last - line.Was
	if math.Abs(line.Causes[Other]) <= saved*math.Abs(last) {
		line.Causes[Other] = 0
		last = line.Was
	} else if math.Abs(line.Causes[Other]) > 2*math.Abs(size)*first.PriceError {
		line.Messages = append(line.Messages, "the previous workbook's inputs give another value than its Results; it may have been edited")
	}
	price := first.Price
	for k, step := range p.steps {
		if r := &results[k]; !r.Priced() {
			line.Messages = append(line.Messages, fmt.Sprintf("the %s step cannot be priced, so it is part of the next", PartNames[step.cause]))
		} else if r.Price != price {
			price = r.Price
			line.Causes[step.cause] += size*price - last
			last = size * price
		}
	}
	if rest := line.Now - last; line.Status == "changed" {
		line.Causes[Changed] = rest
	} else if math.Abs(rest) > saved*math.Abs(last) {
		line.Causes[Other] += rest
	}
}

// estimate gives the steps from the earlier Greeks.
func (x *explainer) estimate(p *passage) {
	line, first := p.line, &x.was.Results[p.previous]
	start, end := p.after(Time), p.after(Rates)
	size := p.before.Size()
	move := end.Spot - start.Spot
	line.Estimates = [steps]float64{Spot: size * move * (first.Delta + first.Gamma*move/2)}
	if start.Product.Expires() && end.Years > 0 {
		line.Estimates[Time] = size * first.Theta * (p.earlier.Years - end.Years)
		line.Estimates[Rates] = size * first.Rho * (end.ZeroRate(end.Years) - start.ZeroRate(end.Years))
	}
	if start.Product.IsOption() && start.Model != end.Model {
		line.Estimates[Volatility] = math.NaN()
		if start.Model.Family() == end.Model.Family() {
			line.Estimates[Volatility] = size * first.Vega * (volOf(p.after(Volatility)) - volOf(p.after(Spot)))
		}
	}
}

// volOf is the trade's own, if it is on a surface.
func volOf(t *pricing.Trade) float64 {
	if vol := t.VolUsed(); !math.IsNaN(vol) {
		return vol
	}
	return model.Vol(t.Model)
}

// A Change is the explained trades of one currency, added up.
type Change struct {
	Currency  string
	Was, Now  float64
	Parts     Parts
	Estimates [steps]float64
	LeftOut   int // trades with no value on one of the days
	Causes    Causes
	FX        float64 // a further cause, in a reporting currency
}

// Changes adds up Explained by currency.
func (v *Valuation) Changes() []Change {
	var changes []Change
	index := map[string]int{}
	for i := range v.Explained {
		line := &v.Explained[i]
		if _, known := index[line.Position.Currency]; !known {
			index[line.Position.Currency] = len(changes)
			changes = append(changes, Change{Currency: line.Position.Currency})
		}
		changes[index[line.Position.Currency]].add(line, 1, 0)
	}
	return changes
}

// add converts a trade at today's rate. fx is what the move of the rate has done to its previous value.
func (c *Change) add(line *Explained, rate, fx float64) {
	if math.IsNaN(line.Now - line.Was + fx) {
		c.LeftOut++
		return
	}
	c.Was += rate*line.Was - fx
	c.Now += rate * line.Now
	c.FX += fx
	for k, part := range line.Causes {
		c.Causes[k] += rate * part
		if k < steps && !math.IsNaN(line.Estimates[k]) {
			c.Estimates[k] += rate * line.Estimates[k]
		}
	}
	c.Parts = c.Causes.parts()
}
