// Command generate writes the sample workbooks. The desk's market data is invented.
//
//	go run ./samples/generate samples
package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"deskpricer/internal/reporting/author"
	"deskpricer/internal/runs/atomicfile"
)

type row = author.Row

func date(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func samples() map[string]author.Workbook {
	return map[string]author.Workbook{
		"desk-book.xlsx": deskBook(), "papers.xlsx": papersBook(), "calibration.xlsx": calibrationBook(),
		"daily/book-day1.xlsx": dailyBook(1), "daily/market-day1.xlsx": dailyMarket(1),
		"daily/book-day2.xlsx": dailyBook(2), "daily/market-day2.xlsx": dailyMarket(2),
	}
}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: generate FOLDER")
		os.Exit(2)
	}
	writers := map[string]func(io.Writer) error{"chain/chain.csv": writeChain}
	for name, workbook := range samples() {
		writers[name] = workbook.Write
	}
	for name, write := range writers {
		if err := atomicfile.Write(filepath.Join(os.Args[1], name), write); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
	}
}
