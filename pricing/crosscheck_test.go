package pricing

import "testing"

func TestCrossCheckWarnsBeyondTheTwoEstimates(t *testing.T) {
	for second, warnings := range map[float64]int{10.0029: 0, 10.0031: 1} {
		r := Result{Price: 10, PriceError: 0.001}
		if r.compare(Contour, &Result{Price: second, PriceError: 0.002, Method: Contour}); len(r.Problems) != warnings || r.Check.Price != second {
			t.Errorf("against %g: %+v", second, r)
		}
	}
}
