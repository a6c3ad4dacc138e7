package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// The arrays of a simd.Riccati, in order.
const (
	fieldS = iota
	fieldBeta
	fieldD2
	fieldA
	fieldB
	fieldSlope
	fieldD
	fieldDecay
	fieldE
	fieldG
	fieldW
	fieldLog
)

// A riccatiKernel works in short passes, so that the processor overlaps their rounds.
type riccatiKernel struct {
	at operand.Mem
}

func (k *riccatiKernel) field(index int) operand.Mem { return k.at.Offset(index * 32 * 16) }

func (k *riccatiKernel) pass(label string, body func()) {
	k.at = pointer("r")
	repeat(label, integer("vectors"), func() {
		body()
		advance(2*width.bytes(), k.at)
	})
}

func parameter(name string) vector {
	address, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast(address.Addr)
}

// riccati follows solveRiccati. Where that takes a limit or a rare branch, A is NaN.
func riccati() {
	begin("riccati"+width.suffix, "func(r *[12][32]complex128, vectors int, variance, years float64)")
	var k riccatiKernel
	k.pass("root", func() {
		square := loadComplex(k.field(fieldD2))
		length := root(square.norm())
		halfway(square, length).scaled(root(div(load(number(0.5)), add(length, abs(square.re))))).store(k.field(fieldD))
	})
	k.pass("decay", k.decay)
	k.pass("ratio", k.ratio)
	k.pass("log", func() {
		w := loadPair(k.field(fieldW))
		z := pair{add(w.re, number(1)), w.im}
		pair{logRoot(z.norm(), mulAdd(w.re, add(w.re, number(2)), mul(w.im, w.im))), argument(z)}.store(k.field(fieldLog))
	})
	k.pass("solution", k.solution)
	finish()
}

func (k *riccatiKernel) decay() {
	x := loadPair(k.field(fieldD)).scaled(negate(parameter("years")))
	size, lessOne := exp(x.re)
	sin, versine := sinVersine(x.im)
	cos := sub(load(number(1)), versine)
	decay := pair{cos, sin}.scaled(size)
	decay.store(k.field(fieldDecay))
	pair{or(sub(versine, mul(lessOne, cos)), below(x.norm(), number(1e-39))), negate(decay.im)}.store(k.field(fieldE))
}

func (k *riccatiKernel) ratio() {
	d, beta := loadPair(k.field(fieldD)), loadComplex(k.field(fieldBeta))
	sum, diff := pair{add(beta.re, d.re), add(beta.im, d.im)}, pair{sub(beta.re, d.re), sub(beta.im, d.im)}
	e := loadPair(k.field(fieldE)).times(d.inverse())
	e.store(k.field(fieldE))
	viaDiff := below(sum.norm(), diff.norm())
	g := loadComplex(k.field(fieldS)).scaled(number(2)).times(sum.inverse())
	diff = diff.scaled(div(load(number(1)), parameter("variance")))
	g = pair{choose(viaDiff, diff.re, g.re), choose(viaDiff, diff.im, g.im)}
	w := g.times(e).scaled(mul(parameter("variance"), number(0.5)))
	w.store(k.field(fieldW))
	cancels := and(viaDiff, below(pair{add(w.re, number(1)), w.im}.norm(), number(0.25)))
	extreme := or(below(w.norm(), number(1e-39)), notBelow(w.norm(), number(1e200)))
	pair{or(g.re, or(cancels, extreme)), g.im}.store(k.field(fieldG))
}

func (k *riccatiKernel) solution() {
	w, e := loadPair(k.field(fieldW)), loadPair(k.field(fieldE))
	part := e.times(loadPair(k.field(fieldLog)).times(w.inverse()))
	loadPair(k.field(fieldG)).times(pair{sub(parameter("years"), part.re), negate(part.im)}).storeComplex(k.field(fieldA))
	inverse := pair{add(w.re, number(1)), w.im}.inverse()
	share := loadComplex(k.field(fieldS)).times(inverse)
	share.times(e).storeComplex(k.field(fieldB))
	share.times(inverse).times(loadPair(k.field(fieldDecay))).storeComplex(k.field(fieldSlope))
}

// pose takes the points from A.
func pose() {
	begin("pose"+width.suffix, "func(r *[12][32]complex128, vectors int, coefficients *[3][3]float64)")
	coefficients := pointer("coefficients")
	var k riccatiKernel
	k.pass("point", func() {
		z := loadComplex(k.field(fieldA))
		for i, field := range []int{fieldS, fieldBeta, fieldD2} {
			c := func(power int) vector { return broadcast(coefficients.Offset(24*i + 8*power)) }
			top := c(2)
			value := z.times(pair{mulAdd(top, z.re, c(1)), mul(top, z.im)})
			pair{add(value.re, c(0)), value.im}.storeComplex(k.field(field))
		}
	})
	finish()
}
