package main

import (
	"log/slog"

	"github.com/spf13/cobra"

	"deskpricer/watch"
)

func watchCommand() *cobra.Command {
	var flags pricingFlags
	var once bool
	cmd := &cobra.Command{
		Use:     "watch DESK",
		Short:   "Price the workbooks that land in DESK/inbox",
		Example: "  deskpricer watch desk\n  deskpricer watch desk --once",
		Args:    arguments(1, 1, "the desk's folder"),
		RunE: func(cmd *cobra.Command, args []string) error {
			req, err := flags.request(cmd)
			if err != nil {
				return err
			}
			return watch.Run(cmd.Context(), watch.Config{Desk: args[0], Once: once, Request: req, Log: slog.Default()})
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&once, "once", false, "price what is in the inbox, then exit")
	return cmd
}
