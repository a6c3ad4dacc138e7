package model

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// CGMY is a tempered stable process (Carr, Geman, Madan and Yor 2002), with an
// optional diffusion.
type CGMY struct {
	C    float64 // overall activity
	G, M float64 // decay rates of the down and the up jumps
	Y    float64 // fine structure, below 2
	Vol  float64 // σ
}

var cgmyFamily = &Family{
	name:    "cgmy",
	summary: "Tempered stable jumps, with an optional diffusion",
	params: []Param{
		{Name: "cgmy_c", Meaning: "overall jump activity", Symbols: []string{"c"}, Typical: 0.6, domain: nonNegative},
		{Name: "cgmy_g", Meaning: "decay rate of down jumps", Symbols: []string{"g"}, Typical: 6, domain: positive},
		{
			Name: "cgmy_m", Meaning: "decay rate of up jumps", Symbols: []string{"m"}, Typical: 12, domain: aboveOne,
			why: "or the forward is infinite",
		},
		{
			Name: "cgmy_y", Meaning: "fine structure: the higher, the more small jumps", Symbols: []string{"y"}, Typical: 0.7,
			domain: domain{low: -20, high: 2, open: true}, why: "as the variance is infinite from 2 on",
		},
		optional(volParam),
	},
	build: func(v []float64) Model { return CGMY{C: v[0], G: v[1], M: v[2], Y: v[3], Vol: v[4]} },
}

func optional(p Param) Param {
	p.Optional, p.Typical = true, 0
	return p
}

// Family implements Model.
func (CGMY) Family() *Family { return cgmyFamily }

// Values implements Model.
func (c CGMY) Values() []float64 { return []float64{c.C, c.G, c.M, c.Y, c.Vol} }

// AddLogMoments adds the diffusion and the jumps, whose exponent is
//
//	ψ(z) = C·Γ(2−Y)·[ M^Y·h(−z/M) + G^Y·h(z/G) ]
func (c CGMY) AddLogMoments(m *Moments, h Horizon) {
	addDiffusion(m, c.Vol, h.Years)
	up, down := math.Pow(c.M, c.Y), math.Pow(c.G, c.Y)
	addJumps(m, func(z complex128) complex128 {
		return cmath.Scale(up, c.h(cmath.Scale(-1/c.M, z))) + cmath.Scale(down, c.h(cmath.Scale(1/c.G, z)))
	}, c.C*math.Gamma(2-c.Y), h.Years)
	if c.Y < -1 {
		c.addRevival(m, h.Years)
	}
}

// h is ((1+x)^Y − 1 − Yx)/(Y(Y−1)), in forms that hold at Y = 0 and Y = 1,
// where the usual one with Γ(−Y) is ∞·0.
func (c CGMY) h(x complex128) complex128 {
	log := cmath.Log1p(x)
	if c.Y <= 0.5 {
		return cmath.Scale(1/(c.Y-1), log*cmath.Expm1Ratio(cmath.Scale(c.Y, log))-x)
	}
	return cmath.Scale(1/c.Y, (1+x)*log*cmath.Expm1Ratio(cmath.Scale(c.Y-1, log))-x)
}

// addRevival serves Y < −1, where jumps are gamma variables that cluster round
// their mean, so that the terms (M−z)^Y and (G+z)^Y turn with Im z.
func (c CGMY) addRevival(m *process.Moments, years float64) {
	weight := years * c.C * math.Gamma(-c.Y)
	for k, z := range m.Z {
		for _, base := range [2]complex128{complex(c.M, 0) - z, complex(c.G, 0) + z} {
			power := cmath.Exp(cmath.Scale(c.Y, cmath.Log(base)))
			m.Revival[k] += weight * (cmath.Abs(power) - real(power))
		}
	}
}

// HasMoment reports whether −G < p < M.
func (c CGMY) HasMoment(p float64, _ Horizon) bool {
	return c.C == 0 || (-c.G < p && p < c.M)
}

// IndependentIncrements opens the Levy methods to this model.
func (CGMY) IndependentIncrements() {}
