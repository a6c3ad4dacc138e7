package reader

import (
	"math"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// markUnits are how the numbers of one surface are written.
type markUnits struct {
	inPoints  bool // 23.5 for 23.5%
	isOffset  bool // −10% for a strike 10% under the spot
	inPercent bool // a moneyness of 90 for 90%
	hasAxis   bool // else it is a term structure
	negatives int  // of the vols
}

func unitsOfMarks(rows []table.Row) (u markUnits) {
	const mostAsDecimal = 3 // and so at least as points
	var points, decimals int
	for _, row := range rows {
		vol, strike := row.Get(catalog.Vol), strikeLabel(row)
		if vol.Filled() {
			bare, written, _ := vol.Written()
			if x, _ := vol.Float(0); x == bare && !written.Relative && x > mostAsDecimal {
				points++
			} else if x > 0 {
				decimals++
			} else if x < 0 {
				u.negatives++
			}
		}
		if strike.Filled() {
			x, written, _ := strike.Written()
			u.hasAxis = true
			u.isOffset = u.isOffset || (x < 0 && (written.Relative || isShare(strike.Field)))
			u.inPercent = u.inPercent || (math.Abs(x) >= 5 && !written.Relative && isShare(strike.Field))
		}
	}
	u.inPoints = points > decimals
	return u
}

func isShare(f *table.Field) bool {
	return f.Column == catalog.Moneyness || f.IsPercent() || table.MeasureOf(f.Header) == table.OverSpot
}

func strikeLabel(row table.Row) table.Value {
	if v := row.Get(catalog.Strike); v.Filled() {
		return v
	}
	return row.Get(catalog.Moneyness)
}

// vol returns NaN for a cell that is faulty.
func (u *markUnits) vol(r *cellReader, v *table.Value) float64 {
	var vol float64
	if bare, written, fault := v.Written(); u.inPoints && fault == nil && !written.Relative {
		vol = literal.Shift(bare, -2)
		if bare < 1 {
			r.report(pricing.Error, "wrong_unit", v, "the other vols of this surface are in points, such as 20; enter this one so too")
		}
	} else {
		vol = r.number(v, catalog.ImpliedVol.Plausible)
	}
	if !r.failed("") && !(vol >= 1e-6 && vol < 100) {
		r.report(pricing.Error, "invalid_value", v, "enter a vol above 0, or clear the cell")
	}
	if r.failed("") {
		return math.NaN()
	}
	return vol
}

func (u *markUnits) strike(r *cellReader, row table.Row) (strike float64, isRelative bool) {
	v := strikeLabel(row)
	switch {
	case !u.hasAxis || table.IsAtTheMoney(v.Cell):
		return 1, true
	case !v.Filled():
		r.missing(catalog.Strike, "enter it, or a moneyness", row)
		return math.NaN(), false
	}
	strike, written, fault := v.Written()
	r.accept(&v, fault)
	isRelative = written.Relative || isShare(v.Field)
	if isRelative && u.inPercent && !written.Relative {
		strike = literal.Shift(strike, -2)
	}
	if isRelative && u.isOffset {
		strike++
	}
	if strike <= 0 || strike > 1e100 {
		r.report(pricing.Error, "invalid_value", &v, "enter a strike above 0")
	}
	return strike, isRelative
}

// relativeUnit finds strikes round 1 or 100 that are far from the spot, and so are shares of it. It returns
// 0 for any others.
func (s *volSource) relativeUnit(spot float64) float64 {
	const far = 1.5
	low, high := math.Inf(1), 0.0
	for i := range s.entries {
		if e := &s.entries[i]; !e.isRelative {
			low, high = min(low, e.Strike), max(high, e.Strike)
		}
	}
	for _, unit := range []float64{1, 100} {
		if !s.isChain && low < unit && unit < high && (spot < low/far || spot > high*far) {
			return unit
		}
	}
	return 0
}
