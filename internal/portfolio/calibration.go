package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"

	"deskpricer/internal/parallel"
	"deskpricer/internal/portfolio/calibrate"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A Calibration is a named model with the quotes that it is to be fitted to.
type Calibration struct {
	Name   string
	Cell   Cell
	Family *model.Family
	Given  []float64 // NaN for a parameter to fit

	Quotes  []calibrate.Quote
	Sources []QuoteSource // by quote
	LeftOut []Problem
	// FittedTo is its fit_to, if it has one, and Choice says which vols of a surface are its quotes.
	FittedTo, Choice string

	Fit      *calibrate.Fit // nil until it is fitted, or if that fails
	Problems []Problem      // which every trade that uses it inherits
	longest  float64        // the years of the last quote that counts
}

// A QuoteSource is where a quote was read from.
type QuoteSource struct {
	Cell               Cell
	Underlying, Expiry string
}

// poorFit is the root mean square error in vol above which trades get a warning.
const poorFit = 0.01

func (c *Calibration) report(severity pricing.Severity, code, format string, args ...any) {
	fix := fmt.Sprintf(format, args...)
	c.Problems = append(c.Problems, Problem{Severity: severity, Code: code, Cell: c.Cell, Column: "model", Fix: fix})
}

func (c *Calibration) run(ctx context.Context, log *slog.Logger) {
	if Worst(c.Problems) == pricing.Error {
		return
	}
	var err error
	if failure := parallel.Try(func() { c.Fit, err = calibrate.Run(ctx, c.Family, c.Given, c.Quotes, log) }); failure != nil {
		failure.Log(log, "fitting a model")
		err = fmt.Errorf("%w (%v); please report it with these quotes", pricing.ErrInternal, failure.Value)
	}
	if err != nil {
		code := "fit_failed"
		if errors.Is(err, pricing.ErrInternal) {
			code = "internal_error"
		}
		c.report(pricing.Error, code, "%s cannot be fitted: %v", c.Name, err)
		return
	}
	for _, q := range c.Quotes {
		if q.Weight > 0 {
			c.longest = max(c.longest, q.Years)
		}
	}
	if c.Fit.RMS > poorFit {
		c.report(pricing.Warning, "poor_fit",
			"%s is a poor fit, off its quotes by %.2f vol points; see Calibration, and check the quotes or try another model",
			c.Name, 100*c.Fit.RMS)
	}
	if c.Fit.IsUnsettled() {
		c.report(pricing.Warning, "fit_unsettled",
			"the fit of %s reached its limit of steps, so better parameters may exist; fill in one that Calibration calls poorly determined", c.Name)
	}
	for i, p := range c.Family.Params() {
		if fitted := c.Fit.Params[i]; fitted.AtBound {
			c.report(pricing.Warning, "parameter_at_bound",
				"the fit of %s has %s at its bound, %.4g; fill it in, or try another model", c.Name, p.Name, fitted.Value)
		}
	}
}

// outliers are the quotes that a good fit misses by far more than the rest.
func (c *Calibration) outliers() (problems []Problem) {
	if c.Fit == nil || c.Fit.RMS > poorFit {
		return nil
	}
	for i, q := range c.Quotes {
		if miss := math.Abs(c.Fit.Vols[i] - q.Vol); q.Weight > 0 && miss > max(2*poorFit, 3*c.Fit.RMS) {
			problems = append(problems, Problem{Severity: pricing.Warning, Code: "outlying_quote", Cell: c.Sources[i].Cell, Fix: fmt.Sprintf(
				"%s misses this quote by %.1f vol points, and it pulls the fit; check it, or give it a weight of 0", c.Name, 100*miss)})
		}
	}
	return problems
}

// calibrate fits the models, and gives each position the parameters that it waits for.
func (p *Portfolio) calibrate(ctx context.Context, m Machine) error {
	if p.Calibrations == nil {
		return nil
	}
	parallel.Each(m.Workers, len(p.Calibrations), func(_, i int) { p.Calibrations[i].run(ctx, m.Log) })
	used := map[*Calibration]bool{}
	var built ModelCache
	for i := range p.Positions {
		position, t := &p.Positions[i], &p.Trades[i]
		c := position.Calibration
		if c == nil {
			continue
		}
		for _, problem := range c.Problems {
			if !slices.Contains(position.Problems, problem) { // the reader has passed on its own
				position.Problems = append(position.Problems, problem)
			}
		}
		used[c] = true
		if c.Fit == nil {
			t.Spot = math.NaN()
			continue
		}
		if t.Years > 2*c.longest && slices.ContainsFunc(c.Fit.Params, calibrate.Param.IsPoor) {
			position.add([]pricing.Problem{{Severity: pricing.Warning, Code: "beyond_quotes", Field: "expiry", Message: fmt.Sprintf(
				"the quotes of %s end at %.3g years and leave some parameters open, so this price is a guess; "+
					"add longer quotes, or fill those parameters in", c.Name, c.longest)}})
		}
		values := slices.Clone(position.Params)
		for k := range values {
			if math.IsNaN(values[k]) {
				values[k] = c.Fit.Params[k].Value
			}
		}
		t.Model = built.New(c.Family, values)
	}
	for _, c := range p.Calibrations {
		p.Problems = append(p.Problems, c.outliers()...)
		if !used[c] {
			p.Problems = append(p.Problems, c.Problems...)
		}
	}
	return ctx.Err()
}

// Fitted returns the parameters that were fitted, by model and name, or nil.
func (p *Portfolio) Fitted() (fitted map[string]map[string]float64) {
	for _, c := range p.Calibrations {
		values := map[string]float64{}
		for i, param := range c.Family.Params() {
			if c.Fit != nil && math.IsNaN(c.Given[i]) {
				values[param.Name] = c.Fit.Params[i].Value
			}
		}
		if len(values) > 0 {
			if fitted == nil {
				fitted = map[string]map[string]float64{}
			}
			fitted[c.Name] = values
		}
	}
	return fitted
}

// FixFitted fills in parameters from an earlier Fitted, so that they are not fitted again.
func (p *Portfolio) FixFitted(fitted map[string]map[string]float64) {
	for _, c := range p.Calibrations {
		for i, param := range c.Family.Params() {
			if value, known := fitted[c.Name][param.Name]; known {
				c.Given[i] = value
			}
		}
	}
}

// Smiles returns the indexes of the quotes of each underlying and expiry, by strike.
func (c *Calibration) Smiles() (smiles [][]int) {
	order := make([]int, len(c.Quotes))
	for i := range order {
		order[i] = i
	}
	bySmile := func(a, b int) int {
		return cmp.Or(cmp.Compare(c.Sources[a].Underlying, c.Sources[b].Underlying), cmp.Compare(c.Quotes[a].Years, c.Quotes[b].Years))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(bySmile(a, b), cmp.Compare(c.Quotes[a].Strike, c.Quotes[b].Strike)) })
	for k, i := range order {
		if k == 0 || bySmile(order[k-1], i) != 0 {
			smiles = append(smiles, nil)
		}
		smiles[len(smiles)-1] = append(smiles[len(smiles)-1], i)
	}
	return smiles
}
