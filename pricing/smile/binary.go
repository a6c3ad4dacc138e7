package smile

import (
	"math"

	"deskpricer/pricing/internal/pack"
)

// MarshalBinary gives the smile to the bit, for another process of the same build.
func (s *Smile) MarshalBinary() ([]byte, error) {
	data := pack.Numbers(nil, s.low, s.high)
	for i, knot := range s.knots {
		data = pack.Numbers(pack.Numbers(data, knot), s.pieces[i][:]...)
	}
	return data, nil
}

// UnmarshalBinary reads what MarshalBinary gave.
func (s *Smile) UnmarshalBinary(data []byte) error {
	r := pack.Reader{Data: data}
	*s = Smile{low: r.Number(), high: r.Number()}
	isSound, before := r.More(), math.Inf(-1)
	for r.More() {
		knot := r.Number()
		var piece [6]float64
		for k := range piece {
			piece[k] = r.Number()
		}
		s.knots = append(s.knots, knot)
		s.pieces = append(s.pieces, piece)
		isSound = isSound && knot > before
		before = knot
	}
	return r.Err(isSound)
}
