package sheet_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/reference"
)

func fileAt(t *testing.T, path ...string) run.File {
	t.Helper()
	file, err := run.Load(filepath.Join(append([]string{"testdata"}, path...)...))
	booktest.Check(t, err)
	return file
}

// Each file gives the values of expected.csv, or names its trouble.
func TestFilesAsDesksAndBrokersWriteThem(t *testing.T) {
	records, err := csv.NewReader(bytes.NewReader(fileAt(t, "field", "expected.csv").Data)).ReadAll()
	booktest.Check(t, err)
	for _, want := range reference.FromTable(records) {
		t.Run(want["file"], func(t *testing.T) {
			req := exportRequest(fileAt(t, "field", want["file"]))
			if want["market"] != "" {
				req.Market = new(fileAt(t, "field", want["market"]))
			}
			names := want["or_names"]
			if strings.Contains(want["file"], "dividend") || want["file"] == "digital-payout.csv" { // no warning will do instead
				names = ""
			}
			if _, err := run.Read(req); err != nil {
				wantNamed(t, err.Error(), names)
				return
			}
			priced := booktest.Run(t, req)
			if rows := booktest.Rows(t, priced, "Results"); !haveValues(rows, want["values"]) {
				wantNamed(t, booktest.Text(t, priced, "Errors"), names)
			}
		})
	}
}

func haveValues(rows []row, values string) bool {
	return slices.EqualFunc(rows, strings.Split(values, ";"), func(r row, text string) bool {
		want, err := strconv.ParseFloat(text, 64)
		return err == nil && math.Abs(r.Number("value")-want) <= 2e-4*math.Abs(want)
	})
}

// wantNamed wants one of the names between bars, or all of those between ampersands.
func wantNamed(t *testing.T, said, names string) {
	t.Helper()
	for choices := range strings.SplitSeq(names, " & ") {
		if !slices.ContainsFunc(strings.Split(choices, "|"), func(name string) bool { return name != "" && strings.Contains(said, name) }) {
			t.Errorf("the values are wrong, and %q is not named in:\n%s", choices, said)
		}
	}
}

// The positions are invented, in the layouts of real exports.
func TestWholeExports(t *testing.T) {
	for name, want := range map[string][]string{
		"schwab-all-accounts.csv": {
			"AAPL stock 300x1", "AAPL american call 270 2027-03-19 -3x100", "SPY american put 560 2027-06-17 4x100",
			"SPX european put 5750 2027-01-29 -1x100", "SPY stock 40x1", "SPY american call 612.5 2027-02-05 2x100",
			"AAPL american call 270 2027-03-19 1x100",
		},
		"fidelity-positions.csv": {
			"AAPL stock 200x1", "AAPL american call 262.5 2027-02-19 -2x100", "AAPL american put 220 2028-01-21 2x100",
			"SPY american put 570 2027-03-19 -5x100", "SPX european call 6300 2027-03-31 1x100",
		},
		"etrade-portfolio.csv": {
			"AAPL american put 240 2027-01-15 -4x100", "AAPL american call 280 2027-06-17 6x100", "SPX european put 5700 2027-03-19 2x100",
			"SPY stock 100x1", "SPY american call 630 2027-04-16 -1x100",
		},
		"robinhood-activity.csv": {
			"SPY american call 615 2027-03-19 -1x100", "AAPL american call 265 2027-02-05 -1x100", "SPY american put 580 2027-01-08 2x100",
			"SPY american put 580 2027-01-08 -5x100", "SPY american call 615 2027-03-19 3x100", "AAPL stock 100x1",
		},
		"fund-holdings.csv": {
			"error: unknown_symbol", "AAPL stock 10000x1", "AAPL american call 257.5 2027-01-08 -310x100", "AAPL american call 250 2027-03-19 420x100",
			"SPX european put 5400 2027-06-17 12x100", "SPY european put 600.01 2027-03-19 -85x100: doubtful_symbol",
		},
		"webull-orders.csv": {
			"SPY american put 590 2027-02-19 4x100", "SPY american put 585 2027-02-19 0x100",
			"AAPL american put 230 2027-03-19 -6x100: unpriced_term", "error: unknown_symbol", "SPX european call 6100 2027-01-15 -3x100",
			"SPX european call 6150 2027-01-15 3x100", "AAPL american call 300 2027-06-17 2x100",
		},
		"zerodha-positions.csv": {
			"NIFTY european call 24100 2026-12-22 -130x1: doubtful_symbol", "NIFTY european put 23800 2027-01-05 195x1: doubtful_symbol",
			"NIFTY european put 23500 2027-01-05 -195x1: doubtful_symbol", "error: missing_value doubtful_symbol",
			"NIFTY european put 24000 2026-12-22 0x1: doubtful_symbol", "book: missing_column",
		},
	} {
		t.Run(name, func(t *testing.T) {
			req := exportRequest(fileAt(t, "exports", name))
			req.Market = new(fileAt(t, "field", "market.xlsx"))
			wantPositions(t, req, want...)
			again := exportRequest(run.File{Name: "again.xlsx", Data: booktest.Run(t, req)}) // its copy of the text reads the same
			again.Market = req.Market
			wantPositions(t, again, want...)
		})
	}
	_, err := run.Read(exportRequest(fileAt(t, "exports", "thinkorswim-position-statement.csv")))
	wantText(t, fmt.Sprint(err), "no table of trades found", "recognised: A Instrument", "missing: option_type, strike")
}
