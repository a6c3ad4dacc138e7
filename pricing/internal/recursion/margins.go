package recursion

// The margins that turn the gap between two resolutions into an error estimate.
//
// The evidence is TestEstimatesCoverTheErrors of package pricing, at -estimates 600, run again
// with one margin changed at a time. Each figure is the worst error, over its estimate, against
// a far tighter run. With the margins as they are:
//
//	600 Levy Bermudans  0.37     30 Heston Bermudans            0.06
//	600 Levy barriers   0.15    300 Black-Scholes Americans     0.30
//
// Where a smaller margin does no worse, the sample is too small to show its need.
const (
	// termsFactor covers gaps that fall by a third or more at each level, which leaves twice the
	// last one. At 1, the Bermudans and the barriers do no worse.
	termsFactor = 2.0
	// nodesFactor is for the variance, where the error falls faster. At 0.5, Heston gives 0.07.
	nodesFactor = 1.5
	// datesFactor is for the extrapolation of an American. At 1, they give 0.47.
	datesFactor = 1.5
	// irregularFactor takes its place for an Irregular one. At 1.5, one of 400 with dividends in
	// TestAmericansAreWithinTheirEstimates gives 1.10.
	irregularFactor = 4.0

	// searchWaves is how far round the spot the gap is sought, in ranges over the coarser FFT's
	// size, which is half of its shortest wave. At 0, two resolutions can agree by chance: one
	// Bermudan gives 6.1.
	searchWaves = 3.0

	// Once the gaps fall by a ratio r under a half, less than 2r of the last is left. The factor
	// is then ratioFactor·r, but at least leastFactor. With ratioFactor at 1 the Bermudans do no
	// worse; with leastFactor at 0.1 they give 0.52.
	ratioFactor = 3.0
	leastFactor = 0.4

	// A barrier is erratic if one step leaves over smoothedBelow of the highest frequency. With
	// none taken as erratic, one gives 1.26. Its factor is erraticFactor, or firstErraticFactor
	// while there is no earlier gap to compare with; at 1 and at 3 the barriers do no worse.
	smoothedBelow      = 0.01
	erraticFactor      = 3.0
	firstErraticFactor = 20.0
)
