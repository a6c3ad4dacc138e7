package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"deskpricer/internal/farm"
	"deskpricer/internal/runs/run"
)

func workerCommand() *cobra.Command {
	var address natsFlag
	var logging logFlags
	var cores int
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Price tasks for other machines, from a NATS server",
		Long: `Take tasks from a NATS server that has JetStream, and price them, until Ctrl-C. They
come from 'price --nats' and 'watch --nats' of the same build. A worker reads and
writes no workbook, and keeps nothing.

The credentials are NATS's own, in the environment: NATS_TOKEN, or the path of a file
in NATS_CREDS. NATS_CA, NATS_CERT and NATS_KEY name PEM files for TLS.

Exit status:
  0  stopped
  2  it could not reach the server at the start, or was turned away`,
		Example: "  deskpricer worker --nats nats://10.0.0.5:4222",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if address == "" {
				return errors.New("name the server with --nats URL, such as --nats nats://10.0.0.5:4222")
			}
			log, errLog := logging.logger(cmd)
			f, err := address.open()
			if err := errors.Join(err, errLog, checkWorkers(cores)); err != nil {
				return err
			}
			return f.Work(cmd.Context(), cores, log)
		},
	}
	cmd.Flags().StringVar((*string)(&address), "nats", "", "the `URL` of the NATS server")
	registerWorkers(cmd, &cores)
	logging.register(cmd, "log each task")
	return cmd
}

// A natsFlag is the address of a server, or empty.
type natsFlag string

func (address *natsFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(address), "nats", "", "share the slow trades with the workers of the NATS server at `URL`; see 'deskpricer worker --help'")
}

// open takes the credentials from the variables that NATS's own tool reads.
func (address *natsFlag) open() (*farm.Farm, error) {
	return farm.New(farm.Config{
		URL: string(*address), Token: strings.TrimSpace(os.Getenv("NATS_TOKEN")), Creds: os.Getenv("NATS_CREDS"),
		CA: os.Getenv("NATS_CA"), Cert: os.Getenv("NATS_CERT"), Key: os.Getenv("NATS_KEY"),
	})
}

// addTo gives a request its farm, if there is an address.
func (address *natsFlag) addTo(req *run.Request) error {
	if *address == "" {
		return nil
	}
	f, err := address.open()
	if err == nil {
		req.Farm = f
	}
	return err
}
