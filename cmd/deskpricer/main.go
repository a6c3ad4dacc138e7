// Command deskpricer prices workbooks of option trades.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"deskpricer/internal/memory"
	"deskpricer/internal/runs/version"
)

// An exitStatus ends the program with that code. What led to it has been printed.
type exitStatus int

const (
	someFailed     exitStatus = 1
	nothingWritten exitStatus = 2
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// err returns the status as a command's result.
func (s exitStatus) err() error {
	if s == 0 {
		return nil
	}
	return s
}

func main() {
	memory.Pace()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	cmd, err := rootCommand().ExecuteContextC(ctx)
	if status, ok := errors.AsType[exitStatus](err); ok {
		os.Exit(int(status))
	}
	if err != nil {
		newConsole(cmd).failure("deskpricer", err)
		os.Exit(int(nothingWritten))
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "deskpricer",
		Short: "Price a workbook of option trades",
		Long: `deskpricer prices a workbook of option trades. It comes back with new tabs: a
price, Greeks and an error estimate for every trade, and every input problem
with its cell. Your own tabs are not changed.`,
		Example: `  deskpricer template portfolio -o book.xlsx
  deskpricer price book.xlsx
  deskpricer watch desk`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("deskpricer {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})
	root.AddCommand(priceCommand(), checkCommand(), templateCommand(), watchCommand(), auditCommand(), workerCommand())
	return root
}

// arguments requires from least to most arguments, and says what they are.
func arguments(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("name %s; see '%s --help'", what, cmd.CommandPath())
		}
		return nil
	}
}
