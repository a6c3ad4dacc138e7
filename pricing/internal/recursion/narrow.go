package recursion

import (
	"math"

	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
)

// narrowed shortens the reach from the spots between from and to, for early exercise
// under stochastic variance, where tails are long and every term is dear.
//
// A reflection costs the slope of the value there, times the time that paths spend at
// the end of the range; by Tanaka's formula that is twice the European option struck
// there. At the lower end the slope is e^x. At the upper end it is the chance of falling
// back to the strike, whose square root allows for the variance being high by then.
func (c *cell) narrowed(low, high, from, to, miss float64) (newLow, newHigh float64) {
	const points = 24
	var strikes []float64
	for i := range points {
		share := float64(i+1) / points
		strikes = append(strikes, share*low, share*high, -max(to+share*high, 0))
	}
	puts := make([]fourier.Estimate, len(strikes))
	plan := cos.NewPlan(fourier.Job{
		Law: c.Law, Payoff: fourier.Payoff{Cash: 1, Asset: -1, Power: 1}, Target: fourier.Target{Price: miss / 100, Greek: math.Inf(1)}, MaxTerms: 4096,
	}, cos.Settings{})
	plan.Price(strikes, puts)
	atMost := func(e *fourier.Estimate, m int) float64 { return math.Abs(e.Value[m]) + e.Error[m] }
	var below, above, lowSlope, highSlope [points]float64
	for i := range points {
		put, call, back := &puts[3*i], &puts[3*i+1], &puts[3*i+2]
		below[i], lowSlope[i] = atMost(put, fourier.Value), math.Exp(min(from+strikes[3*i], 0))
		above[i] = math.Abs(call.Value[fourier.Value]+call.CashPole+math.Expm1(-strikes[3*i+1])) + call.Error[fourier.Value]
		highSlope[i] = math.Sqrt(atMost(back, fourier.Value) + math.Abs(back.Value[fourier.DX]))
	}
	// A jump far past the end is reflected as far back in, where the slope is larger.
	shortest := func(options, slopes *[points]float64) (share float64) {
		for end := points - 1; end >= 0; end-- {
			for past := end; past < points; past++ {
				slope := 1.0
				if back := 2*end - past - 1; back >= 0 {
					slope = slopes[back]
				}
				if !(4*options[past]*slope <= miss) {
					return float64(min(end+2, points)) / points
				}
			}
		}
		return 1.0 / points
	}
	return low * shortest(&below, &lowSlope), high * shortest(&above, &highSlope)
}
