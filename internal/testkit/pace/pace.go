// Package pace keeps a plain go test quick.
package pace

import (
	"flag"
	"os"
	"testing"
)

// Long skips a test unless DESKPRICER_TEST_LONG or DESKPRICER_TEST_ALL is set, as in CI. It lets a benchmark run.
func Long(tb testing.TB) {
	tb.Helper()
	if _, isTest := tb.(*testing.T); isTest && (testing.Short() || os.Getenv("DESKPRICER_TEST_LONG")+os.Getenv("DESKPRICER_TEST_ALL") == "") {
		tb.Skip("it takes long; set DESKPRICER_TEST_LONG=1")
	}
}

// MostlyAsleep is for the TestMain of tests that wait far more than they work. It lets many run at once, unless -parallel is given.
func MostlyAsleep() {
	_ = flag.Set("test.parallel", "12") // it fails only in a process that runs no tests
}
