package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/web"
	"deskpricer/watch"
)

type watchOptions struct {
	pricingFlags
	watch.Config
	logging     logFlags
	nats        natsFlag
	json        bool
	maxUploadMB int64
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

With --web the desk has a page in the browser, to upload books, follow them and read the
audit trail. It asks for the token in DESKPRICER_WEB_TOKEN, and without one it serves
only this machine.

Exit status:
  0  stopped; with --once, every row of every book was priced
  1  with --once, some rows or books are in error, or could not be written
  2  it could not start`,
		Example: `  deskpricer watch desk
  deskpricer watch desk --web 127.0.0.1:8080
  deskpricer watch desk --once --log-format json`,
		Args: arguments(1, 1, "the desk's folder"),
		RunE: o.run,
	}
	o.register(cmd)
	o.nats.register(cmd)
	o.logging.register(cmd, "log each step of each drop")
	flags := cmd.Flags()
	flags.BoolVar(&o.Once, "once", false, "price what is in the inbox, then exit")
	flags.StringVar(&o.Audit, "audit", "", "keep the audit trail in `DIR` (default DESK/audit)")
	flags.DurationVar(&o.Patience, "patience", 0,
		"how long a half-copied file may stand still before it fails (default 20s; 3s with --once)")
	flags.BoolVar(&o.json, "json", false, "print one line of JSON for each workbook")
	flags.StringVar(&o.Web.Address, "web", "", "serve the desk's page at `HOST:PORT`, such as 127.0.0.1:8080")
	flags.StringVar(&o.Web.Cert, "web-cert", "", "serve HTTPS, with the certificate in this PEM `FILE`")
	flags.StringVar(&o.Web.Key, "web-key", "", "the PEM `FILE` of the certificate's key")
	flags.StringSliceVar(&o.Web.Hosts, "web-host", nil, "a further `NAME` by which browsers reach the page; repeat it for more")
	flags.Int64Var(&o.maxUploadMB, "web-max-upload", web.DefaultMaxUpload>>20, "refuse an upload of more than so many `MB`")
	flags.IntVar(&o.Web.MaxQueue, "web-max-queue", web.DefaultMaxQueue, "refuse uploads while the inbox holds this `number` of files")
	return cmd
}

func (o *watchOptions) readWebFlags(cmd *cobra.Command) error {
	for _, name := range []string{"web-cert", "web-key", "web-host", "web-max-upload", "web-max-queue"} {
		if cmd.Flags().Changed(name) && o.Web.Address == "" {
			return fmt.Errorf("--%s needs --web, such as --web 127.0.0.1:8080", name)
		}
	}
	if most := int64(xlsx.MaxFileBytes >> 20); o.maxUploadMB < 1 || o.maxUploadMB > most {
		return fmt.Errorf("--web-max-upload is %d; enter a number of MB from 1 to %d", o.maxUploadMB, most)
	}
	if o.Web.MaxQueue < 1 {
		return fmt.Errorf("--web-max-queue is %d; enter a number from 1", o.Web.MaxQueue)
	}
	o.Web.MaxUpload = o.maxUploadMB << 20
	o.Web.Token = os.Getenv("DESKPRICER_WEB_TOKEN")
	return nil
}

func (o *watchOptions) run(cmd *cobra.Command, args []string) (err error) {
	if o.Request, err = o.request(cmd); err != nil {
		return err
	}
	o.Log, err = o.logging.logger(cmd)
	if err := errors.Join(err, o.readWebFlags(cmd), o.nats.addTo(&o.Request)); err != nil {
		return err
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
