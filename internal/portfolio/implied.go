package portfolio

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"deskpricer/internal/parallel"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// implyVols returns the vol of each market price, or nil if there are none. A position
// with no model takes that vol, or the least one if its price is the intrinsic value.
func (p *Portfolio) implyVols(ctx context.Context, m Machine) []float64 {
	if !slices.ContainsFunc(p.Positions, func(q Position) bool { return !math.IsNaN(q.MarketPrice) }) {
		return nil
	}
	vols := slices.Repeat([]float64{math.NaN()}, len(p.Positions))
	parallel.Chunks(m.Workers, len(vols), 8, func(from, to int) {
		for i := from; i < to && ctx.Err() == nil; i++ {
			position, t := &p.Positions[i], &p.Trades[i]
			if math.IsNaN(position.MarketPrice+t.Spot) || !t.Product.IsOption() || t.Years <= 0 {
				continue
			}
			vol, err := pricing.ImpliedVolContext(ctx, *t, position.MarketPrice, m.Log)
			vols[i] = vol
			if err != nil {
				position.reportNoVol(err)
			}
			_, isNormal := t.Model.(model.Bachelier)
			switch {
			case !position.VolIsImplied:
			case isNormal && err == nil:
				t.Model = model.Bachelier{NormalVol: vol}
			case isNormal && errors.Is(err, pricing.ErrAtIntrinsic):
				t.Model = model.Bachelier{}
			case err == nil:
				t.Model = model.BlackScholes{Vol: vol}
			case errors.Is(err, pricing.ErrAtIntrinsic):
				t.Model = model.BlackScholes{Vol: pricing.LeastVol}
			default:
				t.Spot = math.NaN()
			}
		}
	})
	return vols
}

func (p *Position) reportNoVol(cause error) {
	problem := Problem{
		Severity: pricing.Note, Code: "no_implied_vol", Cell: p.Cell("market_price"), Column: "market_price",
		Value: strconv.FormatFloat(p.MarketPrice, 'g', -1, 64), Fix: cause.Error(),
	}
	switch {
	case errors.Is(cause, pricing.ErrAtIntrinsic):
		problem.Code = "at_intrinsic"
	case errors.Is(cause, pricing.ErrInternal):
		problem.Code = "internal_error"
		problem.Severity = pricing.Warning
		if p.VolIsImplied {
			problem.Severity = pricing.Error
		}
	case p.VolIsImplied:
		problem.Severity = pricing.Error
		problem.Fix += "; correct it, or enter a vol or a model"
	case errors.Is(cause, pricing.ErrNoVol):
		problem.Severity = pricing.Warning
	}
	p.Problems = append(p.Problems, problem)
}

// isAtIntrinsic reports whether a position is priced from a market price that tells no vol.
func (v *Valuation) isAtIntrinsic(i int) bool {
	return v.MarketVols != nil && math.IsNaN(v.MarketVols[i]) && v.Positions[i].VolIsImplied && v.Trades[i].Years > 0
}
