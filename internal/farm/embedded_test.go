//go:build !race

// The server is left out under the race detector, as to compile it again takes minutes.

package farm

import (
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

func init() {
	servers["embedded"] = func(tb testing.TB) *bus { tb.Helper(); return embedded(tb, server.Options{}) }
}

func embedded(tb testing.TB, o server.Options) *bus {
	tb.Helper()
	o.JetStream = true
	return embeddedAsIs(tb, &o)
}

func embeddedAsIs(tb testing.TB, o *server.Options) *bus {
	tb.Helper()
	b := &bus{tb: tb}
	o.Host, o.Port, o.NoSigs = "127.0.0.1", server.RANDOM_PORT, true
	b.start = func() {
		own := o.Clone()
		own.StoreDir = tb.TempDir()
		s, err := server.NewServer(own)
		check(tb, err)
		s.Start()
		if !s.ReadyForConnections(time.Minute) {
			tb.Fatal("the server does not start")
		}
		o.Port, b.url = own.Port, s.ClientURL()
		b.stop = func() { s.Shutdown(); s.WaitForShutdown() }
		tb.Cleanup(b.stop)
	}
	b.start()
	return b
}
