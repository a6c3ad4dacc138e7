package variance

import (
	"math"
	"math/cmplx"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// quadrature takes H from the joint law of the variance and the return, by the
// trapezoid rule in log-variance (Fang and Oosterlee 2011).
//
// The rule blows up unless the nodes resolve one step, whose width is even in √v. So
// the grid is √v = unit·ln(1 + e^t) at even t: logarithmic near zero, where the
// density has its pole if Feller's condition fails, and even in √v above.
type quadrature struct {
	Setup
	cache
	nodes, logWeights []float64
	lowest            simd.Quad // the log weight of the lowest node, in each lane
}

// CanIntegrate reports whether the variance has the density that Quadrature needs.
func CanIntegrate(v process.Variance) bool { return v.Xi >= 1e-4 && v.Kappa*v.Theta > 0 }

// Quadrature is the second Kernel.
func Quadrature(s Setup) Grid {
	const maxNodes = 1500
	v := s.Lanes[0]
	kappa := max(v.Kappa, v.Kappa-v.Rho*v.Xi)
	unit := 1.6 * v.Xi * math.Sqrt(-math.Expm1(-kappa*s.Shortest)/kappa)
	spacing := 0.36 / (1 + 0.25*float64(s.Level))
	low, high := s.rootRange(4.25)
	q := &quadrature{Setup: s}
	node := func(t float64) (root, weight float64) { // weight is d ln v
		root = unit * (max(t, 0) + math.Log1p(math.Exp(-math.Abs(t))))
		return root, 2 * spacing * unit / root / (1 + math.Exp(-t))
	}
	floor := math.Ldexp(0.005*unit, -s.Level)
	first := max(low, floor)/unit + math.Log(-math.Expm1(-max(low, floor)/unit))
	for root := 0.0; root < high && len(q.nodes) <= maxNodes; {
		var weight float64
		root, weight = node(first + spacing*float64(len(q.nodes)))
		q.nodes = append(q.nodes, root*root)
		q.logWeights = append(q.logWeights, math.Log(weight))
	}
	// The lowest node stands for all below it too, where the density of ln v is a
	// power of v. If Feller's condition fails badly, that is most of the mass.
	for lane, v := range s.Lanes {
		q.lowest[lane] = q.logWeights[0]
		if low > floor {
			continue
		}
		power := 4 * v.Kappa * v.Theta / (v.Xi * v.Xi) // of √v
		var sum, term float64
		for k := range 200 {
			root, weight := node(first - spacing*float64(k))
			term = weight * math.Pow(root/floor, power)
			sum += term
		}
		q.lowest[lane] = math.Log(sum + term/math.Expm1(power*spacing))
	}
	if len(q.nodes) > maxNodes || len(q.nodes)*min(len(q.nodes), 30)*len(s.Z) > maxEntries {
		return nil
	}
	return q
}

func (q *quadrature) Nodes() int                   { return len(q.nodes) }
func (q *quadrature) Serves(shortest float64) bool { return shortest == q.Shortest }

// ErrorPerStep is that of the Bessel function.
func (*quadrature) ErrorPerStep() float64 { return 3e-9 }

func (q *quadrature) Step(years simd.Quad) *Transition {
	return q.get(years, func() *Transition {
		return q.build(years, len(q.nodes), func(p, _ int) float64 { return q.nodes[p] })
	})
}

func (q *quadrature) First(years simd.Quad) *Transition {
	return q.build(years, 1, func(_, lane int) float64 { return q.Lanes[lane].V0 })
}

// build keeps the band of each row where the density itself is not negligible; at
// any other frequency the entries are smaller still.
func (q *quadrature) build(years simd.Quad, rows int, from func(p, lane int) float64) *Transition {
	const negligible = -32 // as a logarithm
	bands := make([]band, rows)
	density := newMove(q.Lanes[0], q.Z[0], years[0])
	for p := range bands {
		q.Halt.Check()
		for j, to := range q.nodes {
			if real(density.log(from(p, 0), to, density.useSeries(from(p, 0), to)))+q.logWeight(j, 0) > negligible {
				if bands[p].count == 0 {
					bands[p].first = j
				}
				bands[p].count = j + 1 - bands[p].first
			}
		}
	}
	t := newTransition(bands, len(q.Z))
	for k, z := range q.Z {
		q.Halt.Check()
		var moves [simd.Lanes]move
		for lane := range moves {
			moves[lane] = newMove(q.Lanes[lane], z, years[lane])
		}
		entries := t.matrix(k)
		for p, b := range bands {
			for j := b.first; j < b.first+b.count; j++ {
				series := moves[0].useSeries(from(p, 0), q.nodes[j])
				for lane := range moves {
					log := moves[lane].log(from(p, lane), q.nodes[j], series) + complex(q.logWeight(j, lane), 0)
					if !(real(log) > 2*negligible) {
						entries[0] = simd.Complex{}
						break
					}
					simd.Set(&entries[0], lane, cmath.Exp(log))
				}
				entries = entries[1:]
			}
		}
	}
	return t
}

func (q *quadrature) logWeight(j, lane int) float64 {
	if j == 0 {
		return q.lowest[lane]
	}
	return q.logWeights[j]
}

// A move is the joint transform of one step. The Bessel function of the density
// cancels the one under the conditional transform, which leaves
//
//	ln H = (q+1)·(ℓ + ln v′) + ln F(2e^ℓ·√(vv′)) − (v + v′)·γ(1+E)/((1−E)ξ²) + k·(v − v′ + κθ·dt)/ξ²
//
// with q = 2κθ/ξ² − 1, k = κ − zρξ, γ² = k² − ξ²z(z−1), E = exp(−γ·dt) and
// ℓ = ln(2γ/ξ²) − γ·dt/2 − ln(1−E). That ℓ is continuous in z, so no branch is tracked.
type move struct {
	order, logGamma float64 // q and ln Γ(q+1)
	constant        complex128
	scale           complex128 // 2e^ℓ
	from, to        complex128 // the coefficients of v and v′
}

func newMove(v process.Variance, z complex128, dt float64) move {
	xi2 := v.Xi * v.Xi
	k := complex(v.Kappa, 0) - cmath.Scale(v.Rho*v.Xi, z)
	gamma := cmath.Sqrt(k*k - cmath.Scale(xi2, z*(z-1)))
	span := cmath.Scale(dt, cmath.Expm1Ratio(cmath.Scale(-dt, gamma))) // (1−E)/γ
	ell := complex(math.Log(2/xi2), 0) - cmath.Scale(dt/2, gamma) - cmplx.Log(span)
	damping := cmath.Scale(1/xi2, 2*cmath.Inv(span)-gamma)
	m := move{order: 2*v.Kappa*v.Theta/xi2 - 1, scale: 2 * cmath.Exp(ell)}
	m.logGamma, _ = math.Lgamma(m.order + 1)
	m.constant = cmath.Scale(m.order+1, ell+cmath.Scale(dt/2, k))
	m.from, m.to = cmath.Scale(1/xi2, k)-damping, cmath.Scale(-1/xi2, k)-damping
	return m
}

func (m *move) useSeries(from, to float64) bool {
	return m.order*m.order+cmath.Norm(m.scale)*from*to < 1600
}

func (m *move) log(from, to float64, series bool) complex128 {
	argument := cmath.Scale(math.Sqrt(from*to), m.scale)
	var bessel complex128
	if series {
		bessel = cmath.Log(besselSeries(m.order, argument)) - complex(m.logGamma, 0)
	} else {
		bessel = logBesselUniform(m.order, argument)
	}
	return m.constant + complex((m.order+1)*math.Log(to), 0) + bessel + cmath.Scale(from, m.from) + cmath.Scale(to, m.to)
}

// besselSeries is Γ(q+1)·F(x), where F(x) = I_q(x)/(x/2)^q is even and entire.
func besselSeries(q float64, x complex128) complex128 {
	quarter, term, sum := cmath.Scale(0.25, x*x), complex128(1), complex128(1)
	for k := 1.0; k < 200 && cmath.Size(term) > 1e-17*cmath.Size(sum); k++ {
		term *= cmath.Scale(1/(k*(q+k)), quarter)
		sum += term
	}
	return sum
}

// logBesselUniform is ln F(x) by Debye's expansion, good to 3e-9 for q² + |x|² ≥ 1600
// away from the imaginary axis, near which the entry is negligible anyway.
func logBesselUniform(q float64, x complex128) complex128 {
	order := complex(q, 0)
	r := cmath.Sqrt(order*order + x*x)
	if cmath.Norm(r) < 25 { // the turning point, where the expansion has its pole
		return complex(math.Inf(-1), 0)
	}
	inverse := cmath.Inv(r)
	p := order * order * inverse * inverse
	correction := inverse * (cmath.Scale(1.0/24, 3-5*p) + inverse*(cmath.Scale(1.0/1152, 81+p*(-462+385*p))+
		inverse*(cmath.Scale(1.0/414720, 30375+p*(-369603+p*(765765-425425*p)))+
			inverse*cmath.Scale(1.0/39813120, 4465125+p*(-94121676+p*(349922430+p*(-446185740+185910725*p)))))))
	return r - cmath.Scale(q, cmath.Log(cmath.Scale(0.5, order+r))) +
		cmath.Log((1+correction)*cmath.Sqrt(cmath.Scale(1/(2*math.Pi), inverse)))
}
