package model

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"deskpricer/pricing/internal/process"
)

func typical(f *Family) []float64 { return f.Typical().Values() }

func momentsAt(m Model, h process.Horizon, z ...complex128) *process.Moments {
	var out process.Moments
	out.Resize(len(z))
	copy(out.Z, z)
	out.Evaluate(m.(process.Process), h)
	return &out
}

func TestEveryFamilyRoundTripsAndNamesItsFaults(t *testing.T) {
	for _, f := range Families() {
		values := typical(f)
		if m := f.New(values); m.Family() != f || !slices.Equal(m.Values(), values) || Check(m) != nil {
			t.Errorf("%s: values %v, faults %v", f.name, m.Values(), Check(m))
		}
		for i, p := range f.params {
			low, high := p.Bounds()
			for _, bad := range []float64{math.NaN(), math.Inf(1), low - 1, high + 1} {
				values := typical(f)
				values[i] = bad
				if faults := Check(f.New(values)); len(faults) != 1 || faults[0].Param != p.Name {
					t.Errorf("%s with %s = %g: faults %v", f.name, p.Name, bad, faults)
				}
			}
		}
	}
}

func TestParametersThatGiveNoForward(t *testing.T) {
	for param, m := range map[string]Model{
		"vg_nu": VarianceGamma{0.3, 5, 0.2}, "nig_beta": NIG{5, 4.5, 0.5},
		"eta_up": Kou{0.2, KouJumps{1, 0.5, 0.9, 5}}, "cgmy_m": CGMY{1, 5, 0.5, 0.5, 0},
	} {
		if faults := Check(m); len(faults) != 1 || faults[0].Param != param {
			t.Errorf("%+v: faults %v, want one about %s", m, faults, param)
		}
	}
}

func TestLogMomentsMatchTheForwardAndTheirDerivatives(t *testing.T) {
	const bump = 1e-5
	points := []complex128{1, 2i, 0.5 + 9i, -1.5 - 3i}
	h := process.Horizon{Years: 1.3, Rate: 0.03}
	for _, f := range Families() {
		m := f.New(typical(f))
		if _, ok := m.(process.Process); !ok {
			continue
		}
		at := momentsAt(m, h, points...)
		if cmplx.Abs(at.Log[0]) > 1e-15 {
			t.Errorf("%s: C(1) = %g, want 0", f.name, at.Log[0])
		}
		shifted := func(vol, years, rate float64) []complex128 {
			m := m
			if HasVol(m) {
				m = ShiftVol(m, vol)
			}
			return momentsAt(m, process.Horizon{Years: h.Years + years, Rate: h.Rate + rate}, points...).Log
		}
		for name, c := range map[string]struct{ got, up, down []complex128 }{
			"vol":  {at.DVol, shifted(bump, 0, 0), shifted(-bump, 0, 0)},
			"time": {at.DTime, shifted(0, bump, 0), shifted(0, -bump, 0)},
			"rate": {at.DRate, shifted(0, 0, bump), shifted(0, 0, -bump)},
		} {
			for k, z := range points {
				if want := (c.up[k] - c.down[k]) / (2 * bump); !(cmplx.Abs(c.got[k]-want) <= 1e-7*(1+cmplx.Abs(want))) {
					t.Errorf("%s: ∂C/∂%s at %v = %v, want %v", f.name, name, z, c.got[k], want)
				}
			}
		}
	}
}

// The closed form must stay on its branch where the textbook one leaves it.
func TestHestonMatchesItsIntegratedEquations(t *testing.T) {
	for name, c := range map[string]struct {
		m     Heston
		years float64
	}{
		"long, Feller broken":    {Heston{0.04, 0.5, 0.04, 1, -0.9}, 30},
		"positive correlation":   {Heston{0.04, 0.3, 0.05, 1, 0.9}, 10},
		"perfect correlation":    {Heston{0.04, 1.5, 0.05, 0.5, -1}, 2},
		"no vol of vol":          {Heston{0.04, 1.5, 0.05, 0, -0.7}, 1},
		"neither vol nor return": {Heston{0.04, 0, 0.05, 0, -0.7}, 1},
	} {
		points := []complex128{0.3i, 7i, 0.5 + 20i, 0.999 + 1e-3i, 3 + 12i}
		got := momentsAt(c.m, process.Horizon{Years: c.years}, points...)
		for k, z := range points {
			beta := complex(c.m.MeanReversion, 0) - complex(c.m.Correlation*c.m.VolOfVol, 0)*z
			slope := func(b complex128) complex128 { return z*(z-1)/2 - beta*b + complex(c.m.VolOfVol*c.m.VolOfVol/2, 0)*b*b }
			const steps = 40_000 // of Runge-Kutta
			dt := complex(c.years/steps, 0)
			var a, b complex128
			for range steps {
				k1 := slope(b)
				k2 := slope(b + dt/2*k1)
				k3 := slope(b + dt/2*k2)
				a, b = a+dt*(b+dt/6*(k1+k2+k3)), b+dt/6*(k1+2*k2+2*k3+slope(b+dt*k3))
			}
			want := complex(c.m.MeanReversion*c.m.LongVar, 0)*a + complex(c.m.V0, 0)*b
			if !(cmplx.Abs(got.Log[k]-want) <= 1e-9) {
				t.Errorf("%s: C(%v) = %v, want %v", name, z, got.Log[k], want)
			}
		}
	}
}
