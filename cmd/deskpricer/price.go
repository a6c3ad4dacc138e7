package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"time"

	"github.com/spf13/cobra"

	"deskpricer/internal/memory"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

type priceOptions struct {
	pricingFlags
	target   run.Target
	nats     natsFlag
	json     bool
	previous string
}

func priceCommand() *cobra.Command {
	var o priceOptions
	cmd := &cobra.Command{
		Use:   "price BOOK...",
		Short: "Price workbooks, writing NAME.priced.xlsx beside each",
		Long: `Price each workbook (.xlsx, .xlsm, .csv or .tsv) and write NAME.priced.xlsx beside
it, with Summary, Results, Errors, Legend, Audit and any other tabs that it needs. A setting
is taken from the trade's own cell, else a flag, else the Settings tab, else its default.
An encrypted workbook is opened with the password in DESKPRICER_PASSWORD.

Exit status:
  0  every row was priced, perhaps with warnings
  1  output was written, but some rows or some of the books are in error
  2  nothing was written`,
		Example: `  deskpricer price book.xlsx
  deskpricer price book.xlsx --date 2026-12-17 -o today.xlsx
  deskpricer price book.xlsx --market today.xlsx --previous yesterday.priced.xlsx
  deskpricer price positions.csv --market spots.csv --market curves.xlsx
  deskpricer price trades.csv --csv - > results.csv
  deskpricer price *.xlsx --json`,
		Args:              arguments(1, math.MaxInt, "a workbook to price"),
		ValidArgsFunction: completeWorkbooks,
		RunE:              o.run,
	}
	o.register(cmd)
	o.nats.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&o.target.Output, "output", "o", "", "write the priced workbook to `FILE`, or into that folder")
	flags.BoolVar(&o.target.InPlace, "in-place", false, "add the tabs to the workbook itself")
	flags.StringVar(&o.target.CSV, "csv", "", "also write the Results table to `FILE`; - is standard output")
	flags.StringVar(&o.target.Audit, "audit", "", "record the run in the audit trail in `DIR`")
	flags.StringVar(&o.previous, "previous", "", "explain the change in value since the priced workbook `FILE`")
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

func (o *priceOptions) run(cmd *cobra.Command, args []string) error {
	books := run.Books(args)
	req, err := o.request(cmd)
	if err := errors.Join(err, o.check(books), o.nats.addTo(&req)); err != nil {
		return err
	}
	if req.Previous, err = loadIfNamed("--previous", o.previous); err != nil {
		return err
	}
	expectHeapFor(books[0])
	con := newConsole(cmd)
	o.target.Markets = o.marketPaths()
	o.target.Stdout = cmd.OutOrStdout()
	var status exitStatus
	written := 0
	for _, path := range books {
		result, err := o.price(cmd.Context(), con, req, path)
		if errors.Is(err, context.Canceled) {
			err = errors.New("stopped before anything was written")
		}
		if err != nil {
			con.failure(path, err)
			result.Input, result.Error = path, err.Error()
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

func (o *priceOptions) price(ctx context.Context, con console, req run.Request, path string) (result run.Outcome, err error) {
	req.Time = time.Now()
	meter := con.newMeter(time.Now)
	req.Machine.Progress = meter.update
	if req.Book, err = run.Load(path); err != nil {
		return result, err
	}
	r, err := run.Read(req)
	if err != nil && o.target.Audit != "" {
		record, recordErr := req.RecordFailure(audit.Trail{Dir: o.target.Audit}, audit.FromCommand, err)
		result.RunID = record.RunID
		err = errors.Join(err, recordErr)
	}
	if err != nil {
		return result, err
	}
	output, err := o.target.Claim(r, path)
	if err == nil {
		err = r.Price(ctx)
	}
	meter.wipe()
	if err == nil {
		err = output.Write()
	}
	if err != nil {
		return result, err
	}
	result = r.Finish(path, output.Path)
	summarise(con, r, &result)
	for _, warning := range output.Warnings {
		con.printf("  %s %s\n", con.paint(yellow, "warning"), printable(warning.Error()))
	}
	return result, nil
}

func summarise(con console, r *run.Run, result *run.Outcome) {
	const shown = 5
	settings := &r.Valuation.Settings
	con.printf("%s -> %s\n  %s; valued on %s (%s)\n", printable(result.Input), printable(result.Output),
		con.counts(result.Counts), settings.When(), printable(settings.DateOrigin()))
	if tasks := result.RemoteTasks; tasks != nil {
		con.printf("  other machines priced %s\n", literal.Count(*tasks, "task"))
	}
	lines := r.Valuation.Listing()
	con.problems(lines[:min(len(lines), shown)])
	if len(lines) > shown {
		con.printf("  and %d more on the Errors tab\n", len(lines)-shown)
	}
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func expectHeapFor(book string) {
	const heapPerByte = 48 // of a workbook
	if info, err := os.Stat(book); err == nil {
		memory.Expect(heapPerByte * info.Size())
	}
}
