// Package calibrate fits a model to option quotes, by least squares in implied
// volatility. It knows no model by name: bounds and starting points come from the
// description of each parameter.
package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"

	"deskpricer/pricing/model"
)

// A Fit is a model that has been fitted.
type Fit struct {
	Params []Param
	// Prices and Vols are the model's, by quote. A vol is NaN where there is none.
	Prices, Vols []float64
	RMS          float64 // of the errors in vol, weighted
	Stop         string  // why the best search stopped
	Starts       int
}

// IsUnsettled reports whether the best search was still gaining when it had to stop.
func (f *Fit) IsUnsettled() bool { return f.Stop == stopLimit }

// A Param is one parameter of a fit.
type Param struct {
	Value  float64
	Fitted bool
	// StdError is what noise in the quotes leaves open, and Spread the same as a share
	// of the parameter's size. The noise is the fit's own error, or LeastNoise.
	StdError, Spread float64
	AtBound          bool
}

// LeastNoise is the least error, in vol, that a quote is taken to have.
const LeastNoise = 0.001

// Counted is the number of quotes that have a weight.
func Counted(quotes []Quote) (n int) {
	for i := range quotes {
		if quotes[i].Weight > 0 {
			n++
		}
	}
	return n
}

// CheckCount returns an error if there are fewer quotes than parameters to fit.
func CheckCount(family *model.Family, given []float64, quotes []Quote) error {
	needed := 0
	for i, p := range family.Params() {
		if math.IsNaN(given[i]) && !p.Optional {
			needed++
		}
	}
	needed = max(needed, 1)
	if Counted(quotes) < needed {
		return fmt.Errorf("too few quotes: it has %d that can be used, and needs at least %d; add quotes, or fill in some parameters",
			Counted(quotes), needed)
	}
	return nil
}

// IsPoor reports whether the quotes leave the parameter open by half of its size.
func (p Param) IsPoor() bool { return p.Fitted && !(p.Spread < 0.5) }

// Run fits the parameters that are NaN in given. One that a model can do without stays
// at 0 unless it makes the fit clearly better. log, which may be nil, gets the stack of a
// panic in pricing, which ends the fit.
func Run(ctx context.Context, family *model.Family, given []float64, quotes []Quote, log *slog.Logger) (*Fit, error) {
	if err := CheckCount(family, given, quotes); err != nil {
		return nil, err
	}
	lean := slices.Clone(given)
	optional := false
	for i, p := range family.Params() {
		if p.Optional && math.IsNaN(given[i]) {
			lean[i] = 0
			optional = true
		}
	}
	fit, err := newProblem(ctx, family, lean, quotes, log).solve()
	if err != nil || !optional || fit.RMS < 100*exact || Counted(quotes) <= len(given) {
		return fit, err
	}
	full, err := newProblem(ctx, family, given, quotes, log).solve()
	if err == nil && full.RMS < 0.9*fit.RMS {
		return full, nil
	}
	return fit, ctx.Err()
}

// The best few of many candidates are searched from, until two searches end alike.
const (
	candidates = 24
	maxStarts  = 8
)

func (p *problem) solve() (*Fit, error) {
	starts := p.starts()
	if len(starts) == 0 {
		return nil, cmp.Or(p.ended, p.fault)
	}
	var best search
	tried := 0
	for _, start := range starts[:min(len(starts), maxStarts)] {
		s := p.descend(start)
		alike := tried > 0 && math.Abs(s.rms-best.rms) <= 1e-3*best.rms+100*exact
		tried++
		if tried == 1 || s.rms < best.rms {
			best = s
		}
		if best.rms < 10*exact || (alike && (best.rms < 0.005 || tried > 3)) { // a poor fit deserves more tries
			break
		}
	}
	if p.ended != nil {
		return nil, p.ended
	}
	fit := p.describe(best)
	if p.ended != nil {
		return nil, p.ended
	}
	fit.Starts = tried
	return fit, nil
}

// starts returns the typical values and seeded points around them, the best first.
func (p *problem) starts() []point {
	random := rand.New(rand.NewPCG(1, 1))
	var starts []point
	for try := 0; len(starts) < candidates && try < 20*candidates; try++ {
		x := make([]float64, len(p.axes))
		for i, a := range p.axes {
			x[i] = a.start
			if try > 0 {
				x[i] = a.clamp(a.scatter(2*random.Float64() - 1 + float64(try/(2*candidates))*random.NormFloat64()/4))
			}
		}
		if at, ok := p.at(x); ok {
			starts = append(starts, at)
		}
		if len(x) == 0 {
			break
		}
	}
	slices.SortStableFunc(starts, func(a, b point) int { return cmp.Compare(a.rms, b.rms) })
	return starts
}

func (p *problem) describe(s search) *Fit {
	fit := &Fit{RMS: s.rms, Stop: s.stop}
	for _, value := range p.values(s.x) {
		fit.Params = append(fit.Params, Param{Value: value, StdError: math.NaN(), Spread: math.NaN()})
	}
	for i, spread := range p.spreads(s.point) {
		a := &p.axes[i]
		fit.Params[a.param] = Param{
			Value: a.value(s.x[i]), Fitted: true, StdError: spread * a.slope(s.x[i]), Spread: spread, AtBound: a.atBound(s.x[i]),
		}
	}
	for i, r := range p.price(s.x) {
		fit.Prices = append(fit.Prices, r.Price)
		fit.Vols = append(fit.Vols, p.quotes[i].volOf(&r))
	}
	return fit
}
