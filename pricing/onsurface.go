package pricing

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/model"
)

// routed returns the model by which methods are chosen.
func routed(m model.Model) model.Model {
	if _, isOnSurface := m.(OnSurface); isOnSurface {
		return anyFlatVol
	}
	return m
}

var anyFlatVol = model.BlackScholes{}.Family().Typical()

// needsFlatVol reports whether a trade is on a surface, and not for closedFormEngine, which looks its vol up itself.
func (o *Options) needsFlatVol(t *Trade) bool {
	if _, isOnSurface := t.Model.(OnSurface); !isOnSurface || !t.Product.IsOption() {
		return false
	}
	method := cmp.Or(t.Method, o.Method, Auto)
	return !t.hasSmileTerms() || t.features()&spotDividends != 0 || (method != Auto && method != Analytic) || t.Terms != 0 || t.RangeL != 0
}

// hasSmileTerms reports whether the smile at its strike is all that a trade's price depends on.
func (c *Contract) hasSmileTerms() bool { return c.isEuropeanStyle() && !c.terminal().raised }

// smileTerms returns what the smile adds to the price and the Greeks at a flat vol. h is the log strike.
func (t *Trade) smileTerms(m *OnSurface, p *volPoint, l *legs, h float64) (terms quote) {
	unit, _ := t.unitPayoff()
	size, root := l.notional, math.Sqrt(t.Years)
	if unit.Jumps() {
		size *= -t.sign()
		skew := black.Skew(h, p.vol, p.slope, t.Years)
		terms.add(size, new(l.greeks(&skew)))
	}
	if m.Dynamics != StickyMoneyness || t.Strike == 0 {
		return terms
	}
	spot := hyperdual.Number{Real: t.Spot, E1mag: 1, E2mag: 1}
	strike := hyperdual.Log(hyperdual.Scale(1/l.spot, hyperdual.Sub(spot, hyperdual.Number{Real: l.escrow.value})))
	strike = hyperdual.Sub(hyperdual.Number{Real: h}, strike)
	// along is a function of ln(K/S), times the root of the life, as the spot moves.
	along := func(value, slope, bend float64) hyperdual.Number {
		first := -slope / t.Spot
		return hyperdual.Scale(root, hyperdual.Number{Real: value, E1mag: first, E2mag: first, E1E2mag: (bend + slope) / (t.Spot * t.Spot)})
	}
	moving := black.PutOnSmile(unit, strike, along(p.vol, p.slope, p.bend), along(p.slope, p.bend, p.twist))
	fixed := black.PutOnSmile(unit, strike, along(p.vol, 0, 0), along(p.slope, 0, 0))
	terms.delta += size * (moving.E1mag - fixed.E1mag)
	terms.gamma += size * (moving.E1E2mag - fixed.E1E2mag)
	return terms
}

func noVolLeft(p *volPoint) Result {
	return unpriced(refused("invalid_parameter", "vol", fmt.Sprintf("the surface gives a vol of %.4g here; it must be above 0", p.vol)))
}

// warnOfSurface says where the surface was extended, and what of it the price leaves out.
func (r *Result) warnOfSurface(t *Trade, p *volPoint) {
	if p.isPastStrikes {
		r.warn("beyond_surface", "strike", "the strike is beyond those of its vol surface, so its vol, %.2f%%, is extrapolated", 100*p.vol)
	}
	if p.isPastLast {
		r.warn("beyond_surface", "expiry", "the expiry is after the last of its vol surface, so that one's vol, %.2f%%, was used", 100*p.vol)
	}
	switch {
	case t.hasSmileTerms():
	case t.product().knocks && t.IsKnocked():
	case t.product().knocks || t.terminal().raised:
		r.warn("smile_ignored", "vol", "it is priced at one vol of its surface, %.2f%%, which ignores the smile and can be far off; "+
			"give it a model that has this surface under fit_to", 100*p.vol)
	default:
		r.note("vol_at_strike", "priced at the vol of its surface for its strike and expiry, %.2f%%", 100*p.vol)
	}
}

// volBump is the share of a vol by which it is moved, to see how delta and vega depend on it.
const volBump = 0.05

// followsByBumps reports whether a trade's delta and gamma need it priced at two more vols.
func (b *book) followsByBumps(t *Trade) bool {
	return t.Model.(OnSurface).Dynamics == StickyMoneyness && !t.hasSmileTerms() && !b.options.SkipGreeks
}

// priceAtFlatVols prices some trades on surfaces as a book of its own under black_scholes, and adds the rest.
func (b *book) priceAtFlatVols(ctx context.Context, members []int) error {
	options := *b.options
	flat, points := book{options: &options, halt: b.halt}, make([]volPoint, len(members))
	for k, i := range members {
		t := b.trades[i]
		points[k] = new(t.Model.(OnSurface)).at(&t)
		factors := []float64{1}
		if b.followsByBumps(&t) {
			factors = []float64{1, 1 - volBump, 1 + volBump}
		}
		for _, factor := range factors {
			t.Model = model.BlackScholes{Vol: factor * points[k].vol}
			flat.trades = append(flat.trades, t)
		}
	}
	if progress := b.options.Progress; progress != nil {
		options.Progress = func(done, total int) { progress(len(b.trades)-len(members)+done*len(members)/total, len(b.trades)) }
	}
	if err := flat.price(ctx); err != nil {
		return err
	}
	results := flat.results
	for k, i := range members {
		t, r, p := &b.trades[i], &b.results[i], &points[k]
		*r = results[0]
		results = results[1:]
		if b.followsByBumps(t) {
			r.followSmile(t.Spot, p, &results[0], &results[1])
			results = results[2:]
		}
		r.addSmile(t, p)
	}
	return nil
}

// followSmile adds to delta and gamma the move of the vol with the spot, given the results at a lower vol and a higher.
func (r *Result) followSmile(spot float64, p *volPoint, lower, higher *Result) {
	vanna, volga := (higher.Delta-lower.Delta)/(2*volBump*p.vol), (higher.Vega-lower.Vega)/(2*volBump*p.vol)
	perSpot, bend := -p.slope/spot, (p.bend+p.slope)/(spot*spot)
	missing := r.missingGreeks()
	r.Delta += r.Vega * perSpot
	r.Gamma += 2*vanna*perSpot + volga*perSpot*perSpot + r.Vega*bend
	if r.missingGreeks() > missing {
		r.warn(greekMissing, "", "delta or gamma left empty: under sticky_moneyness they need a vega, which has not converged")
	}
}

// addSmile completes a result at a flat vol.
func (r *Result) addSmile(t *Trade, p *volPoint) {
	switch {
	case !(p.vol > 0):
		*r = noVolLeft(p)
		return
	case !r.Priced():
		return
	case t.hasSmileTerms():
		terms := t.smileTerms(new(t.Model.(OnSurface)), p, new(t.legs()), t.logStrike())
		r.Price += terms.price
		for i, term := range [...]float64{terms.delta, terms.gamma, terms.vega, terms.theta, terms.rho} {
			*r.greeks()[i] += term
		}
	}
	r.warnOfSurface(t, p)
}

func (v *validator) checkSurface(m OnSurface) {
	v.require(m.isBuilt(), "vol", "make the surface with NewSurface")
	v.require(m.Dynamics == "" || m.Dynamics == StickyStrike || m.Dynamics == StickyMoneyness, "vol_dynamics",
		"enter sticky_strike or sticky_moneyness")
	v.require(within(m.Shift, -100, 100) && within(m.Elapsed, -maxYears, maxYears), "vol", "the shift and the age of a surface must be numbers")
}
