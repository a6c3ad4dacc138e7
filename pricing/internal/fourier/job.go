// Package fourier is what every European method shares: the payoffs, their
// transforms, and the bounds from which a method chooses its settings.
//
// Each method solves the same unit problem. With X = ln(S_T/F) and a log-strike
// h, it values a put that pays g(X − h), where 0 ≤ g ≤ 1:
//
//	put(h) = 1/(2πi) ∫ ĝ(z)·exp(C(z) − zh) dz,   Re z < 0
//
// Only the put is ever expanded, because a call's payoff grows like exp(X) and
// magnifies every error. Package pricing turns the result into money and Greeks.
package fourier

import (
	"cmp"
	"math"

	"deskpricer/pricing/internal/cmath"
)

// Measures are a value and its derivatives, indexed by the constants below.
type Measures [6]float64

// The measures. Each derivative holds the forward and the discount still.
const (
	Value = iota
	DX    // ∂/∂x with x = −h, the logarithm of the forward
	DXX
	DVol
	DTime
	DRate
)

// Add adds scale·n to m.
func (m *Measures) Add(scale float64, n *Measures) {
	for i := range m {
		m[i] += scale * n[i]
	}
}

// Epsilon is the relative rounding error of one operation.
const Epsilon = 0x1p-53

// A Payoff is g(t) = Cash + Asset·exp(Power·t) for t < 0, and 0 above.
type Payoff struct{ Cash, Asset, Power float64 }

// Transform returns ĝ(z) = ∫ g(t)·exp(−zt) dt = −Cash/z + Asset/(Power − z).
func (g Payoff) Transform(z complex128) complex128 {
	p := complex(g.Power, 0)
	return (cmath.Scale(g.Cash+g.Asset, z) - cmath.Scale(g.Cash, p)) * cmath.Inv(z*(p-z))
}

// Jumps reports whether the payoff is discontinuous at the strike.
func (g Payoff) Jumps() bool { return g.Cash+g.Asset != 0 }

// A Target is the absolute error wanted in the unit problem.
type Target struct{ Price, Greek float64 }

// Of returns the target for one measure.
func (t Target) Of(measure int) float64 {
	if measure == Value {
		return t.Price
	}
	return t.Greek
}

// Scaled returns a share of the target.
func (t Target) Scaled(share float64) Target { return Target{share * t.Price, share * t.Greek} }

// A Job is a unit problem, less its strikes.
type Job struct {
	Law    *Law
	Payoff Payoff
	Target Target
	// MaxTerms lowers the cap on a method's terms, to show how it converges.
	MaxTerms int
}

// TermCap returns MaxTerms, or else the method's own cap. Each has one, so that no
// trade can hang a book.
func (j Job) TermCap(own int) int { return cmp.Or(j.MaxTerms, own) }

// An Estimate is a method's answer for one strike. The put is
//
//	Value + CashPole·Cash·exp(C(0)) + AssetPole·Asset·exp(C(Power) − Power·h)
//
// The last two terms are the residues of the poles that the method's path has
// crossed. They stay apart because a call cancels them exactly.
type Estimate struct {
	Value, Error        Measures
	CashPole, AssetPole float64
}

// Meets reports whether the errors are within the target.
func (e *Estimate) Meets(t Target) bool { return e.Error[Value] <= t.Price && e.MissedGreeks(t) == 0 }

// MissedGreeks counts the derivatives that are off by more than the target, plus
// the same share of their own size.
func (e *Estimate) MissedGreeks(t Target) (missed int) {
	for m := DX; m <= DRate; m++ {
		if !(e.Error[m] <= t.Greek*(1+math.Abs(e.Value[m]))) {
			missed++
		}
	}
	return missed
}

// Unknown is the estimate of a method that has nothing to say.
func Unknown() Estimate {
	inf := math.Inf(1)
	return Estimate{Error: Measures{inf, inf, inf, inf, inf, inf}}
}

// GiveUp sets every estimate to Unknown.
func GiveUp(out []Estimate) {
	for i := range out {
		out[i] = Unknown()
	}
}
