package carrmadan

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// A strip is two finite moments with no pole of the payoff between them. Along the
// line midway, the integral is at most exp(C(z) − zh) at either of the two, which
// bounds every image that the trapezoid rule folds in.
type strip struct {
	left, right fourier.Probe
	period      float64          // in log-strike: 2π over the step
	margin      float64          // how much undoing the damping may magnify an error
	poles       fourier.Estimate // those to the left of the line
}

func (s *strip) damping() float64 { return (s.left.Z + s.right.Z) / 2 }

func (s *strip) aliasing(h float64, measure int) float64 {
	logRatio := -(s.right.Z - s.left.Z) / 2 * s.period
	images := math.Exp(s.left.Log-s.left.Z*h+logRatio) + math.Exp(s.right.Log-s.right.Z*h+logRatio)
	return max(s.left.Weight[measure], s.right.Weight[measure]) * images / -math.Expm1(logRatio)
}

// chooseStrip returns the strip with the shortest period, for strikes below the
// forward (side 0) or above it (side 1). The one from 0 to the payoff's power is
// always there, even when the model has next to no moments beyond.
func chooseStrip(job fourier.Job, side int) strip {
	const (
		largestLog = 10 // of a moment: beyond it the terms dwarf their sum
		deepest    = 5  // log-strikes below the forward that the middle strip allows for
	)
	best := strip{period: math.Inf(1)}
	consider := func(left, right fourier.Probe) {
		s := strip{left: left, right: right, margin: 1}
		worst := max(left.Log, right.Log) + max(left.Padded-left.Log, right.Padded-right.Log)
		if side == 0 && right.Z > 0 {
			worst, s.margin = worst+deepest*right.Z, math.Exp(deepest*s.damping())
		}
		s.period = 2 * max(worst-math.Log(job.Target.Price/8), 1) / (right.Z - left.Z)
		if s.damping() > 0 {
			s.poles.CashPole = 1
		}
		if s.damping() > job.Payoff.Power {
			s.poles.AssetPole = 1
		}
		if s.period < best.period {
			best = s
		}
	}
	origin := job.ProbeAt(0)
	consider(origin, job.ProbeAt(min(job.Payoff.Power, 1)))
	pole := origin
	if side == 1 && job.Payoff.Asset != 0 {
		if !job.Law.HasMoment(job.Payoff.Power) {
			return best
		}
		pole = job.ProbeAt(job.Payoff.Power)
	}
	for _, p := range job.Sides(job.Target, true)[side].Probes {
		switch {
		case p.Log > largestLog:
		case side == 0:
			consider(p, pole)
		case p.Z > pole.Z:
			consider(pole, p)
		}
	}
	return best
}
