package portfolio

import (
	"cmp"
	"context"
	"math"

	"deskpricer/pricing"
)

// A Valuation is a portfolio with its prices.
type Valuation struct {
	*Portfolio
	Results []pricing.Result // by position
	// MarketVols are the vols that the market prices imply, or nil if no position has one.
	MarketVols []float64
	Studies    []Study
	Outcomes   []Outcome
	Explained  []Explained
	RiskLines  []*RiskLine // the wholes, then the books, then the underlyings
}

// Value prices the portfolio, and adds the problems of pricing to its positions.
func (p *Portfolio) Value(ctx context.Context, m Machine) (*Valuation, error) {
	m.begin("pricing")
	v, err := p.price(ctx, m, p.Settings.CrossCheck)
	if err != nil {
		return nil, err
	}
	v.Studies = p.study(ctx, m)
	m.begin("scenarios")
	if v.Outcomes, err = v.revalue(ctx, m); err != nil {
		return nil, err
	}
	if p.History != nil {
		m.begin("value at risk")
		if v.RiskLines, err = v.simulate(ctx, m); err != nil {
			return nil, err
		}
	}
	if p.Previous != nil {
		m.begin("explaining the change")
		v.Explained, err = v.explain(ctx, m)
	}
	return v, cmp.Or(err, ctx.Err())
}

func (p *Portfolio) price(ctx context.Context, m Machine, crossCheck bool) (v *Valuation, err error) {
	if err := p.calibrate(ctx, m); err != nil {
		return nil, err
	}
	v = &Valuation{Portfolio: p, MarketVols: p.implyVols(ctx, m)}
	options := p.options(m)
	options.CrossCheck = crossCheck
	if v.Results, err = m.pricer().PriceAll(ctx, p.Trades, options); err != nil {
		return nil, err
	}
	for i := range v.Results {
		if problems := v.Results[i].Problems; problems != nil {
			v.Results[i].Problems = nil
			p.Positions[i].add(problems)
		}
		if p.Positions[i].Quoted != nil {
			p.Positions[i].checkAgainstQuote(v.Results[i].Price)
		}
	}
	return v, nil
}

func (p *Position) add(problems []pricing.Problem) {
	if Worst(p.Problems) == pricing.Error { // the reader has said it better
		return
	}
	for _, q := range problems {
		p.Problems = append(p.Problems, Problem{Severity: q.Severity, Code: q.Code, Cell: p.Cell(q.Field), Column: q.Field, Fix: q.Message})
	}
}

// Risk is a position's value and Greeks in desk units, indexed by the constants
// below. What a position lacks is NaN.
type Risk [6]float64

// The measures of risk.
const (
	Value         = iota
	CashDelta     // delta × spot
	CashGamma1Pct // gamma × spot² / 100
	Vega1Pt       // vega / 100, times the trade's VolUnit
	Theta1D       // theta over the days in a year of the day count
	Rho1Bp        // rho / 10,000
)

// RiskNames are the column names of the measures.
var RiskNames = [len(Risk{})]string{"value", "cash_delta", "cash_gamma_1pct", "vega_1pt", "theta_1d", "rho_1bp"}

// Risk returns the risk of position i.
func (v *Valuation) Risk(i int) Risk {
	r := &v.Results[i]
	spot := v.Trades[i].Spot
	size := v.Positions[i].Size()
	return Risk{
		Value:         size * r.Price,
		CashDelta:     size * r.Delta * spot,
		CashGamma1Pct: size * r.Gamma * spot * spot / 100,
		Vega1Pt:       size * r.Vega * v.Trades[i].VolUnit() / 100,
		Theta1D:       size * r.Theta / v.Settings.DayCount.daysInYear(v.Settings.ValuationDate),
		Rho1Bp:        size * r.Rho / 10_000,
	}
}

// A sum adds with Neumaier's compensation, so that a hedged book's total does not
// drown in the rounding of its large positions.
type sum struct{ total, lost float64 }

func (s *sum) add(x float64) {
	next := s.total + x
	if math.Abs(s.total) >= math.Abs(x) {
		s.lost += s.total - next + x
	} else {
		s.lost += x - next + s.total
	}
	s.total = next
}

func (s sum) value() float64 { return s.total + s.lost }
