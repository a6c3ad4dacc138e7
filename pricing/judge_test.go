package pricing

import (
	"math"
	"testing"
)

func codesOf(r *Result) (codes string) {
	for _, p := range r.Problems {
		codes += p.Code
	}
	return codes
}

func TestAGreekIsShownIfItsErrorIsSmallBesideItOrImmaterial(t *testing.T) {
	for name, c := range map[string]struct {
		product    Product
		theta, err float64
		shown      bool
	}{
		"sharp":                       {product: Asian, theta: -9, err: 0.5, shown: true},
		"mostly noise":                {product: Asian, theta: -0.7, err: 2},
		"a fifth noise":               {product: Asian, theta: -1, err: 0.2},
		"nothing, give or take a bit": {product: Asian, theta: 0.001, err: 0.009, shown: true},
		"noise near a boundary":       {product: American, theta: -0.3, err: 0.4},
	} {
		trade := Trade{Contract: Contract{Product: c.product}, Market: Market{Spot: 100}}
		a := answer{value: quote{price: 5, theta: c.theta}, err: quote{theta: c.err}, high: 100}
		var r Result
		a.judge(&trade, true, simulationTolerance, &r)
		if math.IsNaN(r.Theta) == c.shown || (codesOf(&r) == "") != c.shown {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestAPriceThatIsLargelyErrorWarnsIfThatIsMaterial(t *testing.T) {
	for _, c := range []struct {
		price, err float64
		codes      string
	}{{price: 0.3, err: 0.09, codes: "rough_price"}, {price: 1, err: 0.09}, {price: 0.001, err: 0.009}} {
		a := answer{value: quote{price: c.price}, err: quote{price: c.err}, high: 100}
		var r Result
		a.judge(&Trade{Market: Market{Spot: 100}}, true, simulationTolerance, &r)
		if codesOf(&r) != c.codes {
			t.Errorf("%g ± %g: %+v", c.price, c.err, r)
		}
	}
}
