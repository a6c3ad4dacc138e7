package model

import (
	"fmt"
	"math"
)

// A Param describes one parameter of a family.
type Param struct {
	Name     string
	Meaning  string
	Symbols  []string // its names in the literature
	Optional bool     // zero when left out
	Typical  float64  // a value for an equity index

	// Plausible is the size beyond which a value was almost surely typed in
	// percent. It is zero for a parameter that has no such size.
	Plausible float64

	domain domain
	why    string // the reason for the domain, where it is not obvious
	vega   vegaRole
	// priceUnit is the power of a price that the parameter is measured in.
	priceUnit float64
}

// TypicalAt returns a likely value for an underlying with that spot and that implied
// volatility, for a fit to start from.
func (p Param) TypicalAt(spot, vol float64) float64 {
	switch {
	case p.Optional:
		return vol / 3
	case p.vega == isVol:
		return vol * math.Pow(spot, p.priceUnit)
	case p.vega == isVariance:
		return vol * vol
	}
	return p.Typical * math.Pow(spot/100, p.priceUnit)
}

type vegaRole uint8

const (
	notVol vegaRole = iota
	isVol
	isVariance
)

// A domain is the interval of valid values.
type domain struct {
	low, high float64
	open      bool // the ends are excluded
}

// huge keeps squares and products of parameters far from overflow.
const huge = 1e12

var (
	anyNumber   = domain{-huge, huge, true}
	nonNegative = domain{0, huge, false}
	positive    = domain{0, huge, true}
	aboveOne    = domain{1, huge, true}
)

func (d domain) contains(x float64) bool {
	if d.open {
		return d.low < x && x < d.high
	}
	return d.low <= x && x <= d.high
}

func (d domain) String() string {
	switch {
	case d == anyNumber:
		return "a number of ordinary size"
	case d.high == huge && d.open:
		return fmt.Sprintf("a number above %g", d.low)
	case d.high == huge:
		return fmt.Sprintf("a number of %g or more", d.low)
	case d.open:
		return fmt.Sprintf("a number above %g and below %g", d.low, d.high)
	}
	return fmt.Sprintf("a number from %g to %g", d.low, d.high)
}

// Bounds returns the ends of the interval of valid values; they may be infinite.
func (p Param) Bounds() (low, high float64) {
	low, high = p.domain.low, p.domain.high
	if low == -huge {
		low = math.Inf(-1)
	}
	if high == huge {
		high = math.Inf(1)
	}
	return low, high
}

func (p Param) rule() string {
	if p.why == "" {
		return "enter " + p.domain.String()
	}
	return "enter " + p.domain.String() + ", " + p.why
}

var (
	volParam = Param{
		Name: "vol", Meaning: "annual volatility of the diffusion", Symbols: []string{"sigma"},
		Typical: 0.2, Plausible: 5, domain: nonNegative, vega: isVol,
	}
	meanReversionParam = Param{
		Name: "mean_reversion", Meaning: "speed of mean reversion a year", Symbols: []string{"kappa"},
		Typical: 1.5, domain: nonNegative,
	}
	intensityParam = Param{
		Name: "jump_intensity", Meaning: "expected number of jumps a year", Symbols: []string{"lambda"},
		Typical: 0.5, domain: nonNegative,
	}
)
