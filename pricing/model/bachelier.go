package model

// Bachelier is a forward price that is normal, and so may be 0 or negative (Bachelier 1900).
type Bachelier struct {
	NormalVol float64 // the deviation over a year, in units of price
}

var bachelierFamily = &Family{
	name:    "bachelier",
	summary: "Normal price, which may be negative",
	params: []Param{{
		Name: "normal_vol", Meaning: "deviation of the forward over a year, in units of price",
		Typical: 20, domain: nonNegative, vega: isVol, priceUnit: 1,
	}},
	build: func(v []float64) Model { return Bachelier{NormalVol: v[0]} },
}

// Family implements Model.
func (Bachelier) Family() *Family { return bachelierFamily }

// Values implements Model.
func (b Bachelier) Values() []float64 { return []float64{b.NormalVol} }
