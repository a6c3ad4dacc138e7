package montecarlo

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/process"
)

// A Claim is a payoff on a model's paths.
type Claim struct {
	Model   process.Simulator
	Horizon process.Horizon
	Spot    float64 // for a model that is not relative to the forward; else 0

	Times       []float64 // rising; the last is the expiry
	LogForwards []float64 // at those times
	Discount    float64
	Payoff      Payoff
	Certain     float64 // is added to the value, as in put-call parity

	// Control is the control variate, and ControlValue its known present value.
	Control      Payoff
	ControlValue float64
	ControlError float64 // of that value
	IsDiffusion  bool    // the model has no jumps
	// HeavyTail says that the underlying has no fourth moment, so that it is useless
	// as a control, and Unbounded that the payoff grows with it.
	HeavyTail, Unbounded bool

	hedge float64 // units of the control that are sold against the payoff
}

// hasMatch reports whether the control leaves so little of the payoff that one unit of it is the hedge.
func (c *Claim) hasMatch() bool {
	_, is := c.Control.(*Match)
	return is
}

// control is a claim that is worth nothing: the control less its known value.
func (c *Claim) control() *Claim {
	control := *c
	control.Payoff = c.Control
	control.Certain = -c.ControlValue
	control.hedge = 0
	return &control
}

func (c *Claim) value(o *Observed, interest float64) float64 {
	o.LogForwards = c.LogForwards
	discount := c.Discount * math.Exp(-interest)
	value := c.Certain + discount*c.Payoff.Value(o)
	if c.hedge != 0 {
		value -= c.hedge * (discount*c.Control.Value(o) - c.ControlValue)
	}
	return value
}

func (c *Claim) sharesPaths(other *Claim) bool {
	return c.Model == other.Model && c.Horizon == other.Horizon && c.Spot == other.Spot && slices.Equal(c.Times, other.Times)
}

// isTame reports whether the claim is a smooth function of normal draws, with moments to spare.
func (c *Claim) isTame() bool {
	_, isSmooth := c.Payoff.(*smoothAverage)
	return isSmooth && c.IsDiffusion && !c.HeavyTail
}
