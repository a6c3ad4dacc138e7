package main

import (
	"bytes"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
)

func sample(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", name))
	booktest.Check(t, err)
	return data
}

func TestSamplesAreCurrentAndPriceCleanly(t *testing.T) {
	pace.Long(t)
	for name, workbook := range samples() {
		var fresh bytes.Buffer
		booktest.Check(t, workbook.Write(&fresh))
		book := sample(t, name)
		for _, tab := range booktest.Open(t, fresh.Bytes()).GetSheetList() {
			if booktest.Text(t, book, tab) != booktest.Text(t, fresh.Bytes(), tab) {
				t.Errorf("%s: %s is out of date; run: go run ./samples/generate samples", name, tab)
			}
		}
		req := booktest.Request(name, book)
		if strings.Contains(name, "market") {
			continue
		} else if strings.Contains(name, "daily") {
			req.Market = &run.File{Name: "market.xlsx", Data: sample(t, strings.Replace(name, "book", "market", 1))}
		}
		priced := booktest.Run(t, req)
		booktest.CheckStructure(t, book, priced)
		if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 {
			t.Errorf("%s: %v", name, problems)
		}
		after := booktest.Parts(t, priced)
		for part, content := range booktest.Parts(t, book) {
			if strings.HasPrefix(part, "xl/worksheets/") && after[part] != content {
				t.Errorf("%s: %s changed", name, part)
			}
		}
	}
}

func TestTheChainSampleIsCurrentAndPricesCleanly(t *testing.T) {
	var fresh bytes.Buffer
	booktest.Check(t, writeChain(&fresh))
	if !bytes.Equal(fresh.Bytes(), sample(t, "chain/chain.csv")) {
		t.Error("the chain is out of date; run: go run ./samples/generate samples")
	}
	req := booktest.Request("positions.csv", sample(t, "chain/positions.csv"))
	req.Market, req.Markets = &run.File{Name: "chain.csv", Data: fresh.Bytes()}, []run.File{{Name: "rates.csv", Data: sample(t, "chain/rates.csv")}}
	req.Flags.Date = valuationDate
	if problems := booktest.Rows(t, booktest.Run(t, req), "Errors"); len(problems) > 0 {
		t.Error(problems)
	}
}

func TestPricedSampleOpensInLibreOffice(t *testing.T) {
	priced := booktest.Price(t, sample(t, "desk-book.xlsx"))
	saved := booktest.LibreOffice(t, map[string][]byte{"book.xlsx": priced})["book.xlsx"]
	if got, want := booktest.Open(t, saved).GetSheetList(), booktest.Open(t, priced).GetSheetList(); !slices.Equal(got, want) {
		t.Errorf("tabs %v, want %v", got, want)
	}
	want := booktest.Rows(t, priced, "Results")
	for i, got := range booktest.Rows(t, saved, "Results") {
		if ratio := got.Number("price") / want[i].Number("price"); !(ratio > 1-1e-14 && ratio < 1+1e-14) { // it keeps 15 digits
			t.Errorf("%s: price %s, want %s", got["trade_id"], got["price"], want[i]["price"])
		}
	}
}

func TestPricedSampleOpensInOpenpyxl(t *testing.T) {
	const python = "/usr/bin/python3"
	booktest.Need(t, exec.CommandContext(t.Context(), python, "-c", "import openpyxl").Run() == nil, "openpyxl")
	path := filepath.Join(t.TempDir(), "book.xlsx")
	booktest.Check(t, os.WriteFile(path, booktest.Price(t, sample(t, "desk-book.xlsx")), 0o600))
	out, err := exec.CommandContext(t.Context(), python, "-W", "error::UserWarning", "-c",
		"import sys, openpyxl; tab = openpyxl.load_workbook(sys.argv[1])['Results']; print(tab['A2'].value, tab.freeze_panes)", path).CombinedOutput()
	if err != nil || string(out) != "T-1001 C2\n" {
		t.Errorf("%v: %s", err, out)
	}
}

func TestPapersSampleMatchesItsPublishedFigures(t *testing.T) {
	priced := booktest.Price(t, sample(t, "papers.xlsx"))
	trades := booktest.Rows(t, priced, "Trades")
	for i, got := range booktest.Rows(t, priced, "Results") {
		if gap := math.Abs(got.Number("price") - trades[i].Number("published")); !(gap <= got.Number("price_error")+trades[i].Number("published_accuracy")) || got["check_price"] == "" {
			t.Errorf("%s: price %s, checked as %q, published %s", got["trade_id"], got["price"], got["check_price"], trades[i]["published"])
		}
	}
	if !slices.ContainsFunc(slices.Collect(maps.Values(booktest.Parts(t, priced))), func(xml string) bool {
		return strings.Contains(xml, "scatterChart") && strings.Contains(xml, "error against terms")
	}) {
		t.Error("there is no chart of the convergence")
	}
}
