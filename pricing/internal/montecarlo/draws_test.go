package montecarlo

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/model"
)

func TestEachCoordinateHasOnePointInEachStratum(t *testing.T) {
	const side, points = 32, 32 * 32
	for scramble := range 3 {
		var taken [sobolDimensions][points]bool
		var boxes [side][side]bool // of the first two coordinates
		var z [sobolDimensions]float64
		for index := range uint32(points) {
			sobolNormals(z[:], points+index, scramble)
			for d, x := range z {
				stratum := &taken[d][int(points*black.CDF(x))]
				if *stratum {
					t.Fatalf("scramble %d has two points near %g in coordinate %d", scramble, x, d)
				}
				*stratum = true
			}
			box := &boxes[int(side*black.CDF(z[0]))][int(side*black.CDF(z[1]))]
			if *box {
				t.Fatalf("scramble %d has two points near %v", scramble, z[:2])
			}
			*box = true
		}
	}
}

func TestABridgeIsARotation(t *testing.T) {
	for _, n := range []int{1, 2, 7, 12} {
		var images [][]float64
		for i := range n {
			b := newBridge(make([]float64, n))
			b.inputs[i] = 1
			b.build()
			images = append(images, b.steps)
			for j, other := range images {
				if product := floats.Dot(b.steps, other); math.Abs(product-float64(j/max(i, 1))) > 1e-14 && i > 0 || i == 0 && math.Abs(product-1) > 1e-14 {
					t.Errorf("of %d steps, inputs %d and %d have the product %g", n, i, j, product)
				}
			}
		}
	}
}

func TestAStoreChangesNoBit(t *testing.T) {
	job := func(strike float64, store *Store) *Job {
		claim := func(spot, first float64) *Claim {
			c := claimOn(spot, &Average{Weights: []float64{0.5, 0.5}, Strike: strike, Sign: 1, Option: true}, first, first+0.1)
			c.Model = model.Bates{}.Family().Typical().(model.Bates)
			return c
		}
		return &Job{
			Claim: claim(100, 0.1), Spots: [4]*Claim{claim(98, 0.1), claim(99, 0.1), claim(101, 0.1), claim(102, 0.1)}, SpotStep: 1,
			Time:   Bump{Up: claim(100, 0.099), Down: claim(100, 0.101), Width: 0.002},
			Target: 0.3, GreekTarget: 1, OwnShare: 0.3, Immaterial: 1e-2, Scale: 100, SpotScale: 100, Largest: 100, Store: store,
		}
	}
	store := new(Store)
	for _, strike := range []float64{100, 110, 90} {
		if got, want := Price(job(strike, store)), Price(job(strike, nil)); got != want || len(store.shelves[0].numbers) == 0 {
			t.Errorf("at %g: %v, want %v", strike, got, want)
		}
	}
}
