package boundary

// The margins that turn the gap between two levels into an error estimate.
//
// The evidence is TestEstimatesCoverTheErrors of package pricing, at -estimates 600, run again
// with one margin changed at a time. Each figure is the worst error, over its estimate, of 3,000
// puts with vols from 2% to 150% and lives up to 20 years, against a tolerance of 1e-11. With
// the margins as they are it is 0.09.
const (
	// gapFactor multiplies the gap between the values of two levels. At 1 it gives 0.14.
	gapFactor = 3.0
	// doubtFactor multiplies what the gap between their boundaries could do to the premium. At 1
	// it gives 0.16; at 0, nine puts are outside their estimates, the worst 14 times.
	doubtFactor = 4.0
	// clearGaps is how many of those gaps inside the boundary a spot must be, for its exercise to
	// be beyond doubt. At 0 the sample does no worse, as a spot is seldom that near.
	clearGaps = 10.0
	// settledStep is the relative step after which Newton's method takes but one more, since the
	// error that leaves is about its square. At 0.01 the sample does no worse.
	settledStep = 1e-4
	// A node's step counts by its √(τ/T), as what it leaves moves a price by τ/T at most; but by no less than leastSay.
	leastSay = 0.005
)
