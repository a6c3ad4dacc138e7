package sheet_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

var (
	skewGrid = []string{"Expiry|180|200|220", "2027-06-18|0.25|0.2|0.18", "2027-12-18|0.24|0.21|0.19"}
	// atNodes are at the marks 0.25, 0.21 and 0.19 of skewGrid.
	atNodes = table("Trades", "trade_id|underlying|option_type|strike|expiry", "A|Y|call|180|2027-06-18", "B|Y|call|200|2027-12-18", "C|Y|call|220|2027-12-18")
)

func skewMarket(vol string) booktest.Tab {
	return table("Market", "underlying|spot|rate|dividend|vol", "Y|200|0.05|0.01|"+vol)
}

func onSurface(t *testing.T, tabs ...booktest.Tab) run.Request {
	t.Helper()
	return exportRequest(run.File{Name: "book.xlsx", Data: booktest.Workbook(t, tabs...)})
}

func wantNodes(t *testing.T, priced []byte) {
	t.Helper()
	for i, r := range booktest.Rows(t, priced, "Results") {
		vol := []float64{0.25, 0.21, 0.19}[i]
		wantStatus(t, r, "ok")
		wantNumber(t, r, "vol_used", vol)
		wantPrice(t, r, blackScholes(200, r.Number("strike"), []float64{182.0 / 365, 1, 1}[i], 0.05, 0.01, vol))
	}
}

func TestASurfaceIsReadInEachLayout(t *testing.T) {
	for name, tab := range map[string]booktest.Tab{
		"a grid":             table("skew", skewGrid...),
		"the other way":      table("skew", "Vols as of Friday", "|2027-06-18|1Y", "180|25%|24%", "200|20%|21%", "220|18%|19%"),
		"by moneyness":       table("skew", "Tenor|Forward|90%|ATM|110%|Source", "6M|204|25|20|18|me", "1Y|208|24|21|19|me"),
		"by offset":          table("skew", "|-10%|0%|+10%", "6M|25%|20%|18%", "1Y|24%|21%|19%"),
		"far from the spot":  table("skew", "Strike|6M|1Y", "90|0.25|0.24", "100|0.2|0.21", "110|0.18|0.19"),
		"days and decimals":  table("skew", "Days \\ Moneyness|0.9|1|1.1", "182|0.25|0.2|0.18", "365|0.24|0.21|0.19"),
		"under titles":       table("Surfaces", slices.Concat([]string{"flat", "|100|300", "1Y|0.5|0.5", "skew"}, skewGrid)...),
		"named at the left":  table("Surfaces", "surface|expiry|180|200|220", "flat|1Y|0.5|0.5|0.5", "skew|6M|0.25||0.18", "skew|1Y|0.24|0.21|0.19"),
		"named in a corner":  table("Marks", "skew|180|200|220", skewGrid[1], skewGrid[2]),
		"side by side":       table("Marks", "flat|||skew", "|100|300|Tenor|180|200|220", "6M|0.5|0.5|6M|0.25|0.2|0.18", "1Y|0.5|0.5|1Y|0.24|0.21|0.19"),
		"of the spot":        table("skew", "Delta Air Lines", "% of spot|90|100|110", "6M|0.25|0.2|0.18", "1Y|0.24|0.21|0.19"),
		"days across":        table("skew", "Days|182|365", "90%|0.25|0.24", "100%|0.2|0.21", "110%|0.18|0.19"),
		"over its strikes":   table("skew", "Expiry|90%|100%|110%", "6M|25|20|18", "|180|200|220", "1Y|24|21|19", "|180|200|220"),
		"a list in percent":  table("skew", "underlying|expiry|Strike %|vol", "Y|6M|90|0.25", "Y|1Y|110|0.19", "Y|1Y|100|0.21"),
		"a list":             table("Surfaces", "surface|expiry|strike|vol", "skew|6M|180|0.25", "skew|1Y|220|0.19", "skew|1Y|200|0.21"),
		"a list by its name": table("skew", "Maturity|Moneyness|Implied Vol (%)", "6M|90|25", "1Y|110|19", "1Y|100|21"),
	} {
		t.Run(name, func(t *testing.T) {
			priced := booktest.Run(t, onSurface(t, atNodes, skewMarket("Skew"), tab))
			wantNodes(t, priced)
			if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 {
				t.Error(problems)
			}
		})
	}
}

func TestASurfaceOfAMarketFileIsKeptOnMarketUsed(t *testing.T) {
	req := onSurface(t, atNodes, skewMarket("skew"), table("skew", "|180|220", "1Y|0.5|0.5"))
	req.Market = new(textFile("skew.csv", "Tenor;90%;100%;110%", "6M;25,0;20,0;18,0", "1Y;24,0;21,0;19,0"))
	priced := booktest.Run(t, req)
	wantNodes(t, priced)
	wantNodes(t, booktest.Price(t, priced))
	wantText(t, booktest.Text(t, priced, "Market Used"), "vol by moneyness", "[skew.csv]Surfaces!D3")
	booktest.CheckStructure(t, req.Book.Data, priced)
}

func TestATermStructureIsLinearInTotalVariance(t *testing.T) {
	trades := table("Trades", "underlying|option_type|strike|expiry", "Y|call|150|1.5", "Y|call|300|0.5", "Y|call|200|3")
	rows := booktest.Rows(t, booktest.Run(t, onSurface(t, trades, skewMarket("atm"), table("atm", "expiry|vol", "1|0.2", "2|0.3"))), "Results")
	for i, vol := range []float64{math.Sqrt((0.04 + 0.18) / 2 / 1.5), 0.2, 0.3} {
		wantNumber(t, rows[i], "vol_used", vol)
	}
	wantStatus(t, rows[1], "ok")
	wantStatus(t, rows[2], "warning", "after the last")
}

func TestFaultsOfASurfaceNameTheirCells(t *testing.T) {
	for name, c := range map[string]struct {
		grid     []string
		statuses []string
		phrase   string
	}{
		"a butterfly":            {[]string{skewGrid[0], skewGrid[1], "2027-12-18|0.2|0.3|0.19"}, []string{"ok", "warning", "ok"}, "skew!C3: skew: at 2027-12-18 prices are not convex"},
		"a calendar":             {[]string{skewGrid[0], "2027-06-18|0.36|0.28|0.24", skewGrid[2]}, []string{"warning", "ok", "ok"}, "calendar arbitrage; it was used as it is, so check it against skew!B2"},
		"a bad cell":             {[]string{skewGrid[0], skewGrid[1], "2027-12-18|0.24|#N/A|0.19"}, []string{"ok", "error", "ok"}, "skew!C3"},
		"a bad label":            {[]string{skewGrid[0], skewGrid[1], "Dec-27|0.24|0.21|0.19"}, []string{"error", "error", "error"}, "skew!A3"},
		"a mark twice":           {append(slices.Clone(skewGrid), "1Y||0.22|"), []string{"ok", "error", "ok"}, "skew!C3 has another vol"},
		"a lost label":           {[]string{"Expiry||200|220|240", "6M|0.25|0.2|0.18|0.17"}, []string{"error", "error", "error"}, "skew!B1"},
		"a word for a label":     {[]string{"Expiry|180|tbd|220", skewGrid[1]}, []string{"error", "error", "error"}, "skew!C1"},
		"by the forward":         {[]string{"Strike / Forward|90%|100%", "6M|0.25|0.2"}, []string{"error", "error", "error"}, "another kind"},
		"spreads over the money": {[]string{"Tenor|90%|ATM|110%", "6M|5|20|-2", "1Y|3|21|-2"}, []string{"error", "error", "error"}, "spreads"},
		"wings by name":          {[]string{"tenor|vol|90% vol", "6M|0.2|0.25", "1Y|0.21|0.24"}, []string{"warning", "warning", "warning"}, "no smile"},
		"another forward":        {[]string{"Expiry|Fwd|180|200|220", "6M|204|0.25|0.2|0.18", "1Y|199|0.24|0.21|0.19"}, []string{"ok", "warning", "warning"}, "own forward, 199"},
		"by delta":               {[]string{"Tenor|25D Put|ATM|25D Call", "6M|0.25|0.2|0.18"}, []string{"error", "error", "error"}, "by delta"},
		"a list by delta":        {[]string{"expiry|Strike (delta)|vol", "6M|25|0.25", "6M|50|0.2"}, []string{"error", "error", "error"}, "by delta"},
		"spot over strike":       {[]string{"expiry|Moneyness (S/K)|vol", "6M|0.9|0.25", "6M|1.1|0.2"}, []string{"error", "error", "error"}, "another kind"},
		"normal vols":            {[]string{"expiry|strike|Vol (normal)", "6M|180|0.25", "6M|220|0.2"}, []string{"error", "error", "error"}, "normal vols"},
		"by bare deltas":         {[]string{"Tenor|25%|50%|75%", "6M|0.25|0.2|0.18"}, []string{"error", "error", "error"}, "by delta"},
	} {
		t.Run(name, func(t *testing.T) {
			req := onSurface(t, atNodes, skewMarket("skew"), table("skew", c.grid...))
			for i, r := range booktest.Rows(t, booktest.Run(t, req), "Results") {
				wantStatus(t, r, c.statuses[i])
			}
			wantText(t, listing(read(t, req)), c.phrase)
		})
	}
}

func TestALabelOutOfOrderWarns(t *testing.T) {
	for _, c := range []struct{ strikes, expiries, phrase string }{
		{"180|200|220|240", "1M 3Y 6M 1Y 2Y", `skew!A3: expiry is "3Y"; it is followed by 6M`},
		{"180|200|220|240", "1M 3Y 1Y", "followed by 1Y"},
		{"180|200|220|240", "3M 6M 1Y 2M", "followed by 2M"},
		{"180|200|2100|240", "3M 6M 1Y 2Y", "skew!D1"},
		{"240|220|200|180", "2Y 1Y 6M 3M", ""},
		{"180|200|220|240", "1M 1Y 3M 6M", ""}, // sorted as text
	} {
		grid := []string{"Expiry|" + c.strikes}
		for expiry := range strings.FieldsSeq(c.expiries) {
			grid = append(grid, expiry+"|0.2|0.2|0.2|0.2")
		}
		req := onSurface(t, atNodes, skewMarket("skew"), table("skew", grid...))
		if r := booktest.Rows(t, booktest.Run(t, req), "Results")[0]; c.phrase == "" {
			wantStatus(t, r, "ok")
		} else {
			wantStatus(t, r, "warning", c.phrase)
		}
	}
}

func TestASurfaceThatIsNotUsedWarns(t *testing.T) {
	wantText(t, listing(read(t, onSurface(t, atNodes, skewMarket("0.3"), table("Y marks", skewGrid...)))), "nothing uses", "enter Y marks as the vol")
	wantText(t, listing(read(t, onSurface(t, atNodes, skewMarket("skwe"), table("skew", skewGrid...)))), "did you mean skew")
	if got := listing(read(t, onSurface(t, atNodes, skewMarket("0.3"), table("Ladder", "Expiry|180|200|220", "6M|28|13|5", "1Y|34|21|12")))); got != "" {
		t.Errorf("a table of prices gives: %s", got)
	}
}

func TestScenariosFollowTheDynamics(t *testing.T) {
	trade := table("Trades", "underlying|option_type|strike|expiry", "Y|call|220|2027-12-18")
	for dynamics, vol := range map[string]float64{"sticky_strike": 0.19, "sticky_moneyness": 0.21} {
		priced := booktest.Run(t, onSurface(t, trade, skewMarket("skew"), table("skew", skewGrid...), table("Settings", "setting|value", "vol_dynamics|"+dynamics),
			table("Scenarios", "scenario|spot_shift|vol_shift|days", "up|0.1|0.03|73")))
		wantNumber(t, booktest.Rows(t, priced, "Scenario Results")[0], "value", blackScholes(220, 220, 0.8, 0.05, 0.01, vol+0.03))
	}
}

func TestExplainTakesEachTradesOwnMoveInVol(t *testing.T) {
	before := booktest.Run(t, onSurface(t, atNodes, skewMarket("skew"), table("skew", skewGrid...)))
	req := onSurface(t, atNodes, skewMarket("skew"), table("skew", skewGrid[0], "2027-06-18|0.26|0.2|0.18", "2027-12-18|0.24|0.21|0.185"))
	req.Previous, req.Flags.Date = &run.File{Name: "before.xlsx", Data: before}, req.Flags.Date.AddDate(0, 0, 3)
	for i, r := range booktest.Rows(t, booktest.Run(t, req), "Explain") {
		was, move := booktest.Rows(t, before, "Results")[i], []float64{0.01, 0, -0.005}[i]
		price := func(vol float64) float64 {
			return blackScholes(200, was.Number("strike"), was.Number("maturity")-3.0/365, 0.05, 0.01, vol)
		}
		wantNumber(t, r, "time", price(was.Number("vol_used"))-was.Number("price"))
		wantNumber(t, r, "volatility", price(was.Number("vol_used")+move)-price(was.Number("vol_used")))
		wantNumber(t, r, "volatility_estimate", was.Number("vega")*move)
		wantNumber(t, r, "other", 0)
	}
}

func TestFitToAGridPricesAsItsMarks(t *testing.T) {
	req := onSurface(t, table("Trades", "underlying|option_type|strike|expiry|model", "Y|call|200|1Y|fit", "Y|call|200|1Y|lost"), skewMarket(""),
		table("skew", skewGrid...), table("Models", "name|model|fit_to", "fit|heston|skew", "lost|heston|skwe"))
	priced := booktest.Run(t, req)
	rows := booktest.Rows(t, priced, "Results")
	wantNear(t, "the fitted vol", rows[0].Number("implied_vol"), 0.21, 0.004)
	wantStatus(t, rows[1], "error", "Models!C3", "did you mean skew")
	wantText(t, booktest.Text(t, priced, "Calibration"), "6 of the 6 vols of skew")
}

func TestVegaIsBucketedByExpiryAndStrike(t *testing.T) {
	priced := booktest.Run(t, onSurface(t, atNodes, skewMarket("skew"), table("skew", skewGrid...)))
	results, cells := booktest.Rows(t, priced, "Results"), booktest.Cells(t, priced, "Surface")
	header := slices.IndexFunc(cells, func(line []string) bool { return slices.Contains(line, "under 80%") })
	for i, at := range [][2]string{{"3M-6M", "90-97.5%"}, {"6M-1Y", "97.5-102.5%"}, {"6M-1Y", "102.5-110%"}} {
		line := cells[slices.IndexFunc(cells, func(line []string) bool { return len(line) > 0 && line[0] == at[0] })]
		wantNumber(t, row{"vega": line[slices.Index(cells[header], at[1])]}, "vega", results[i].Number("vega_1pt"))
	}
}
