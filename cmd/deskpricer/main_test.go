package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/testkit/pace"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"
)

func TestMain(m *testing.M) {
	pace.MostlyAsleep()
	testscript.Main(m, map[string]func(){"deskpricer": main})
}

func TestScripts(t *testing.T) {
	t.Parallel()
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAMPLES", filepath.Join(here, "../../samples"))
			env.Setenv("TESTDATA", filepath.Join(here, "testdata"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "tab": tab, "await": await, "capture": capture, "copytree": copyTree},
	})
}

// status CODE ARG... runs deskpricer and wants that exit status.
func status(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec("deskpricer", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit status %d, want %s", code, args[0])
	}
}

// tab FILE [NAME] prints a tab with "|" between cells, or the names of the tabs.
func tab(ts *testscript.TestScript, _ bool, args []string) {
	f, err := excelize.OpenReader(bytes.NewReader([]byte(ts.ReadFile(args[0]))), excelize.Options{Password: ts.Getenv("DESKPRICER_PASSWORD")})
	ts.Check(err)
	rows := [][]string{f.GetSheetList()}
	if len(args) > 1 {
		rows, err = f.GetRows(args[1], excelize.Options{RawCellValue: true})
		ts.Check(err)
	}
	for _, row := range rows {
		_, err := ts.Stdout().Write([]byte(strings.Join(row, "|") + "\n"))
		ts.Check(err)
	}
}

// await FILE waits until a file exists, or with ! until it is gone.
func await(ts *testscript.TestScript, gone bool, args []string) {
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(ts.MkAbs(args[0])); (err != nil) == gone {
			return
		}
	}
	ts.Fatalf("gave up waiting for %s", args[0])
}

// capture NAME REGEXP sets a variable to the first group that matches in standard output.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("nothing matches %s", args[1])
	}
	ts.Setenv(args[0], match[1])
}

// copytree FROM TO copies a folder.
func copyTree(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(args[0])))
}
