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
	Values []float64 // of its positions, as its Results have them
	// Aged are its markets as its inputs would give them today, which differ only if a
	// curve's points are dates or tenors.
	Aged []pricing.Market
}

// Parts are a change in value by its cause, indexed by the constants below. They add
// up to the change.
type Parts [8]float64

// The causes. The first four are steps of a revaluation, taken in this order.
const (
	Time = iota
	Spot
	Volatility // and the rest of the model
	Rates      // and dividends
	New
	Changed
	Closed
	Other // what the steps cannot reach: another method, or an edited workbook
)

// PartNames are the column names of the causes.
var PartNames = [len(Parts{})]string{"time", "spot", "volatility", "rates", "new", "changed", "closed", "other"}

// An Explained is the change in value of one trade. What is not known is NaN.
type Explained struct {
	Position  *Position // today's, unless it has been closed
	Status    string    // open, new, changed, closed or error
	Was, Now  float64
	Parts     Parts
	Estimates [Rates + 1]float64 // of the steps, from the earlier Greeks
	Messages  []string
}

// An explainer compares two valuations.
type explainer struct {
	was, now *Valuation
	elapsed  float64 // years
	unaged   tally
}

func (v *Valuation) explain(ctx context.Context, m Machine) ([]Explained, error) {
	was, err := v.Previous.price(ctx, m, false)
	if err != nil {
		return nil, err
	}
	x := &explainer{was: was, now: v, elapsed: was.Settings.Years(v.Settings.ValuationDate)}
	var pairs []Pair
	for _, pair := range Match(was.Positions, v.Positions) {
		if pair.Was >= 0 && pair.Now >= 0 && was.Positions[pair.Was].Currency != v.Positions[pair.Now].Currency &&
			was.Results[pair.Was].Priced() && v.Results[pair.Now].Priced() {
			pairs = append(pairs, Pair{pair.Was, -1}, Pair{-1, pair.Now})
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
	warn := func(code, format string, args ...any) {
		v.Problems = append(v.Problems, Problem{Severity: pricing.Warning, Code: code, Fix: fmt.Sprintf(format, args...)})
	}
	if x.unaged.count > 0 {
		warn("does_not_age", "an expiry given as a tenor or as years does not age, so Explain shows no time decay for %s; enter dates", &x.unaged)
	}
	if x.elapsed < 0 {
		warn("previous_is_later", "the previous workbook is valued on a later day than this one; check --previous")
	}
	return lines, nil
}

const steps = Rates + 1

func (x *explainer) explainSome(ctx context.Context, m Machine, pairs []Pair, lines []Explained) error {
	var trades []pricing.Trade
	var stepped []int
	for k, pair := range pairs {
		if x.begin(pair, &lines[k]) {
			trades, stepped = append(trades, x.stepsOf(pair, &lines[k])...), append(stepped, k)
		}
	}
	results, err := pricing.PriceAll(ctx, trades, x.was.options(m))
	if err != nil {
		return err
	}
	for n, k := range stepped {
		x.finish(pairs[k], &lines[k], trades[n*steps:], results[n*steps:(n+1)*steps])
	}
	return nil
}

// begin settles a trade that needs no steps, and reports whether it does need them.
func (x *explainer) begin(pair Pair, line *Explained) bool {
	*line = Explained{Status: "open", Estimates: [steps]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}}
	if pair.Was >= 0 {
		line.Position, line.Was = &x.was.Positions[pair.Was], x.now.Previous.Values[pair.Was]
	}
	if pair.Now >= 0 {
		line.Position, line.Now = &x.now.Positions[pair.Now], x.now.Risk(pair.Now)[Value]
	}
	change := line.Now - line.Was
	switch {
	case math.IsNaN(change):
		line.Status, line.Messages = "error", []string{"it was not priced on one of the two days, so it is left out of the totals"}
		for i := range line.Parts {
			line.Parts[i] = math.NaN()
		}
	case pair.Was < 0:
		line.Status, line.Parts[New] = "new", change
	case pair.Now < 0:
		line.Status, line.Parts[Closed] = "closed", change
	case x.now.Trades[pair.Now].Years < 0:
		line.Status, line.Parts[Closed], line.Messages = "closed", change, []string{"it has expired; what it paid is not counted"}
	case !x.was.Results[pair.Was].Priced():
		line.Parts[Other], line.Messages = change, []string{"the previous workbook's inputs no longer price; it may have been edited"}
	case !strings.EqualFold(x.was.Positions[pair.Was].Underlying, line.Position.Underlying) || x.was.Trades[pair.Was].Product != x.now.Trades[pair.Now].Product:
		line.Status, line.Parts[Changed] = "changed", change
	default:
		return true
	}
	return false
}

// stepsOf returns the earlier trade after each step.
func (x *explainer) stepsOf(pair Pair, line *Explained) []pricing.Trade {
	before, t, today := &x.was.Positions[pair.Was], x.was.Trades[pair.Was], &x.now.Trades[pair.Now]
	sameText := before.input("expiry") == line.Position.input("expiry")
	// A time left that the analyst keeps up to date is the same expiry too.
	keptUp := before.Expiry.IsZero() && x.elapsed != 0 && math.Abs(t.Years-x.elapsed-today.Years) < 0.5/365+0.015*math.Abs(x.elapsed)
	if before.deal() != line.Position.deal() || (!sameText && !keptUp) {
		line.Status = "changed"
	}
	switch {
	case x.elapsed == 0 || t.Product == pricing.Stock:
	case line.Status == "open":
		if t.Contract = today.Contract; before.Expiry.IsZero() && sameText {
			x.unaged.add(before.Label())
			line.Messages = append(line.Messages, "its expiry is a tenor or years, which does not age")
		}
	case !before.Expiry.IsZero():
		t.Contract = t.After(min(x.elapsed, t.Years), t.Spot)
	}
	aged := &x.now.Previous.Aged[pair.Was]
	if (aged.RateCurve == nil) == (t.RateCurve == nil) && (aged.DividendCurve == nil) == (t.DividendCurve == nil) {
		t.RateCurve, t.DividendCurve = aged.RateCurve, aged.DividendCurve
	}
	trades := make([]pricing.Trade, steps)
	trades[Time] = t
	t.Spot = today.Spot
	trades[Spot] = t
	t.Model = today.Model
	trades[Volatility] = t
	t.Market = today.Market
	trades[Rates] = t
	return trades
}

func (x *explainer) finish(pair Pair, line *Explained, trades []pricing.Trade, results []pricing.Result) {
	size, start, first := x.was.Positions[pair.Was].Size(), &x.was.Trades[pair.Was], &x.was.Results[pair.Was]
	last := size * first.Price
	if line.Parts[Other] = last - line.Was; math.Abs(line.Parts[Other]) <= 1e-14*math.Abs(last) { // it was saved with 15 digits
		line.Parts[Other], last = 0, line.Was
	} else if math.Abs(line.Parts[Other]) > 2*math.Abs(size)*first.PriceError {
		line.Messages = append(line.Messages, "the previous workbook's inputs give another value than its Results; it may have been edited")
	}
	price := first.Price
	for step := range results {
		if r := &results[step]; !r.Priced() {
			line.Messages = append(line.Messages, fmt.Sprintf("the %s step cannot be priced, so it is part of the next", PartNames[step]))
		} else if r.Price != price {
			line.Parts[step], last, price = size*r.Price-last, size*r.Price, r.Price
		}
	}
	if rest := line.Now - last; line.Status == "changed" {
		line.Parts[Changed] = rest
	} else if math.Abs(rest) > 1e-14*math.Abs(last) {
		line.Parts[Other] += rest
	}

	end := &trades[Rates]
	move := end.Spot - start.Spot
	line.Estimates = [steps]float64{Spot: size * move * (first.Delta + first.Gamma*move/2)}
	if start.Product != pricing.Stock && end.Years > 0 {
		line.Estimates[Time] = size * first.Theta * (start.Years - end.Years)
		line.Estimates[Rates] = size * first.Rho * (end.ZeroRate(end.Years) - trades[Time].ZeroRate(end.Years))
	}
	if start.Product.IsOption() && start.Model != end.Model {
		if line.Estimates[Volatility] = math.NaN(); start.Model.Family() == end.Model.Family() {
			line.Estimates[Volatility] = size * first.Vega * (model.Vol(end.Model) - model.Vol(start.Model))
		}
	}
}

// A Change is the explained trades of one currency, added up.
type Change struct {
	Currency  string
	Was, Now  float64
	Parts     Parts
	Estimates [steps]float64
	LeftOut   int // trades with no value on one of the days
}

// Changes adds up Explained by currency.
func (v *Valuation) Changes() []Change {
	var changes []Change
	index := map[string]int{}
	for i := range v.Explained {
		line := &v.Explained[i]
		if _, known := index[line.Position.Currency]; !known {
			index[line.Position.Currency], changes = len(changes), append(changes, Change{Currency: line.Position.Currency})
		}
		c := &changes[index[line.Position.Currency]]
		if math.IsNaN(line.Now - line.Was) {
			c.LeftOut++
			continue
		}
		c.Was, c.Now = c.Was+line.Was, c.Now+line.Now
		for k, part := range line.Parts {
			if c.Parts[k] += part; k < steps && !math.IsNaN(line.Estimates[k]) {
				c.Estimates[k] += line.Estimates[k]
			}
		}
	}
	return changes
}
