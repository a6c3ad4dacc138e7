package pricing

import (
	"encoding"
	"errors"

	"deskpricer/pricing/internal/pack"
	"deskpricer/pricing/smile"
)

// MarshalBinary gives the curve to the bit, for another process of the same build.
func (c *Curve) MarshalBinary() (data []byte, err error) {
	for i := 1; c != nil && i < len(c.years); i++ {
		data = pack.Numbers(data, c.years[i], c.integrals[i])
	}
	return data, nil
}

// UnmarshalBinary reads what MarshalBinary gave.
func (c *Curve) UnmarshalBinary(data []byte) error {
	r := pack.Reader{Data: data}
	*c = Curve{years: []float64{0}, integrals: []float64{0}}
	isSound := r.More()
	for r.More() {
		t, integral := r.Number(), r.Number()
		isSound = isSound && isCurvePoint(c.years[len(c.years)-1], t, integral/t*(1-1e-15)) // less the rounding of the product
		c.years, c.integrals = append(c.years, t), append(c.integrals, integral)
	}
	return r.Err(isSound)
}

// MarshalBinary gives the dividends to the bit, for another process of the same build.
func (ds *Dividends) MarshalBinary() (data []byte, err error) {
	for _, d := range ds.List() {
		data = pack.Numbers(data, d.Years, d.Amount, d.Proportion)
	}
	return data, nil
}

// UnmarshalBinary reads what MarshalBinary gave.
func (ds *Dividends) UnmarshalBinary(data []byte) error {
	r := pack.Reader{Data: data}
	var list []Dividend
	for r.More() {
		list = append(list, Dividend{Years: r.Number(), Amount: r.Number(), Proportion: r.Number()})
	}
	read, _ := NewDividends(list) // nil if they are not sound
	if err := r.Err(read != nil && len(read.list) == len(list)); err != nil {
		return err
	}
	*ds = *read
	return nil
}

// MarshalBinary gives the surface to the bit, for another process of the same build.
func (s *Surface) MarshalBinary() (data []byte, err error) {
	add := func(part encoding.BinaryMarshaler) {
		blob, partErr := part.MarshalBinary()
		data, err = pack.Blob(data, blob), errors.Join(err, partErr)
	}
	m, future := &s.market, 0.0
	if m.Future {
		future = 1
	}
	data = pack.Blob(pack.Numbers(nil, m.Spot, m.Rate, m.Dividend, future), []byte(m.DividendModel))
	add(m.RateCurve)
	add(m.DividendCurve)
	add(m.Dividends)
	for _, slice := range s.slices {
		data = pack.Numbers(data, slice.Years, slice.Level)
		add(slice.Smile)
	}
	return data, err
}

// UnmarshalBinary reads what MarshalBinary gave.
func (s *Surface) UnmarshalBinary(data []byte) error {
	r := &pack.Reader{Data: data}
	m := Market{Spot: r.Number(), Rate: r.Number(), Dividend: r.Number(), Future: r.Number() != 0, DividendModel: DividendModel(r.Blob())}
	err := errors.Join(readPart(r, &m.RateCurve), readPart(r, &m.DividendCurve), readPart(r, &m.Dividends))
	var slices []Slice
	for err == nil && r.More() {
		slice := Slice{Years: r.Number(), Level: r.Number()}
		err = readPart[smile.Smile](r, &slice.Smile)
		slices = append(slices, slice)
	}
	if err := r.Err(err == nil); err != nil {
		return err
	}
	read, err := NewSurface(m, slices)
	if err == nil {
		*s = *read
	}
	return err
}

// readPart leaves nil a part of no bytes.
func readPart[T any, P interface {
	*T
	encoding.BinaryUnmarshaler
}](r *pack.Reader, part *P) error {
	blob := r.Blob()
	if len(blob) == 0 {
		return nil
	}
	*part = new(T)
	return (*part).UnmarshalBinary(blob)
}
