package symbol

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"deskpricer/pricing"
)

// forms write a contract as {root}, {strike}, {occ} for the padded strike, {C} or {Call}, and a date in Go's layout.
var forms = []struct{ text, date string }{
	{text: "{root}{date}{C}{occ}", date: "060102"},
	{text: "O:{root}{date}{C}{occ}", date: "060102"},
	{text: ".{root}{date}{C}{strike}", date: "060102"},
	{text: "-{root}{date}{C}{strike}", date: "060102"},
	{text: "{root}_{date}{C}{strike}", date: "010206"},
	{text: "{root} US {date} {C}{strike} Equity", date: "01/02/06"},
	{text: "{root} {date} {strike} {C}", date: "02Jan06"},
	{text: "{root} {date} {strike} {C}", date: "01/02/2006"},
	{text: "{root} {date} {strike} {Call}", date: "Jan02'06"},
	{text: "{root} {date} {strike} {Call}", date: "2 Jan 06"},
	{text: "{root} {date} ${strike} {Call}", date: "Jan 2 '06"},
	{text: "{root} {date} {Call} ${strike}", date: "1/2/2006"},
	{text: "{root} ${strike} {Call} {date}", date: "2006-01-02"},
	{text: "{root} 100 (Weeklys) {date} {strike} {Call}", date: "2 Jan 06"},
	{text: "{Call} ({root}) SOME CO {date} ${strike} (100 SHS)", date: "Jan 02 06"},
	{text: "{Call} {root} {date} {strike}", date: "01/02/06"},
	{text: "{root}{date}{C}{strike}", date: "2Jan06"},
}

// The roots include those that are also a type, a month or a filler, and the strikes those that are also a day or a year.
func TestRoundTrip(t *testing.T) {
	roots := []string{"SPY", "F", "GOOGL", "SPXW", "C", "P", "MAR", "CE", "PEP", "PM", "W", "EXP"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		strikes := []float64{float64(1 + random.IntN(70)), float64(2020 + random.IntN(20)), float64(1+random.IntN(9000)) / 8}
		want := Contract{
			Root:   roots[random.IntN(len(roots))],
			Type:   []pricing.OptionType{pricing.Call, pricing.Put}[random.IntN(2)],
			Strike: strikes[random.IntN(len(strikes))],
			Expiry: time.Date(2026, 1, 1+random.IntN(3000), 0, 0, 0, 0, time.UTC),
		}
		want.Underlying, want.Listing = USListing(want.Root)
		for _, form := range forms {
			text := strings.NewReplacer(
				"{root}", want.Root,
				"{date}", want.Expiry.Format(form.date),
				"{strike}", strconv.FormatFloat(want.Strike, 'f', -1, 64),
				"{occ}", fmt.Sprintf("%08.0f", 1000*want.Strike),
				"{C}", strings.ToUpper(string(want.Type[:1])),
				"{Call}", string(want.Type),
			).Replace(form.text)
			if got, ok := Parse(text); !ok || got != want {
				t.Fatalf("Parse(%q) = %s, %v; want %s", text, show(got), ok, show(want))
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	for text := range contracts {
		f.Add(text)
	}
	for _, texts := range refusals {
		for _, text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		USListing(text)
		_, isTicker := Ticker(text)
		c, ok := Parse(text)
		switch {
		case !ok:
		case !(c.Strike > 0) || math.IsInf(c.Strike, 0), c.Type != pricing.Call && c.Type != pricing.Put, c.Root == "", c.Underlying == "":
			t.Errorf("Parse(%q) = %s, which is no contract", text, show(c))
		case c.Venue == Unknown && c.Doubt == "":
			t.Errorf("Parse(%q) has neither terms nor a doubt", text)
		case isTicker:
			t.Errorf("%q is both an option and a ticker", text)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	for _, c := range []struct{ name, text string }{
		{name: "padded", text: "SPY   270319C00620000"},
		{name: "dotted", text: ".SPXW270319C6200"},
		{name: "Bloomberg", text: "SPX US 03/19/27 C6200 Index"},
		{name: "description", text: "SPY 03/19/2027 620.00 C"},
		{name: "id", text: "TRD-00012345"},
		{name: "name", text: "Equity and Index Options"},
		{name: "comment", text: "Sold 5 SPY 03/19/27 Put 580.00 @ 11.00"},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Parse(c.text)
			}
		})
	}
}
