package pricing

import (
	"math"

	"deskpricer/pricing/model"
)

// A Move is a change of a trade's market, in which no time passes.
type Move struct {
	Spot float64 // relative; a rise raises a negative spot too
	Vol  float64 // is added, in the trade's VolUnit, but takes no vol below LeastVol
	Rate float64 // is added
}

func (m Move) spot(before float64) float64 { return before * (1 + math.Copysign(1, before)*m.Spot) }

// Moved returns the trade after a move, and whether its vol has stopped at the floor. No move undoes the hit of a
// continuous barrier.
func (t *Trade) Moved(m Move) (moved Trade, floored bool) {
	moved = *t
	if t.IsKnocked() {
		moved.Contract = t.After(0, t.Spot)
	}
	moved.Spot = m.spot(t.Spot)
	moved.Rate += m.Rate
	if m.Vol == 0 || !t.Product.IsOption() || t.Model == nil || !model.HasVol(t.Model) {
		return moved, false
	}
	shift, unit := m.Vol, t.VolUnit()
	if shift < 0 {
		shift = max(shift, min(LeastVol-moved.leastVol()/unit, 0))
	}
	moved.Model = model.ShiftVol(t.Model, shift*unit)
	return moved, shift != m.Vol
}

func (t *Trade) leastVol() float64 {
	if vol := t.VolUsed(); !math.IsNaN(vol) {
		return vol
	}
	return model.LeastVol(t.Model)
}
