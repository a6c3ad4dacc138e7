package sheet_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/pricing"
	"deskpricer/sheet"
)

// A quoted is both options of one strike, on a spot of 600, a rate of 4% and a yield of 2%.
type quoted struct {
	day       time.Time
	strike    float64
	call, put [2]float64
}

func chainVol(strike float64) float64 { return 0.2 - 0.2*math.Log(strike/600) }

// priceByTree is Cox, Ross and Rubinstein's American, over two numbers of steps.
func priceByTree(sign, strike, years, vol float64) (price float64) {
	for _, steps := range []int{600, 601} {
		dt := years / float64(steps)
		up := math.Exp(vol * math.Sqrt(dt))
		chance, discount := (math.Exp(0.02*dt)-1/up)/(up-1/up), math.Exp(-0.04*dt)
		values := make([]float64, steps+2)
		for n := steps; n >= 0; n-- {
			spot := 600 * math.Pow(up, -float64(n))
			for i := range n + 1 {
				values[i] = max(sign*(spot-strike), discount*(chance*values[i+1]+(1-chance)*values[i]))
				spot *= up * up
			}
		}
		price += values[0] / 2
	}
	return price
}

func chainOf(isAmerican bool) (chain []quoted) {
	for _, days := range []int{91, 364} {
		for strike := 500.0; strike <= 700; strike += 10 {
			years := float64(days) / 365
			call := blackScholes(600, strike, years, 0.04, 0.02, chainVol(strike))
			put := call + strike*math.Exp(-0.04*years) - 600*math.Exp(-0.02*years)
			if isAmerican {
				call, put = priceByTree(1, strike, years, chainVol(strike)), priceByTree(-1, strike, years, chainVol(strike))
			}
			spread := func(price float64) [2]float64 { return [2]float64{price - 0.05, price + 0.05} }
			chain = append(chain, quoted{time.Date(2026, 12, 18+days, 0, 0, 0, 0, time.UTC), strike, spread(call), spread(put)})
		}
	}
	return chain
}

// chainFile fills a line for each strike.
func chainFile(name string, chain []quoted, head, line string) run.File {
	lines := []string{head}
	for _, q := range chain {
		occ := func(kind string) string {
			return fmt.Sprintf("%s%s%08.0f", q.day.Format("060102"), kind, 1000*q.strike)
		}
		lines = append(lines, strings.NewReplacer(
			"{day}", q.day.Format(time.DateOnly), "{K}", fmt.Sprint(q.strike), "{C}", occ("C"), "{P}", occ("P"),
			"{call}", fmt.Sprintf("%.4f,%.4f", q.call[0], q.call[1]), "{put}", fmt.Sprintf("%.4f,%.4f", q.put[0], q.put[1])).Replace(line))
	}
	return textFile(name, lines...)
}

func onChain(root string, markets ...run.File) run.Request {
	req := exportRequest(textFile("book.csv", "symbol,quantity", root+"270319P00555000,1", root+"271217C00645000,1", root+"271217P00650000,1"))
	req.Market, req.Markets = new(textFile("rates.csv", "underlying,spot,rate,vol", root+",600,0.04,0.5")), markets
	return req
}

func wantChainVols(t *testing.T, priced []byte) {
	t.Helper()
	for _, r := range booktest.Rows(t, priced, "Results") {
		wantStatus(t, r, "ok")
		wantNear(t, r["symbol"], r.Number("vol_used"), chainVol(r.Number("strike")), 2e-4)
	}
}

const sideBySide = "expiry,strike,Call Bid,Call Ask,Put Bid,Put Ask"

func TestAChainIsReadInEachLayout(t *testing.T) {
	chain := chainOf(false)
	for name, files := range map[string][]run.File{
		"Cboe's": {chainFile("a.csv", chain, "\nINDEX,Last: 600\n\"Date: December 18, 2026 at 4:15 PM EST\",Bid: 1\n"+
			"Expiration Date,Calls,Bid,Ask,IV,Strike,Puts,Bid,Ask,IV", "{day},XSP{C},{call},0.9,{K},XSP{P},{put},0.9")},
		"sides in the headers":       {chainFile("XSP options.csv", chain, sideBySide, "{day},{K},{call},{put}")},
		"puts first, under a banner": {chainFile("a.csv", chain, ",,Puts,,,Calls\nUnderlying,Expiry,Bid,Ask,Strike,Bid,Ask", "XSP,{day},{put},{K},{call}")},
		"a list":                     {chainFile("a.csv", chain, "underlying,expiry,strike,type,bid,ask", "XSP,{day},{K},put,{put}\nXSP,{day},{K},call,{call}")},
		"several days":               {chainFile("XSP.csv", chain, "Date,"+sideBySide, "2026-12-17,{day},{K},{put},{call}\n2026-12-18,{day},{K},{call},{put}")},
		"calls and puts apart": {
			chainFile("calls.csv", chain, "contractSymbol,strike,lastPrice,bid,ask,impliedVolatility", "XSP{C},{K},1,{call},0.9"),
			chainFile("puts.csv", chain, "contractSymbol,strike,lastPrice,bid,ask,impliedVolatility", "XSP{P},{K},1,{put},0.9"),
		},
	} {
		t.Run(name, func(t *testing.T) {
			priced := booktest.Run(t, onChain("XSP", files...))
			wantChainVols(t, priced)
			wantNear(t, "the call", booktest.Rows(t, priced, "Results")[1].Number("price"), blackScholes(600, 645, 364.0/365, 0.04, 0.02, chainVol(645)), 0.02)
			if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 {
				t.Error(problems)
			}
		})
	}
}

func TestAmericanQuotesGiveTheirEuropeanVols(t *testing.T) {
	priced := booktest.Run(t, onChain("SPY", chainFile("a.csv", chainOf(true), "symbol,bid,ask", "SPY{C},{call}\nSPY{P},{put}")))
	wantChainVols(t, priced)
	before := booktest.Rows(t, priced, "Results")
	wantNear(t, "the put in the money", before[2].Number("price"), priceByTree(-1, 650, 364.0/365, chainVol(650)), 0.05)
	for i, r := range booktest.Rows(t, booktest.Price(t, priced), "Results") {
		wantNumber(t, r, "price", before[i].Number("price"))
	}
}

func TestBadQuotesAreLeftOutAndCounted(t *testing.T) {
	chain := chainOf(false)
	chain[1].put[0], chain[2].put[0] = 0, 9
	chain[5].put, chain[35].call = [2]float64{9, 9.1}, [2]float64{20, 20.1}
	req := onChain("XSP", chainFile("XSP.csv", chain, sideBySide, "{day},{K},{call},{put}"))
	priced := booktest.Run(t, req)
	wantChainVols(t, priced)
	wantText(t, booktest.Text(t, priced, "Surface"), "1 empty", "1 crossed", "2 stale")

	req.Previous = &run.File{Name: "before.xlsx", Data: priced}
	for _, r := range booktest.Rows(t, booktest.Run(t, req), "Explain") {
		wantNumber(t, r, "other", 0)
	}
}

func TestAChainThatContradictsTheMarketWarns(t *testing.T) {
	chain := chainFile("XSP.csv", chainOf(false), "Date: 2026-12-18\n"+sideBySide, "{day},{K},{call},{put}")
	wantText(t, listing(read(t, onChain("XSP", chain, textFile("yield.csv", "underlying,dividend", "XSP,0")))), "imply a forward of 612.087")
	wantText(t, listing(read(t, onChain("XSP", chain, textFile("spot.csv", "underlying,spot", "XSP,500")))), "far from the spot")
	late := onChain("XSP", chain)
	late.Flags.Date = late.Flags.Date.AddDate(0, 0, 3)
	wantText(t, listing(read(t, late)), "the chain is dated 2026-12-18")
	wantText(t, listing(read(t, onChain("SPY", chainFile("a.csv", chainOf(false), "symbol,bid,ask", "XSP{C},{call}")))), "the quotes of XSP were not used")
}

func TestAChainThatCannotGiveAPriceSaysSo(t *testing.T) {
	chain := chainOf(false)
	for phrase, markets := range map[string][]run.File{
		"that would be 2300%":             {chainFile("a.csv", chain, "symbol,iv", "XSP{P},23")},
		"no forward is implied":           {chainFile("a.csv", chain, "symbol,bid,ask", "XSP{C},{call}")},
		"there is one quote, at 500":      {chainFile("a.csv", chain[:1], "symbol,implied_vol", "XSP{P},0.3")},
		"none of its quotes can be used":  {chainFile("a.csv", chain, "symbol,bid,ask,impliedVolatility", "XSP{C},,,0.0625")},
		"quoted earlier at another price": {chainFile("a.csv", chain, "symbol,bid,ask", "XSP{C},{call}\nXSP{P},{put}\nXSP{P},{call}")},
		"the chain is dated 2026-12-01":   {chainFile("XSP.csv", chain, "quote_date,"+sideBySide, "2026-12-01,{day},{K},{call},{put}")},
		"the quotes of ABC were not used": {chainFile("ABC.csv", chain, sideBySide, "{day},{K},{call},{put}")},
		"this very option is quoted":      {chainFile("XSP.csv", chain, sideBySide, "{day},{K},{call},{put}"), textFile("r.csv", "underlying,rate", "XSP,0.01")},
	} {
		wantText(t, booktest.Text(t, booktest.Run(t, onChain("XSP", markets...)), "Errors"), phrase)
	}
}

func TestAModelIsFittedToAChainOnItsForwards(t *testing.T) {
	req := onChain("XSP", chainFile("XSP.csv", chainOf(false), sideBySide, "{day},{K},{call},{put}"), textFile("models.csv", "name,model,fit_to", "fit,merton,XSP"))
	req.Book = textFile("book.csv", "underlying,product,option_type,strike,expiry,model", "XSP,european,call,600,2027-12-17,fit", "XSP,forward,,600,2027-06-18,")
	priced := booktest.Run(t, req)
	rows := booktest.Rows(t, priced, "Results")
	wantNear(t, "the vol", rows[0].Number("implied_vol"), 0.2, 0.005)
	wantNear(t, "the forward", rows[1].Number("price"), 600*(math.Exp(-0.02*182/365)-math.Exp(-0.04*182/365)), 1e-3)
	wantNumber(t, booktest.Rows(t, booktest.Price(t, priced), "Results")[0], "price", rows[0].Number("price"))
}

// realChain returns the title and header, and the rows, of Cboe's file for SPX on 2024-01-05.
func realChain(t *testing.T) (head, rows [][]string) {
	t.Helper()
	data, err := os.ReadFile(os.Getenv("DESKPRICER_TEST_CHAIN"))
	booktest.Need(t, err == nil, "Cboe's SPX chain of 2024-01-05 in DESKPRICER_TEST_CHAIN")
	reader := csv.NewReader(strings.NewReader(string(data)))
	reader.FieldsPerRecord = -1
	records, err := reader.ReadAll()
	booktest.Check(t, err)
	return records[:3], records[3:]
}

// docs/surfaces.md quotes this test.
func TestARealChain(t *testing.T) {
	head, rows := realChain(t)
	for held := range 5 {
		var chain strings.Builder
		kept, book, spreads := slices.Clone(head), []string{"symbol,quantity"}, [][2]float64{}
		for i, r := range rows {
			if i%5 != held {
				kept = append(kept, r)
				continue
			}
			for _, side := range [][]string{r[1:], r[12:]} {
				bid, _ := strconv.ParseFloat(side[3], 64)
				ask, _ := strconv.ParseFloat(side[4], 64)
				book, spreads = append(book, side[0]+",1"), append(spreads, [2]float64{bid, ask})
			}
		}
		booktest.Check(t, csv.NewWriter(&chain).WriteAll(kept))
		req := exportRequest(textFile("book.csv", book...))
		req.Market, req.Markets = new(textFile("spx.csv", chain.String())), []run.File{textFile("rates.csv", "underlying,rate", "SPX,0.052")}
		req.Flags.Date = time.Date(2024, 1, 5, 0, 0, 0, 0, time.UTC)
		p := read(t, req).Portfolio
		var inside, count float64
		for i, trade := range p.Trades {
			forward, _ := trade.Carry()
			if trade.Years > 0 && spreads[i][0] > 0 && (trade.Type == pricing.Call) == (trade.Strike >= forward) {
				count++
				if price := pricing.Price(trade).Price; spreads[i][0] <= price && price <= spreads[i][1] {
					inside++
				}
			}
		}
		t.Logf("%.2f%% of %g quotes that were held out are inside", 100*inside/count, count)
		if !(inside >= 0.98*count) || count < 1800 {
			t.Errorf("only %g of %g are inside", inside, count)
		}
		checkDistributions(t, p)
	}
}

// checkDistributions wants calls that are convex, a density with one peak, and total variance that does not fall unless that is reported.
func checkDistributions(t *testing.T, p *sheet.Portfolio) {
	t.Helper()
	const points = 600
	s := p.Surfaces[0]
	for i, e := range s.Expiries {
		low, high := e.Smile.Range()
		var densities []float64
		for k := range points + 1 {
			x := low + (high-low)*float64(k)/points
			strike, h := math.Exp(x), 1e-4
			call := func(strike float64) float64 {
				return blackScholes(1, strike, e.Trade.Years, 0, 0, e.Vol(strike*e.Forward))
			}
			densities = append(densities, (call(strike-h)-2*call(strike)+call(strike+h))/(h*h)*strike) // of x
			if i == 0 {
				continue
			}
			earlier := s.Expiries[i-1]
			from, to := earlier.Smile.Range()
			isReported := slices.ContainsFunc(s.Flaws, func(f marking.Flaw) bool { return f.Expiries[1] == e })
			if from <= x && x <= to && e.Smile.At(x)[0] < earlier.Smile.At(x)[0] && !isReported {
				t.Errorf("%s: the total variance falls at %.0f", e.Label, strike*e.Forward)
			}
		}
		peaks := 0
		for k := 1; k < points; k++ {
			if densities[k] > max(densities[k-1], densities[k+1], slices.Max(densities)/100) {
				peaks++
			}
		}
		if slices.Min(densities) < -1e-6 || peaks != 1 {
			t.Errorf("%s: the density has %d peaks, and a least value of %g", e.Label, peaks, slices.Min(densities))
		}
	}
}
