package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

// An auditor is what the audit commands share.
type auditor struct {
	run.Archive
	console // standard output
	dir     string
	json    bool
}

func auditCommand() *cobra.Command {
	a := &auditor{}
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "List, check, replay, compare and export past runs",
		Long: `Read the audit trail that watch, or price --audit, has kept. A RUN is a run_id from
'audit list' or from a priced workbook's Audit tab, or the word last.

Exit status:
  0  done, and nothing is wrong
  1  verify or replay found something wrong
  2  the trail or the run cannot be read`,
		Example: `  deskpricer audit list --audit desk/audit
  deskpricer audit verify --audit desk/audit
  deskpricer audit replay last --audit desk/audit`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.PersistentFlags().StringVar(&a.dir, "audit", "", "the trail's folder, `DIR`")
	cmd.PersistentFlags().BoolVar(&a.json, "json", false, "print one JSON object a line")
	cmd.AddCommand(a.listCommand(), a.showCommand(), a.verifyCommand(), a.replayCommand(), a.diffCommand(), a.exportCommand())
	return cmd
}

// withTrail opens the trail before do.
func (a *auditor) withTrail(do func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) (err error) {
		if a.dir == "" {
			return errors.New("name the trail with --audit DIR, such as --audit desk/audit")
		}
		a.console = consoleOn(cmd.OutOrStdout())
		a.Password = password()
		if a.Trail, err = audit.Open(a.dir); err != nil {
			return err
		}
		return do(cmd, args)
	}
}

// withRuns finds the run that each argument names before do.
func (a *auditor) withRuns(do func(cmd *cobra.Command, runs []*audit.Record) error) func(*cobra.Command, []string) error {
	return a.withTrail(func(cmd *cobra.Command, args []string) error {
		var runs []*audit.Record
		for _, id := range args {
			record, err := a.Find(id)
			if err != nil {
				return fmt.Errorf("run %s: %w", id, err)
			}
			runs = append(runs, record)
		}
		return do(cmd, runs)
	})
}

// show prints a value as JSON, or else has text print it.
func (a *auditor) show(value any, text func()) error {
	if a.json {
		return printJSON(a.out, value)
	}
	text()
	return nil
}

func (a *auditor) listCommand() *cobra.Command {
	var filter audit.Filter
	cmd := &cobra.Command{
		Use: "list", Short: "List the runs, oldest first", Args: cobra.NoArgs,
		Example: "  deskpricer audit list --audit desk/audit --since 2026-12-01 --name 'fx*'",
		RunE: a.withTrail(func(*cobra.Command, []string) error {
			if err := filter.Check(); err != nil {
				return err
			}
			if !a.json {
				a.printListHeader()
			}
			return a.Each(func(r *audit.Record) error {
				if !filter.Passes(r) {
					return nil
				}
				return a.show(r, func() { a.printListLine(r) })
			})
		}),
	}
	cmd.Flags().StringVar(&filter.Date, "date", "", "only the runs made on that day, as `YYYY-MM-DD`")
	cmd.Flags().StringVar(&filter.Since, "since", "", "only those from that `day` on")
	cmd.Flags().StringVar(&filter.Until, "until", "", "only those up to that `day`")
	cmd.Flags().StringVar(&filter.Name, "name", "", "only books whose name has this `text`, or matches it with * and ?")
	return cmd
}

func (a *auditor) showCommand() *cobra.Command {
	return &cobra.Command{
		Use: "show RUN", Short: "Show the record of one run", Args: arguments(1, 1, "one run"),
		Example: "  deskpricer audit show last --audit desk/audit",
		RunE: a.withRuns(func(_ *cobra.Command, runs []*audit.Record) error {
			return a.show(runs[0], func() { a.printRecord(runs[0]) })
		}),
	}
}

func (a *auditor) verifyCommand() *cobra.Command {
	var head string
	cmd := &cobra.Command{
		Use: "verify [PRICED-BOOK...]", Short: "Check the trail, and whether a priced workbook was edited",
		Args: arguments(0, math.MaxInt, ""),
		Example: `  deskpricer audit verify --audit desk/audit
  deskpricer audit verify desk/priced/book.priced.xlsx --audit desk/audit`,
		ValidArgsFunction: completeWorkbooks,
		RunE: a.withTrail(func(cmd *cobra.Command, books []string) error {
			verdict := a.Verify(head)
			sound := len(verdict.Problems) == 0
			err := a.show(verdict, func() { a.printVerdict(verdict) })
			for _, path := range books {
				p, traceErr := a.trace(path)
				sound = sound && traceErr == nil && len(p.Edits) == 0
				if traceErr != nil {
					newConsole(cmd).failure(path, traceErr)
				} else {
					err = errors.Join(err, a.show(p, func() { a.printProvenance(p) }))
				}
			}
			if err == nil && !sound {
				return someFailed
			}
			return err
		}),
	}
	cmd.Flags().StringVar(&head, "head", "", "a head `HASH` that was noted earlier, which the trail must still contain")
	return cmd
}

func (a *auditor) trace(path string) (*run.Provenance, error) {
	f, err := run.Load(path)
	if err != nil {
		return nil, err
	}
	return a.Trace(f)
}

func (a *auditor) replayCommand() *cobra.Command {
	return &cobra.Command{
		Use: "replay RUN", Short: "Price a run's stored inputs again, and compare", Args: arguments(1, 1, "one run"),
		Example: "  deskpricer audit replay last --audit desk/audit",
		RunE: a.withRuns(func(cmd *cobra.Command, runs []*audit.Record) error {
			replay, err := a.Replay(cmd.Context(), runs[0])
			if err != nil {
				return err
			}
			if err := a.show(replay, func() { a.printReplay(runs[0], replay) }); err != nil || replay.OK() {
				return err
			}
			return someFailed
		}),
	}
}

func (a *auditor) diffCommand() *cobra.Command {
	return &cobra.Command{
		Use: "diff RUN RUN", Short: "List the trades added, removed and changed between two runs", Args: arguments(2, 2, "two runs"),
		Example: "  deskpricer audit diff 20261217-093000-k3x9qm2a last --audit desk/audit",
		RunE: a.withRuns(func(_ *cobra.Command, runs []*audit.Record) error {
			list, err := a.Diff(runs[0], runs[1])
			if err == nil && len(list) == 0 && !a.json {
				a.printf("no differences\n")
			}
			for _, d := range list {
				err = errors.Join(err, a.show(d, func() { a.printDifference(&d) }))
			}
			return err
		}),
	}
}

func (a *auditor) exportCommand() *cobra.Command {
	var folder string
	cmd := &cobra.Command{
		Use: "export RUN", Short: "Copy a run's files out of the trail", Args: arguments(1, 1, "one run"),
		Example: "  deskpricer audit export last --audit desk/audit -o restored",
		RunE: a.withRuns(func(_ *cobra.Command, runs []*audit.Record) error {
			if folder == "" {
				folder = filepath.Base(runs[0].RunID)
			}
			if err := os.MkdirAll(folder, 0o777); err != nil {
				return err
			}
			exported, err := a.Export(runs[0], folder)
			for _, f := range exported {
				err = errors.Join(err, a.show(f, func() { a.printf("%-8s %s\n", f.Role, printable(f.Path)) }))
			}
			return err
		}),
	}
	cmd.Flags().StringVarP(&folder, "output", "o", "", "the `FOLDER` to write to (default: one named after the run)")
	return cmd
}
