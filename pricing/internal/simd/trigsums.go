package simd

// The shape of one call of TrigSums.
const (
	Angles = 16 // at most
	Series = 6  // summed at each angle
)

// TrigSums sets sums[s][a] to Σ_k Re( terms[k][s] · first[a] · step[a]^k ), for each a in
// step. With first and step on the unit circle these are Fourier series, summed by
// rotation, with no trigonometric call. The two kernels give the same bits.
func TrigSums(sums *[Series][Angles]float64, terms [][Series]complex128, first, step []complex128) {
	if !vector || len(terms) == 0 {
		trigSumsPlain(sums, terms, first, step)
		return
	}
	var angles [4][Angles]float64
	for a := range step {
		angles[0][a], angles[1][a], angles[2][a], angles[3][a] = real(first[a]), imag(first[a]), real(step[a]), imag(step[a])
	}
	if wide && len(step) > Lanes {
		trigSumsAVX512(&sums[0][0], &terms[0], len(terms), &angles[0][0])
		return
	}
	for a := 0; a < len(step); a += Lanes {
		trigSumsAVX2(&sums[0][a], &terms[0], len(terms), &angles[0][a])
	}
}

func trigSumsPlain(sums *[Series][Angles]float64, terms [][Series]complex128, first, step []complex128) {
	for a := range step {
		var total [Series]float64
		turn := first[a]
		for k := range terms {
			for s, c := range &terms[k] {
				total[s] += real(c)*real(turn) - imag(c)*imag(turn)
			}
			turn *= step[a]
		}
		for s, sum := range total {
			sums[s][a] = sum
		}
	}
}
