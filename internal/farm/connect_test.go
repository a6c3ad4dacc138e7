//go:build !race

package farm

import (
	"crypto/tls"
	"encoding/pem"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
)

func file(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

// wantServed runs a worker and a run with that configuration.
func (b *bus) wantServed(c Config) {
	b.tb.Helper()
	stopped := make(chan error, 1)
	go func() { stopped <- b.farm(c).Work(b.tb.Context(), 1, slog.New(slog.DiscardHandler)) }()
	b.tb.Cleanup(func() { check(b.tb, <-stopped) })
	s := b.submit(c, book(3))
	s.awaitDone(2)
	s.finish(0)
}

func (b *bus) wantRefused(c Config, says string) {
	b.tb.Helper()
	s := b.submit(c, book(3))
	s.awaitLog(says)
	s.finish(0)
	err := b.farm(c).Work(b.tb.Context(), 1, slog.New(slog.NewTextHandler(s, nil)))
	if err == nil || !strings.Contains(err.Error(), says) || strings.Contains(s.log.String()+err.Error(), "hush") {
		b.tb.Errorf("the worker says %v, and the log %s", err, &s.log)
	}
}

func TestATokenOverTLS(t *testing.T) {
	t.Parallel()
	donor := httptest.NewTLSServer(nil) // for its certificate, which is of 127.0.0.1
	donor.Close()
	b := embedded(t, server.Options{Authorization: "hush-right", TLSConfig: &tls.Config{Certificates: donor.TLS.Certificates}, TLSTimeout: 30})
	authority := file(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))
	b.wantRefused(Config{Token: "hush-right"}, "certificate")
	b.wantRefused(Config{Token: "hush-wrong", CA: authority}, "uthorization")
	b.wantRefused(Config{URL: strings.Replace(b.url, "//", "//me:hush@", 1), CA: authority}, "uthorization")
	b.wantServed(Config{Token: "hush-right", CA: authority})
}

func TestACredentialsFile(t *testing.T) {
	t.Parallel()
	must := func(text string, err error) string { check(t, err); return text }
	operator, _ := nkeys.CreateOperator()
	account, _ := nkeys.CreateAccount()
	system, _ := nkeys.CreateAccount()
	user, _ := nkeys.CreateUser()
	resolver, claims := &server.MemAccResolver{}, jwt.NewAccountClaims(must(account.PublicKey()))
	claims.Limits.DiskStorage = -1
	check(t, resolver.Store(claims.Subject, must(claims.Encode(operator))))
	check(t, resolver.Store(must(system.PublicKey()), must(jwt.NewAccountClaims(must(system.PublicKey())).Encode(operator))))
	seed, _ := user.Seed()
	creds, err := jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), seed)
	check(t, err)
	b := embedded(t, server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: resolver, SystemAccount: must(system.PublicKey())})
	b.wantRefused(Config{}, "uthorization")
	b.wantServed(Config{Creds: file(t, creds)})
}

func TestAServerWithoutJetStream(t *testing.T) {
	t.Parallel()
	embeddedAsIs(t, &server.Options{}).wantRefused(Config{}, "nats-server -js")
}

func TestABadAddressIsNotQuoted(t *testing.T) {
	for _, address := range []string{"nats://me:hush@", "nats://me:hush%zz@host", "http://hush@host", "nats://hush/x@host", "nats://host,,", "nats://me:hush"} {
		if _, err := New(Config{URL: address}); err == nil || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestQuickTradesNeedNoServer(t *testing.T) {
	b := embedded(t, server.Options{})
	b.stop()
	trades := book(500)
	for i := range trades {
		trades[i].Method = ""
	}
	var log strings.Builder
	b.farm(Config{}).Share(slog.New(slog.NewTextHandler(&log, nil)), func(p portfolio.Pricer) {
		results, err := p.PriceAll(t.Context(), trades, pricing.Options{})
		if err != nil || !results[499].Priced() || !p.(*share).retryAt.IsZero() || log.Len() > 0 {
			t.Errorf("%v: %s", err, &log)
		}
	})
}

func TestATaskOverTheServersLimitStaysHome(t *testing.T) {
	t.Parallel()
	b := embedded(t, server.Options{MaxPayload: 600})
	s := b.submit(Config{}, book(3))
	s.awaitLog("max_payload")
	s.finish(0)
}
