package author

import (
	"fmt"
	"math"
	"math/rand/v2"

	"deskpricer/internal/reading/catalog"
)

// StressLadder returns a Scenarios tab with every pair of a spot shift and a vol shift.
func StressLadder(spots, vols []float64) Table {
	t := Table{Tab: catalog.Scenarios, Headers: []string{"scenario", "underlying", "spot_shift", "vol_shift", "rate_shift", "days"}}
	for _, spot := range spots {
		for _, vol := range vols {
			t.Rows = append(t.Rows, Row{"scenario": fmt.Sprintf("Spot %+.0f%%, vol %+.0f", 100*spot, 100*vol), "spot_shift": spot, "vol_shift": vol})
		}
	}
	return t
}

// Smile is an invented equity surface, in the form of Gatheral and Jacquier (2014), and
// rounded as a screen would show it. moneyness is strike over spot.
func Smile(moneyness, years float64) float64 {
	const rho = -0.7
	variance := years * (0.04 - 0.012*math.Exp(-years))
	x := (math.Log(moneyness) - 0.025*years) * 1.05 / math.Pow(variance, 0.45)
	return math.Round(1e4*math.Sqrt(variance/2*(1+rho*x+math.Sqrt((x+rho)*(x+rho)+1-rho*rho))/years)) / 1e4
}

// A Walk is one series of an invented history.
type Walk struct {
	Name    string
	Last    float64 // its price at the end
	Vol     float64 // of that price, in a year
	Beta    float64 // its correlation with the others' common move
	Implied float64 // its vol at the end; 0 leaves that column out
}

// InventedHistory has a row for each of the dates, the latest first. Its moves have fat tails, and vols rise as prices fall.
func InventedHistory(dates []any, walks ...Walk) Table {
	dice := rand.New(rand.NewPCG(7, 7)) // the same file every time
	t := Table{Tab: catalog.History, Headers: []string{catalog.Day.Name}}
	logPrices, logVols := make([]float64, len(walks)), make([]float64, len(walks))
	for _, date := range dates {
		row, common, size := Row{catalog.Day.Name: date}, dice.NormFloat64(), 0.87*math.Exp(0.35*dice.NormFloat64())
		for i, w := range walks {
			unit := math.Pow(10, 4-math.Floor(math.Log10(w.Last))) // five figures
			row[w.Name] = math.Round(unit*w.Last*math.Exp(logPrices[i])) / unit
			if w.Implied > 0 {
				row[w.Name+" vol"] = math.Round(1e4*w.Implied*math.Exp(logVols[i])) / 1e4
			}
			move := size * (w.Beta*common + math.Sqrt(1-w.Beta*w.Beta)*dice.NormFloat64())
			logPrices[i] -= move * w.Vol / math.Sqrt(252)
			logVols[i] = 0.98*logVols[i] + 0.02*move + 0.01*dice.NormFloat64()
		}
		t.Rows = append(t.Rows, row)
	}
	for _, w := range walks {
		t.Headers = append(t.Headers, w.Name)
		if w.Implied > 0 {
			t.Headers = append(t.Headers, w.Name+" vol")
		}
	}
	return t
}
