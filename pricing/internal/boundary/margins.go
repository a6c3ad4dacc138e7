package boundary

const (
	gapFactor   = 3.0
	doubtFactor = 4.0
	clearGaps   = 10.0
	settledStep = 1e-4
)
