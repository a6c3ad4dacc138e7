package main

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/reader"
	"deskpricer/internal/runs/run"
	"deskpricer/pricing"
)

// pricingFlags are the flags that price, check and watch share.
type pricingFlags struct {
	date, time, method, currency string
	markets                      []string
	tolerance                    float64
	workers                      int
	crossCheck                   bool
}

func (f *pricingFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.date, "date", "", "valuation date as `YYYY-MM-DD` (default: the workbook's, else today)")
	flags.StringVar(&f.time, "time", "", "valuation time as `HH:MM`, so that the hours to an expiry count (default: the workbook's, else none)")
	flags.StringArrayVar(&f.markets, "market", nil,
		"take the market from `FILE`, a workbook or a text table, over the book's own; repeat it for more, later over earlier")
	flags.StringVar(&f.currency, "currency", "", "report the totals in the currency `CODE`, such as USD (default: the workbook's, else each apart)")
	methods := catalog.Method.Choices
	flags.StringVar(&f.method, "method", "", "`method` for the rows that name none and that it can serve: "+strings.Join(methods, ", "))
	flags.Float64Var(&f.tolerance, "tolerance", 0, "`error` wanted, as a share of spot, for the rows that give none (default 1e-8)")
	flags.BoolVar(&f.crossCheck, "cross-check", false, "price each row by a second method too, and warn if the two differ")
	registerWorkers(cmd, &f.workers)
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(methods, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// request returns a request with all but its book and its time.
func (f *pricingFlags) request(cmd *cobra.Command) (req run.Request, err error) {
	req.Password = password()
	req.Machine = portfolio.Machine{Workers: f.workers, Log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))}
	req.Flags.Tolerance = f.tolerance
	if cmd.Flags().Changed("date") {
		req.Flags.Date, err = time.Parse(time.DateOnly, f.date)
		if err != nil || req.Flags.Date.Year() < 1900 {
			return req, fmt.Errorf("--date is %q; enter a date such as 2027-12-17", f.date)
		}
	}
	req.Flags.Time = f.time
	if _, isTime := literal.ParseClock(f.time); f.time != "" && !isTime {
		return req, fmt.Errorf("--time is %q; enter a time of day such as 14:30, with no time zone", f.time)
	}
	req.Flags.Currency = f.currency
	if fix := reader.CheckCurrency(f.currency); f.currency != "" && fix != "" {
		return req, fmt.Errorf("--currency is %q; %s", f.currency, fix)
	}
	if cmd.Flags().Changed("cross-check") {
		req.Flags.CrossCheck = &f.crossCheck
	}
	if f.method != "" {
		method, ok := catalog.Method.Choose(f.method)
		req.Flags.Method = pricing.Method(method)
		if !ok {
			return req, fmt.Errorf("--method is %q; %s", f.method,
				literal.DidYouMean(f.method, catalog.Method.Choices, "enter one of "+strings.Join(catalog.Method.Choices, ", ")))
		}
	}
	if problems := portfolio.CheckTolerance(f.tolerance); cmd.Flags().Changed("tolerance") && portfolio.Worst(problems) == pricing.Error {
		return req, fmt.Errorf("--tolerance is %g; %s", f.tolerance, problems[0].Fix)
	}
	if err := checkWorkers(f.workers); err != nil {
		return req, err
	}
	for _, path := range f.marketPaths() {
		market, err := loadIfNamed("--market", path)
		if err != nil {
			return req, err
		}
		req.Markets = append(req.Markets, *market)
	}
	return req, nil
}

func registerWorkers(cmd *cobra.Command, workers *int) {
	cmd.Flags().IntVar(workers, "workers", 0, "`number` of cores to use (default: all)")
}

func checkWorkers(workers int) error {
	const most = 1024
	if workers < 0 || workers > most {
		return fmt.Errorf("--workers is %d; enter a number from 1 to %d", workers, most)
	}
	return nil
}

// logFlags are those of the commands that run as services.
type logFlags struct {
	format  string
	verbose bool
}

func (f *logFlags) register(cmd *cobra.Command, verboseHelp string) {
	cmd.Flags().StringVar(&f.format, "log-format", "text", "`format` of the log on standard error: text or json")
	cmd.Flags().BoolVar(&f.verbose, "verbose", false, verboseHelp)
}

func (f *logFlags) logger(cmd *cobra.Command) (*slog.Logger, error) {
	level := &slog.HandlerOptions{}
	if f.verbose {
		level.Level = slog.LevelDebug
	}
	switch f.format {
	case "text":
		return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), level)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), level)), nil
	}
	return nil, fmt.Errorf("--log-format is %q; enter text or json", f.format)
}

// marketPaths leaves out --market "", which a script gives for none.
func (f *pricingFlags) marketPaths() []string {
	return slices.DeleteFunc(slices.Clone(f.markets), func(path string) bool { return path == "" })
}

// loadIfNamed reads the file that a flag names, or returns nil.
func loadIfNamed(flag, path string) (*run.File, error) {
	if path == "" {
		return nil, nil
	}
	f, err := run.Load(path)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", flag, path, err)
	}
	return &f, nil
}

func password() string { return os.Getenv("DESKPRICER_PASSWORD") }

func completeWorkbooks(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"xlsx", "xlsm", "csv", "tsv"}, cobra.ShellCompDirectiveFilterFileExt
}
