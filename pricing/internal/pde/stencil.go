package pde

// derivatives returns the weights of the first two at node i, on the nodes from i−2 to i+2.
//
// They are differences in the index, of fourth order where there is room, turned into derivatives by
// the same differences of the nodes; so a linear function is exact. An end has no second derivative.
func derivatives(nodes []float64, i int, first, second [5]float64) (slope, bend [5]float64) {
	var nodeSlope, nodeBend float64
	for k := max(2-i, 0); k < min(len(nodes)+2-i, 5); k++ {
		nodeSlope += first[k] * (nodes[i+k-2] - nodes[i])
		nodeBend += second[k] * (nodes[i+k-2] - nodes[i])
	}
	for k := range slope {
		slope[k] = first[k] / nodeSlope
		bend[k] = (second[k] - nodeBend*slope[k]) / (nodeSlope * nodeSlope)
	}
	return slope, bend
}

// Differences in the index.
var (
	wideFirst    = [5]float64{1.0 / 12, -2.0 / 3, 0, 2.0 / 3, -1.0 / 12}
	wideSecond   = [5]float64{-1.0 / 12, 4.0 / 3, -2.5, 4.0 / 3, -1.0 / 12}
	narrowFirst  = [5]float64{0, -0.5, 0, 0.5, 0}
	narrowSecond = [5]float64{0, 1, -2, 1, 0}
	leaningFirst = [5]float64{0, -1.0 / 3, -0.5, 1, -1.0 / 6}
	forwardFirst = [5]float64{0, 0, -1.5, 2, -0.5}
	upFirst      = [5]float64{0, 0, -1, 1, 0}
	downFirst    = [5]float64{0, -1, 1, 0, 0}
)

func spotDerivatives(levels []float64, i int) (slope, bend [5]float64) {
	switch i {
	case 0:
		return derivatives(levels, i, upFirst, [5]float64{})
	case len(levels) - 1:
		return derivatives(levels, i, downFirst, [5]float64{})
	case 1, len(levels) - 2:
		return derivatives(levels, i, narrowFirst, narrowSecond)
	}
	return derivatives(levels, i, wideFirst, wideSecond)
}

// varianceDerivatives look the way that the variance drifts at each end.
func varianceDerivatives(variances []float64, j int) (slope, bend [5]float64) {
	switch j {
	case 0:
		if near, far := variances[1], variances[2]; far > 3.8*near { // from 4 on, the index gives the wrong sign
			return [5]float64{2: -1/near - 1/far, 3: far / (near * (far - near)), 4: -near / (far * (far - near))}, bend
		}
		return derivatives(variances, j, forwardFirst, [5]float64{})
	case 1:
		return derivatives(variances, j, leaningFirst, narrowSecond)
	}
	return spotDerivatives(variances, j)
}
