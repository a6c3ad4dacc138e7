package pricing

import (
	"reflect"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// closedFormEngine prices European-style trades under Black-Scholes. Forming a batch costs
// more than the formula does, so one batch takes any vol and expiry.
var closedFormEngine = &engine{
	method:    Analytic,
	tolerance: europeanTolerance,
	products:  []Product{European, Digital, AssetDigital, Power},
	handles:   anyCarry,
	suits:     modelHas[process.Lognormal],
	share: func(t *Trade, key *batchKey) {
		key.model = nil
		key.own = reflect.TypeOf(t.Model) // so that a panic in a caller's own model fails no other
	},
	price: (*batch).priceClosedForms,
}

func (b *batch) priceClosedForms() {
	hasVol := model.HasVol(b.trades[b.members[0]].Model)
	var parity parity
	var legs legs
	var last *Trade
	for _, member := range b.members {
		t, r := &b.trades[member], &b.results[member]
		surface, isOnSurface := t.Model.(OnSurface)
		var point volPoint
		if !isOnSurface {
			point.vol = t.Model.(process.Lognormal).LognormalVol()
		} else if point = surface.at(t); !(point.vol > 0) {
			*r = noVolLeft(&point)
			continue
		}
		unit, notional := t.unitPayoff()
		if unit != parity.payoff || unit.Power != 1 || last.Years != t.Years || last.Market != t.Market || last.Settlement != t.Settlement {
			last = t
			parity = b.lognormalParity(t, unit)
			legs = t.legsWith(b.escrows.today(t))
		}
		legs.notional = legs.bond * notional
		h := t.logStrikeOver(legs.spot)
		e := black.Put(unit, h, point.vol, t.Years)
		a := parity.answer(t, &legs, h, &e)
		a.method = Analytic
		if isOnSurface && (unit.Jumps() || surface.Dynamics == StickyMoneyness) {
			a.value.add(1, new(t.smileTerms(&surface, &point, &legs, h)))
		}
		a.judge(t, hasVol, b.tolerance, r)
		if b.timeValue(t, &legs, r) > 0 {
			r.ImpliedVol = point.vol
		}
		if point.isPastStrikes || point.isPastLast {
			r.warnOfSurface(t, &point)
		}
	}
}

// lognormalParity is newParity, but knows that the moments of order 0 and 1 are both 1.
func (w *workspace) lognormalParity(t *Trade, unit fourier.Payoff) parity {
	if unit.Power == 1 {
		asset := fourier.Measures{fourier.Value: 1, fourier.DX: 1, fourier.DXX: 1}
		return parity{payoff: unit, bond: fourier.Measures{fourier.Value: 1}, asset: asset, finite: true}
	}
	w.law.Set(t.Model.(process.Process), t.horizon())
	return newParity(&w.law, unit)
}
