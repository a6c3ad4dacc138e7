package pde

import "math"

// A frame is the coordinates of one period. The unknown is the value compounded to expiry, so
// that nothing is discounted. The level along the axis is the forward to expiry of what the model
// drives, so that nothing drifts; but with a barrier it is the spot, so that the barrier stays put.
type frame struct {
	*Period
	start  float64 // in years from today
	onSpot bool
	// pace is the growth of the spot at a fixed level, and drift what is left of the model's.
	pace, drift float64

	// These are at the end of the period, before the drop.
	interest  float64 // from then to expiry
	logGrowth float64 // of the level over the driven spot
	escrow    float64 // the part of the spot that the model does not drive
}

func (c *Case) frames() []frame {
	frames := make([]frame, len(c.Periods))
	var interest, logGrowth, escrow float64
	for i := len(frames) - 1; i >= 0; i-- {
		p, f := &c.Periods[i], &frames[i]
		if c.Escrowed {
			escrow = p.undropped(escrow)
		}
		*f = frame{Period: p, onSpot: c.Barrier != nil, interest: interest, escrow: escrow}
		if f.onSpot {
			f.drift = p.Rate - p.Yield - c.jumpDrift()
		} else {
			f.pace = p.Rate - p.Yield - c.jumpDrift()
			f.logGrowth = logGrowth + math.Log1p(-p.Proportion)
		}
		interest += p.Rate * p.Years
		logGrowth = f.logGrowth + f.pace*p.Years
		escrow = f.escrowAt(p.Years)
	}
	for i := 1; i < len(frames); i++ {
		frames[i].start = frames[i-1].end()
	}
	return frames
}

func (f *frame) end() float64 { return f.start + f.Years }

// escrowAt is the escrow so long before the end of the period.
func (f *frame) escrowAt(before float64) float64 {
	if f.escrow == 0 {
		return 0
	}
	return f.escrow * math.Exp((f.Yield-f.Rate)*before)
}

// shifts reports whether the drop at its end changes the level.
func (f *frame) shifts() bool {
	return (f.onSpot && f.pays()) || (f.Amount > 0 && f.escrow == 0)
}

// A moment converts at one time: the spot is scale·level + offset.
type moment struct{ scale, offset, compounding float64 }

// at returns the moment so long before the end of the period.
func (f *frame) at(before float64) moment {
	m := moment{scale: 1, compounding: math.Exp(f.interest + f.Rate*before)}
	if !f.onSpot {
		m.scale = math.Exp(-f.logGrowth - f.pace*before)
		m.offset = f.escrowAt(before)
	}
	return m
}

func (m moment) spot(level float64) float64 { return m.scale*level + m.offset }
func (m moment) level(spot float64) float64 { return (spot - m.offset) / m.scale }

// A linear is a function of the level.
type linear struct{ constant, slope float64 }

func (l linear) at(level float64) float64 { return l.constant + l.slope*level }

// worth returns cash + asset·spot, compounded.
func (m moment) worth(cash, asset float64) linear {
	return linear{constant: m.compounding * (cash + asset*m.offset), slope: m.compounding * asset * m.scale}
}

// An obstacle is what exercise pays, and what it then earns in a year. It binds only where both
// are positive.
type obstacle struct{ payoff, carry linear }

func (c *Claim) obstacle(f *frame, before float64) obstacle {
	m := f.at(before)
	return obstacle{payoff: m.worth(c.Cash, c.Asset), carry: m.worth(f.Rate*c.Cash, f.Yield*c.Asset)}
}

func (o *obstacle) binds(level float64) bool { return o.payoff.at(level) > 0 && o.carry.at(level) > 0 }
