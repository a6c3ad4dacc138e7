package pricing

import (
	"testing"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/model"
)

func TestTheLognormalParityIsTheGeneralOne(t *testing.T) {
	for _, trade := range specimens(closedFormEngine) {
		m := trade.Model.(model.BlackScholes)
		unit, _ := trade.unitPayoff()
		var law fourier.Law
		law.Set(m, trade.horizon())
		if fast, plain := new(workspace).lognormalParity(&trade, unit), newParity(&law, unit); fast != plain {
			t.Errorf("%s: %+v, want %+v", trade.Product, fast, plain)
		}
	}
}
