package simd

// The shape of one call of TrigSums.
const (
	Lanes  = 4 // angles
	Series = 6 // series summed at each angle
)

// TrigSums sets sums[s][lane] to Σ_k Re( terms[k][s] · first[lane] · step[lane]^k ).
// With first and step on the unit circle these are Fourier series, summed by
// rotation, with no trigonometric call.
func TrigSums(sums *[Series][Lanes]float64, terms [][Series]complex128, first, step *[Lanes]complex128) {
	if !vector || len(terms) == 0 {
		trigSumsPlain(sums, terms, first, step)
		return
	}
	var angles [4][Lanes]float64
	for lane := range Lanes {
		angles[0][lane], angles[1][lane] = real(first[lane]), imag(first[lane])
		angles[2][lane], angles[3][lane] = real(step[lane]), imag(step[lane])
	}
	trigSumsAVX2(sums, &terms[0], len(terms), &angles)
}

func trigSumsPlain(sums *[Series][Lanes]float64, terms [][Series]complex128, first, step *[Lanes]complex128) {
	for lane := range Lanes {
		var total [Series]float64
		turn := first[lane]
		for k := range terms {
			for s, c := range &terms[k] {
				total[s] += real(c)*real(turn) - imag(c)*imag(turn)
			}
			turn *= step[lane]
		}
		for s, sum := range total {
			sums[s][lane] = sum
		}
	}
}
