package pricing

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math"

	"deskpricer/pricing/internal/carrmadan"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/swift"
	"deskpricer/pricing/model"
)

// A Convergence shows how the series methods approach one trade's price.
type Convergence struct {
	// Reference is the price at the tightest tolerance, which errors are measured from.
	Reference Result
	Curves    []ErrorCurve
	// Density[i] is the risk-neutral density of the underlying at expiry, at Levels[i].
	Levels, Density []float64
}

// An ErrorCurve is one method's error against its number of terms.
type ErrorCurve struct {
	Method Method
	Terms  []int
	Errors []float64
}

// Converge studies a European-style trade under a model with a characteristic function.
func Converge(t Trade) (Convergence, error) { return ConvergeContext(context.Background(), t, nil) }

// ConvergeContext is Converge that stops when ctx does. log, which may be nil, gets the stack
// of a panic.
func ConvergeContext(ctx context.Context, t Trade, log *slog.Logger) (Convergence, error) {
	const tight = 1e-13
	t = Trade{Contract: t.Contract, Market: t.Market, Model: t.Model, Tolerance: tight}
	if _, isOnSurface := t.Model.(OnSurface); isOnSurface {
		t.Model = model.BlackScholes{Vol: t.VolUsed()}
	}
	unsuitable := errors.New(
		"it takes a valid european, digital, asset_digital or power trade that has not expired, under a model that swift can price")
	if t.isSettled() || !t.TakesTerms() {
		return Convergence{}, unsuitable
	}
	results, err := PriceAll(ctx, []Trade{t}, Options{Workers: 1, Log: log})
	switch {
	case err != nil:
		return Convergence{}, err
	case !results[0].Priced():
		return Convergence{}, cmp.Or(results[0].InternalError(), unsuitable)
	}
	c := Convergence{Reference: results[0]}
	failure := guard(log, "studying convergence", func() { c.study(&t, ctx.Done()) })
	if err := cmp.Or(failure, ctx.Err()); err != nil {
		return Convergence{}, err
	}
	return c, nil
}

func (c *Convergence) study(t *Trade, stop halt.Signal) {
	b := batch{workspace: &workspace{}, batchKey: batchKey{model: t.Model, tolerance: t.Tolerance}, greekAim: greekTolerance(t.Tolerance)}
	shareEuropean(t, &b.batchKey)
	b.law.Halt = stop
	job := b.job()
	job.Target.Greek = math.Inf(1) // only the price is shown
	c.Curves = []ErrorCurve{
		c.trace(t, job, COS, func(job fourier.Job, strikes []float64, out []fourier.Estimate) int {
			plan := cos.NewPlan(job, cos.Settings{})
			plan.Price(strikes, out)
			return plan.Terms
		}),
		c.trace(t, job, SWIFT, swift.Price),
		c.trace(t, job, FFT, carrmadan.Price),
	}
	c.recoverDensity(t, b.job())
}

// A seriesMethod prices unit puts, and returns its number of terms.
type seriesMethod func(job fourier.Job, strikes []float64, out []fourier.Estimate) int

// trace raises the cap on a method's terms until the method wants no more.
func (c *Convergence) trace(t *Trade, job fourier.Job, method Method, price seriesMethod) ErrorCurve {
	curve := ErrorCurve{Method: method}
	parity := newParity(job.Law, job.Payoff)
	legs := t.legs()
	h := t.logStrike()
	out := make([]fourier.Estimate, 1)
	last := 0
	for halfOctaves := 4; halfOctaves <= 28; halfOctaves++ {
		job.MaxTerms = int(math.Round(math.Exp2(float64(halfOctaves) / 2)))
		if terms := price(job, []float64{h}, out); terms > last {
			last = terms
			curve.Terms = append(curve.Terms, terms)
			curve.Errors = append(curve.Errors, math.Abs(parity.answer(t, &legs, h, &out[0]).value.price-c.Reference.Price))
		}
	}
	return curve
}

// recoverDensity reads the density off the slope of a strip of digital puts.
func (c *Convergence) recoverDensity(t *Trade, job fourier.Job) {
	const points = 101
	job.Payoff = fourier.Payoff{Cash: 1, Power: 1}
	job.Target = fourier.Target{Price: 1e-6, Greek: 1e-4}
	span := job.Span(fourier.Target{Price: 0.01, Greek: math.Inf(1)})
	mass := job.Law.Moment(0)[fourier.Value]
	u := units{strikes: make([]float64, points), estimates: make([]fourier.Estimate, points), methods: make([]Method, points)}
	low, high := math.Exp(span.Low), math.Exp(min(span.High, 2))
	for i := range u.strikes {
		u.strikes[i] = math.Log(low + (high-low)*float64(i)/(points-1))
	}
	solveCOS(&batch{batchKey: batchKey{auto: true}}, job, &u)
	for i, h := range u.strikes {
		level := t.drivenSpot() * math.Exp(t.finalCarry().logGrowth+h)
		c.Levels = append(c.Levels, level)
		c.Density = append(c.Density, -u.estimates[i].Value[fourier.DX]/(mass*level))
	}
}
