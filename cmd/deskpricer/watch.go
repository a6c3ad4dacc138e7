package main

import (
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"deskpricer/watch"
)

type watchOptions struct {
	pricingFlags
	watch.Config
	logFormat     string
	verbose, json bool
}

func watchCommand() *cobra.Command {
	var o watchOptions
	cmd := &cobra.Command{
		Use:   "watch DESK",
		Short: "Price the workbooks that land in DESK/inbox",
		Long: `Price each workbook that lands in DESK/inbox into DESK/priced, and record the run in
DESK/audit. A file that cannot be read goes to DESK/failed, with NAME.error.txt. The
folders are created. Ctrl-C stops it; what was under way is done at the next start.

The market is DESK/market.xlsx, or else what --market names, and over that each file
in DESK/market, in name order. When any of them changes, comes or goes, every book in
DESK/books is revalued.

Exit status:
  0  stopped; with --once, every row of every book was priced
  1  with --once, some rows or books are in error, or could not be written
  2  it could not start`,
		Example: `  deskpricer watch desk
  deskpricer watch desk --once --log-format json`,
		Args: arguments(1, 1, "the desk's folder"),
		RunE: o.run,
	}
	o.register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&o.Once, "once", false, "price what is in the inbox, then exit")
	flags.StringVar(&o.Audit, "audit", "", "keep the audit trail in `DIR` (default DESK/audit)")
	flags.DurationVar(&o.Patience, "patience", 0,
		"how long a half-copied file may stand still before it fails (default 20s; 3s with --once)")
	flags.StringVar(&o.logFormat, "log-format", "text", "`format` of the log on standard error: text or json")
	flags.BoolVar(&o.verbose, "verbose", false, "log each step of each drop")
	flags.BoolVar(&o.json, "json", false, "print one line of JSON for each workbook")
	return cmd
}

func (o *watchOptions) run(cmd *cobra.Command, args []string) (err error) {
	if o.Request, err = o.request(cmd); err != nil {
		return err
	}
	level := &slog.HandlerOptions{}
	if o.verbose {
		level.Level = slog.LevelDebug
	}
	switch o.logFormat {
	case "text":
		o.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), level))
	case "json":
		o.Log = slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), level))
	default:
		return fmt.Errorf("--log-format is %q; enter text or json", o.logFormat)
	}
	o.Request.Machine.Log = o.Log
	o.Desk = args[0]
	o.Markets = o.marketPaths()
	var status exitStatus
	o.Done = func(result watch.Outcome) {
		if o.Once && (result.Error != "" || result.Errors > 0) {
			status = someFailed
		}
		if o.json {
			_ = printJSON(cmd.OutOrStdout(), result) // the desk goes on without a listener
		}
	}
	if err := watch.Run(cmd.Context(), o.Config); err != nil {
		return err
	}
	return status.err()
}
