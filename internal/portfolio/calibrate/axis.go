package calibrate

import (
	"math"

	"deskpricer/pricing/model"
)

// An axis maps the line that is searched onto the valid values of one parameter, so
// that a step of 1 is a large move on each.
type axis struct {
	param       int
	shape       shape
	origin      float64
	size        float64
	start       float64
	least, most float64 // the ends of the search
}

type shape int

const (
	linear      shape = iota // origin + size·x
	exponential              // origin + size·exp(x)
	sigmoid                  // origin + size·tanh(x)
)

func newAxis(index int, p model.Param, spot, vol float64) axis {
	low, high := p.Bounds()
	typical := p.TypicalAt(spot, vol)
	switch reach := 20 * math.Abs(typical); {
	case typical > low && (low >= 0 && high > reach):
		size := typical - low
		return axis{index, exponential, low, size, 0, math.Log(1e-4), math.Log(min(100, (high-low)/size))}
	case high > reach:
		return axis{index, linear, 0, 2 * math.Abs(typical), math.Copysign(0.5, typical), -20, 20}
	case low < -reach:
		return axis{index, exponential, high, typical - high, 0, math.Log(1e-2), math.Log((low - high) / (typical - high) / 2)}
	}
	middle, half := (low+high)/2, (high-low)/2
	return axis{index, sigmoid, middle, half, math.Atanh((typical - middle) / half), -4.5, 4.5}
}

func (a *axis) value(x float64) float64 {
	return a.origin + a.size*[...]float64{linear: x, exponential: math.Exp(x), sigmoid: math.Tanh(x)}[a.shape]
}

func (a *axis) slope(x float64) float64 {
	return math.Abs(a.size) * [...]float64{linear: 1, exponential: math.Exp(x), sigmoid: math.Pow(math.Cosh(x), -2)}[a.shape]
}

// scatter turns a number from about −1 to 1 into a plausible start.
func (a *axis) scatter(u float64) float64 {
	if a.shape == exponential {
		return u
	}
	return a.start/3 + u
}

func (a *axis) clamp(x float64) float64 { return min(max(x, a.least), a.most) }

// atBound allows for a search slowing down as the axis flattens out.
func (a *axis) atBound(x float64) bool {
	return x <= a.least+[...]float64{linear: 0, exponential: 2, sigmoid: 1}[a.shape] || x >= a.most-[...]float64{linear: 0, exponential: 0.1, sigmoid: 1}[a.shape]
}
