package recursion

const (
	termsFactor        = 2.0
	nodesFactor        = 1.5
	datesFactor        = 1.5
	ratioFactor        = 3.0
	leastFactor        = 0.4
	smoothedBelow      = 0.01
	firstErraticFactor = 20.0
	erraticFactor      = 3.0
	searchWaves        = 3.0
)
