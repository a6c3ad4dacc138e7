package main

import (
	"math"
	"time"

	"github.com/spf13/cobra"

	"deskpricer/internal/runs/run"
)

func checkCommand() *cobra.Command {
	var flags pricingFlags
	cmd := &cobra.Command{
		Use:   "check BOOK...",
		Short: "Report the problems in a workbook, without pricing it",
		Long: `Read a workbook, say how it was understood, show its first rows as they were read
and what was assumed, and list its problems with their cells.
Nothing is priced or written.

Exit status:
  0  no row is in error
  1  some rows are in error
  2  the workbook cannot be read`,
		Example:           "  deskpricer check book.xlsx",
		Args:              arguments(1, math.MaxInt, "a workbook to check"),
		ValidArgsFunction: completeWorkbooks,
		RunE: func(cmd *cobra.Command, args []string) error {
			req, err := flags.request(cmd)
			if err != nil {
				return err
			}
			var status exitStatus
			for _, path := range run.Books(args) {
				status = max(status, check(cmd, req, path))
			}
			return status.err()
		},
	}
	flags.register(cmd)
	return cmd
}

func check(cmd *cobra.Command, req run.Request, path string) exitStatus {
	var r *run.Run
	var err error
	if req.Book, err = run.Load(path); err == nil {
		req.Time = time.Now()
		r, err = run.Read(req)
	}
	if err != nil {
		newConsole(cmd).failure(path, err)
		return nothingWritten
	}
	con, p := consoleOn(cmd.OutOrStdout()), r.Book.Portfolio
	counts := p.Counts()
	con.printf("%s\n  Valuation date: %s (%s)\n", printable(path), p.Settings.When(),
		printable(p.Settings.DateOrigin()))
	for _, line := range r.Book.Reading() {
		con.printf("  %s\n", printable(line))
	}
	printFirstRows(con, p)
	printAssumed(con, r.Book.Assumed())
	con.printf("\n  %s\n", con.counts(counts))
	con.problems(p.Listing())
	if counts.Errors > 0 {
		return someFailed
	}
	return 0
}
