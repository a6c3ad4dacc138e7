package pde

import (
	"slices"

	"deskpricer/pricing/internal/simd"
)

// A varianceOperator is the terms that go along a row.
type varianceOperator struct {
	variances []float64
	v0        float64
	node      int // of v0, or −1

	// A2, and what A0 takes the slope of in the spot: ρ·ξ·v·∂/∂v + drift.
	own, mixing [][5]float64
	bands       simd.Sheet
	factors     []simd.Factor
	scales      []float64 // the variances; like the factors, padded with zeros
}

// newVarianceOperator stretches a plan that was made for another v0, to keep this one on its node.
func newVarianceOperator(m *Model, p *plan, plannedV0 float64) *varianceOperator {
	n, width := len(p.variances), simd.Padded(len(p.variances))
	o := &varianceOperator{
		variances: slices.Clone(p.variances), v0: m.V0, node: p.today, own: make([][5]float64, n), mixing: make([][5]float64, n),
		bands: simd.NewSheet(width, 10), factors: make([]simd.Factor, width), scales: make([]float64, width),
	}
	for j := 0; j < n && p.today > 0; j++ {
		o.variances[j] *= m.V0 / plannedV0
	}
	copy(o.scales, o.variances)
	for j, v := range o.variances {
		slope, bend := varianceDerivatives(o.variances, j)
		for k := range slope {
			o.own[j][k] = m.Xi*m.Xi*v/2*bend[k] + m.Kappa*(m.Theta-v)*slope[k]
			if j < n-1 {
				o.mixing[j][k] = m.Rho * m.Xi * v * slope[k]
			}
			o.bands.Row(k)[j], o.bands.Row(5 + k)[j] = o.own[j][k], o.mixing[j][k]
		}
	}
	return o
}

func (o *varianceOperator) setDrift(drift float64) {
	centre := o.bands.Row(5 + 2)
	for j := range o.mixing {
		centre[j] = o.mixing[j][2] + drift
	}
}

// factor factorises I − c·A2, which serves every spot.
func (o *varianceOperator) factor(c float64) {
	var last, earlier simd.Factor
	for j := range o.own {
		a := &o.own[j]
		far := -c * a[0]
		near := -c*a[1] - far*earlier[3]
		inverse := 1 / (1 - c*a[2] - far*earlier[4] - near*last[3])
		o.factors[j] = simd.Factor{near * last[2], far * earlier[2], inverse, (-c*a[3] - near*last[4]) * inverse, -c * a[4] * inverse}
		earlier, last = last, o.factors[j]
	}
}

func (o *varianceOperator) today(lines [][]float64) []float64 {
	if o.node >= 0 {
		return lines[o.node]
	}
	a := axis{levels: o.variances, lowWall: true}
	t := a.tap(a.cell(o.v0), o.v0)
	line := make([]float64, len(lines[0]))
	for k, weight := range t.weights {
		for i, value := range lines[t.first+k] {
			line[i] += weight * value
		}
	}
	return line
}

// A spotOperator is the terms that go across the rows. Its stencils are padded with empty rows to a
// whole number of vectors.
type spotOperator struct {
	axis    *axis
	falling bool
	levels  []float64 // by row

	// The explicit terms of each stage, and the implicit A1 over the variance.
	firstStage, secondStage []simd.Stencil
	implicit                [][3]float64
	others                  []band // the terms that fit no stencil; nil if there are none

	built                   bool
	escrow, carry, wallRate float64 // that it was built for
}

// A band is one row of a matrix.
type band struct {
	first   int
	weights []float64
}

func (o *spotOperator) setAxis(a *axis, falling bool) {
	height := simd.Padded(len(a.levels))
	*o = spotOperator{
		axis: a, falling: falling, levels: slices.Clone(a.levels),
		firstStage: make([]simd.Stencil, height), secondStage: make([]simd.Stencil, height), implicit: make([][3]float64, height),
	}
	if falling {
		slices.Reverse(o.levels)
	}
}

// nodeOf returns the node of the axis that a row holds, and the other way round.
func (o *spotOperator) nodeOf(row int) int {
	if o.falling {
		return len(o.levels) - 1 - row
	}
	return row
}

func (o *spotOperator) isWall(row int) bool {
	node := o.nodeOf(row)
	return (node == 0 && o.axis.lowWall) || (node == len(o.levels)-1 && o.axis.highWall)
}

// update makes the operator that of a time, unless it is. It changes only with a barrier.
func (o *spotOperator) update(c *Case, f *frame, before float64) {
	m, wallRate := &c.Model, c.wallRate(f)
	var escrow, carry float64
	if f.onSpot && f.escrow > 0 {
		escrow, carry = f.escrowAt(before), f.Rate-f.Yield
	}
	if o.built && escrow == o.escrow && carry == o.carry && wallRate == o.wallRate {
		return
	}
	o.built, o.escrow, o.carry, o.wallRate = true, escrow, carry, wallRate
	o.others = nil
	if m.Jumps.Intensity > 0 || escrow > 0 || wallRate != 0 {
		o.others = make([]band, len(o.levels))
	}
	for i := range o.levels {
		if !o.isWall(i) {
			o.buildRow(m, f, i)
		} else if wallRate != 0 {
			o.others[i] = band{first: i, weights: []float64{wallRate}}
		}
	}
}

func (o *spotOperator) buildRow(m *Model, f *frame, i int) {
	driven := max(o.levels[i]-o.escrow, 0)
	slope, bend := spotDerivatives(o.levels, i)
	isEnd := i == 0 || i == len(o.levels)-1
	var narrow [5]float64
	if !isEnd {
		_, narrow = derivatives(o.levels, i, narrowFirst, narrowSecond)
	} else if !f.onSpot {
		slope = [5]float64{}
	}
	for k := range slope {
		first, second, implicit := driven*slope[k], driven*driven/2*bend[k], stiffening*driven*driven/2*narrow[k]
		o.firstStage[i][0][k], o.firstStage[i][1][k] = first, second
		o.secondStage[i][0][k], o.secondStage[i][1][k] = first/2, second/2-implicitWeight*implicit
		if k >= 1 && k <= 3 {
			o.implicit[i][k-1] = implicit
		}
	}
	if o.others == nil {
		return
	}
	weights := make([]float64, len(o.levels))
	if m.Jumps.Intensity > 0 && driven > 0 {
		addJumps(weights, o.axis, &m.Jumps, o.nodeOf(i), o.escrow)
		if o.falling {
			slices.Reverse(weights)
		}
	}
	for k := max(2-i, 0); k < min(len(weights)+2-i, 5); k++ { // the escrow grows too
		weights[i+k-2] += o.carry * (o.levels[i] - driven) * slope[k]
	}
	o.others[i] = trimmed(weights)
}

// trimmed leaves out the weights at each end that are next to nothing.
func trimmed(weights []float64) band {
	matters := func(weight float64) bool { return weight > 1e-14 || weight < -1e-14 }
	first, end := slices.IndexFunc(weights, matters), len(weights)
	if first < 0 {
		return band{}
	}
	for !matters(weights[end-1]) {
		end--
	}
	return band{first: first, weights: weights[first:end]}
}
