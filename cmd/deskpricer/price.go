package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/run"
)

type priceOptions struct {
	pricingFlags
	target run.Target
	json   bool
}

func priceCommand() *cobra.Command {
	var o priceOptions
	cmd := &cobra.Command{
		Use:   "price BOOK...",
		Short: "Price workbooks, writing NAME.priced.xlsx beside each",
		Long: `Price each workbook (.xlsx, .xlsm, .csv or .tsv) and write NAME.priced.xlsx beside
it, with the tabs Summary, Results, Errors and Audit added. A setting is taken
from the trade's own cell, else a flag, else the Settings tab, else its default.
An encrypted workbook is opened with the password in DESKPRICER_PASSWORD.

Exit status:
  0  every row was priced, perhaps with warnings
  1  output was written, but some rows or some of the books are in error
  2  nothing was written`,
		Example: `  deskpricer price book.xlsx
  deskpricer price book.xlsx --date 2026-12-17 -o today.xlsx
  deskpricer price trades.csv --csv - > results.csv
  deskpricer price *.xlsx --json`,
		Args:              arguments(1, math.MaxInt, "a workbook to price"),
		ValidArgsFunction: completeWorkbooks,
		RunE:              o.run,
	}
	o.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&o.target.Output, "output", "o", "", "write the priced workbook to `FILE`")
	flags.BoolVar(&o.target.InPlace, "in-place", false, "add the tabs to the workbook itself")
	flags.StringVar(&o.target.CSV, "csv", "", "also write the Results table to `FILE`; - is standard output")
	flags.BoolVar(&o.json, "json", false, "print one line of JSON for each workbook")
	return cmd
}

func (o *priceOptions) check(books []string) error {
	switch {
	case len(books) == 0:
		return errors.New("there is no workbook among those files, only lock files")
	case o.target.InPlace && o.target.Output != "":
		return errors.New("give either -o or --in-place")
	case len(books) > 1 && (o.target.Output != "" || o.target.CSV != ""):
		return errors.New("-o and --csv name one file, so give one workbook")
	case o.json && o.target.CSV == "-":
		return errors.New("--json and --csv - would both write to standard output; give --csv a file")
	}
	return nil
}

// An outcome is the line that --json prints.
type outcome struct {
	Input  string `json:"input"`
	Output string `json:"output"`
	RunID  string `json:"run_id"`
	portfolio.Counts
	Seconds struct {
		Read  float64 `json:"read"`
		Price float64 `json:"price"`
		Write float64 `json:"write"`
	} `json:"seconds"`
	Error string `json:"error,omitempty"` // why nothing was written
}

func (o *priceOptions) run(cmd *cobra.Command, args []string) error {
	books := run.Books(args)
	req, err := o.request(cmd)
	if err = errors.Join(err, o.check(books)); err != nil {
		return err
	}
	con := newConsole(cmd)
	o.target.Stdout = cmd.OutOrStdout()
	var status exitStatus
	written := 0
	for _, path := range books {
		result := outcome{Input: path}
		if err := o.price(cmd.Context(), con, req, &result); err != nil {
			con.failure(path, err)
			result.Error = err.Error()
		}
		if result.Output != "" {
			written++
		}
		if result.Error != "" || result.Errors > 0 {
			status = someFailed
		}
		if o.json {
			if err := printJSON(cmd.OutOrStdout(), result); err != nil {
				return err
			}
		}
		if cmd.Context().Err() != nil {
			break
		}
	}
	if written == 0 {
		status = nothingWritten
	}
	return status.err()
}

func (o *priceOptions) price(ctx context.Context, con console, req run.Request, result *outcome) (err error) {
	req.Time = time.Now()
	last := req.Time
	lap := func() float64 {
		start := last
		last = time.Now()
		return last.Sub(start).Seconds()
	}
	var wipe func()
	req.Machine.Progress, wipe = con.progress()
	if req.Book, err = run.Load(result.Input); err != nil {
		return err
	}
	r, err := run.Read(req)
	if err != nil {
		return err
	}
	output, err := o.target.Claim(r, result.Input)
	if err != nil {
		return err
	}
	result.Seconds.Read = lap()
	err = r.Price(ctx)
	if wipe(); err != nil {
		return err
	}
	result.Seconds.Price = lap()
	if err := output.Write(); err != nil {
		return err
	}
	result.Seconds.Write = lap()
	result.Output, result.RunID, result.Counts = output.Path, r.ID, r.Valuation.Counts()
	summarise(con, r, result)
	return nil
}

func summarise(con console, r *run.Run, result *outcome) {
	const shown = 5
	settings := &r.Valuation.Settings
	con.printf("%s -> %s\n  %s; valued on %s (%s)\n", printable(result.Input), printable(result.Output),
		con.counts(result.Counts), settings.ValuationDate.Format(time.DateOnly), printable(settings.DateOrigin()))
	lines := r.Valuation.Listing()
	if con.problems(lines[:min(len(lines), shown)]); len(lines) > shown {
		con.printf("  and %d more on the Errors tab\n", len(lines)-shown)
	}
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
