package simd

// Columns is a tridiagonal system down each column j of a sheet,
//
//	x[i] − Scales[j]·(Rows[i][0]·x[i−1] + Rows[i][1]·x[i] + Rows[i][2]·x[i+1]) = rhs[i]
//
// in which values[i] + x[i] may not fall below Floors[i].
type Columns struct {
	Rows           [][3]float64
	Scales, Floors []float64
	// Reduced and Ratios are working space. After elimination x[i] = Reduced[i] + Ratios[i]·x[i−1].
	Reduced, Ratios Sheet
}

// Solve eliminates from the last row, and then substitutes from the first, lifting each cell to its
// floor (Brennan and Schwartz 1977). That is exact from the last lifted row on.
func (c *Columns) Solve(x, rhs, values Sheet) {
	if !vector {
		c.solvePlain(x, rhs, values)
		return
	}
	last, eliminate, substitute := x.height-1, widest(eliminateAVX2, eliminateAVX512), widest(substituteAVX2, substituteAVX512)
	scales, floors := c.Scales[:x.width], c.Floors[:x.height]
	eliminate(c.Reduced.at(last), c.Ratios.at(last), rhs.at(last), &scales[0], &c.Rows[last], x.vectors(), x.height)
	substitute(x.at(0), c.Reduced.at(0), c.Ratios.at(0), values.at(0), &floors[0], x.vectors(), x.height)
}

func (c *Columns) solvePlain(x, rhs, values Sheet) {
	for i := x.height - 1; i >= 0; i-- {
		row, in := &c.Rows[i], rhs.Row(i)
		reduced, ratios, nextReduced, nextRatios := c.Reduced.Row(i), c.Ratios.Row(i), c.Reduced.Row(i+1), c.Ratios.Row(i+1)
		for j, scale := range c.Scales {
			inverse := 1 / (1 - scale*(row[1]+row[2]*nextRatios[j]))
			ratios[j] = scale * row[0] * inverse
			reduced[j] = (in[j] + scale*row[2]*nextReduced[j]) * inverse
		}
	}
	for i, floor := range c.Floors[:x.height] {
		out, before, reduced, ratios, held := x.Row(i), x.Row(i-1), c.Reduced.Row(i), c.Ratios.Row(i), values.Row(i)
		for j := range out {
			out[j] = reduced[j] + ratios[j]*before[j]
			if least := floor - held[j]; out[j] < least {
				out[j] = least
			}
		}
	}
}

// Excess sets the first so many rows of dst to weight times what x leaves over rhs, or 0 if that is
// less. It is the force with which the floors hold x up.
func (c *Columns) Excess(dst, x, rhs Sheet, weight float64, rows int) {
	if coefficients, scales := c.Rows[:rows], c.Scales[:x.width]; vector && rows > 0 {
		excessAVX2(dst.at(0), x.at(-1), rhs.at(0), &scales[0], &coefficients[0], weight, x.width/Lanes, rows)
		return
	}
	c.excessPlain(dst, x, rhs, weight, rows)
}

func (c *Columns) excessPlain(dst, x, rhs Sheet, weight float64, rows int) {
	for i, row := range c.Rows[:rows] {
		out, in, before, own, after := dst.Row(i), rhs.Row(i), x.Row(i-1), x.Row(i), x.Row(i+1)
		for j, scale := range c.Scales {
			out[j] = weight * max(own[j]-in[j]-scale*(row[0]*before[j]+row[1]*own[j]+row[2]*after[j]), 0)
		}
	}
}
