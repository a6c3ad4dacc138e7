package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

// source makes a tab of text from lines of cells between bars.
func source(t *testing.T, lines ...string) Source {
	t.Helper()
	var b grid.Builder
	for i, line := range lines {
		b.StartRow(i+1, false)
		for column, text := range strings.Split(line, "|") {
			if text != "" {
				b.Add(column, grid.Text, grid.General, 0, []byte(text), false)
			}
		}
	}
	g, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	return Source{Grid: g}
}

func TestEachFieldGetsItsMeaningOnTheFirmestGround(t *testing.T) {
	s := source(t, "Strike|Type|Pos|Xyzzy|Mine|Cap|Strke 1", "100|Call|3|Sold|2027-03-19|5|x")
	s.Mapping = Mapping{HeaderKey("mine"): {Column: catalog.Expiry}}
	fields := Find(s, catalog.Trades).Layouts[0].Fields
	for i, want := range []struct {
		column *catalog.Column
		ground Ground
	}{
		{catalog.Strike, ByName}, {catalog.OptionType, ByHint}, {catalog.Quantity, ByGuess}, {catalog.Side, ByContent},
		{catalog.Expiry, ByMapping}, {nil, Unknown}, {nil, Unknown},
	} {
		if f := fields[i]; f.Column != want.column || f.Ground != want.ground || (f.Caveat != nil) != (f.Header == "Cap") {
			t.Errorf("%s is %v on ground %d, with caveat %v", f.Header, f.Column, f.Ground, f.Caveat)
		}
	}
}

func TestEveryRowIsDataOrListed(t *testing.T) {
	found := Find(source(t, "My book", "Symbol|Qty|Level", "OPTIONS", "SPY270319C00620000|3|Summary", "SPY270319C00620000|3|Lot", "AAPL|100",
		"Cash|50", "what?|7", "Total|160", "", "Prices are indicative."), catalog.Trades)
	var numbers []int
	for _, row := range found.Rows {
		numbers = append(numbers, row.Number())
	}
	if got, want := fmt.Sprint(numbers, found.Lots, found.Cash, found.Skipped), "[4 6 8] [5] [7] [3 9 11]"; got != want {
		t.Errorf("data, lots, cash and skipped are %s, want %s", got, want)
	}
}

func TestAMergedCellHasTheValueThatShows(t *testing.T) {
	s := source(t, "underlying|option_type|strike|spot", "AAA|call|100|7", "BBB|put|90|90", "|put|80|")
	s.Merges = []grid.Range{{Top: 2, Bottom: 4, Left: 0, Right: 0}, {Top: 2, Bottom: 2, Left: 2, Right: 3}, {Top: 3, Bottom: 3, Left: 2, Right: 3}}
	found := Find(s, catalog.Trades)
	var got []string
	for _, row := range found.Rows {
		underlying, spot := row.Value(row.Layout.Fields[0]), row.Value(row.Layout.Fields[3])
		got = append(got, fmt.Sprintf("%s %t %s %t", underlying.Text, underlying.Hides, spot.Text, spot.Hides))
	}
	if want := []string{"AAA false  true", "AAA true 90 false", "AAA false  false"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestTheColumnOutranksTheFile(t *testing.T) {
	for lines, want := range map[string]float64{
		"call|1,250|14.5":             1250,
		"call|1,250|14,5":             1.25,
		"call|1,250|14.5\ncall|99,5|": 1.25,
		"call|1.250|14,5":             1250,
		"call|1,250|see 14.5":         math.NaN(),
	} {
		found := Find(source(t, strings.Split("option_type|strike|Paid\n"+lines, "\n")...), catalog.Trades)
		v := found.Rows[0].Get(catalog.Strike)
		if got, fault := v.Float(0); (got != want && !math.IsNaN(want)) || (fault != nil) != math.IsNaN(want) {
			t.Errorf("%q gives %v, %v; want %v", lines, got, fault, want)
		}
	}
}

func TestShapes(t *testing.T) {
	for lines, want := range map[string]Shape{
		"Call Bid|Call Ask|Strike|Put Bid|Put Ask\n1|2|100|3|4": Chain,
		"Vols\n|1M|3M|1Y\n90|22.5|21|20\n100|18|18|18.5":        VolGrid,
		"Tenor|25D Put|ATM|25D Call\n1M|8.1|7.5|7.7":            VolGrid,
		"expiry|strike|vol\n1M|100|0.2":                         VolList,
		"Curve|1M|3M|1Y\nUSD|4.1|4.0|3.9":                       TenorsAcross,
		"Ticker|Ex-Date|Amount\nAAPL|2027-02-08|0.26":           CashDividends,
		"underlying|spot|rate|vol\nA|100|0.04|0.2\nB|90|0.04|1": Shapeless,
		"Date|A|B|C\n2026-12-17|1|2|3\n2026-12-18|1|2|3":        Shapeless,
	} {
		if got := ShapeOf(source(t, strings.Split(lines, "\n")...).Grid); got != want {
			t.Errorf("%q has shape %d, want %d", lines, got, want)
		}
	}
}
