package audit

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const oddName = `'); DROP TABLE runs; --.xlsx`

func add(trail Trail, id string) error {
	input, err := trail.PutBytes(oddName, []byte("book "+id))
	return errors.Join(err, trail.Append(&Record{RunID: id, User: "desk", Input: input}))
}

func edit(trail Trail, statement string, args ...any) error {
	db, err := sql.Open("sqlite", filepath.Join(trail.Dir, ledgerFile))
	if err != nil {
		return err
	}
	_, err = db.Exec(statement, args...)
	return errors.Join(err, db.Close())
}

func TestVerifyFindsEachKindOfTampering(t *testing.T) {
	type tamper func(Trail) error
	statement := func(s string) tamper { return func(trail Trail) error { return edit(trail, s) } }
	stored := SHA256([]byte("book r2"))
	for name, c := range map[string]struct {
		do   tamper
		want string
	}{
		"nothing":        {func(Trail) error { return nil }, ""},
		"altered record": {statement(`UPDATE runs SET record = replace(record, 'desk', 'mole') WHERE seq = 2`), "record 2 (run r2) has been altered"},
		"altered id":     {statement(`UPDATE runs SET run_id = 'x' WHERE seq = 2`), "altered id"},
		"first missing":  {statement(`DELETE FROM runs WHERE seq = 1`), "records 1 to 1 are missing"},
		"middle missing": {statement(`DELETE FROM runs WHERE seq = 2`), "records 2 to 2 are missing"},
		"last missing":   {statement(`DELETE FROM runs WHERE seq = 4`), "missing from its end"},
		"reordered":      {statement(`UPDATE runs SET seq = -seq WHERE seq IN (2, 3); UPDATE runs SET seq = 5 + seq WHERE seq < 0`), "out of order"},
		"altered file":   {func(trail Trail) error { return os.WriteFile(trail.pathOf(stored), []byte("book r9"), 0o666) }, "has been altered"},
		"missing file":   {func(trail Trail) error { return os.Remove(trail.pathOf(stored)) }, "is missing"},
		"altered and hashed again": {func(trail Trail) error {
			rows, err := trail.entries("seq = 2")
			text := strings.Replace(rows[0].text, "desk", "mole", 1)
			return errors.Join(err, edit(trail, "UPDATE runs SET record = ?, hash = ? WHERE seq = 2", text, SHA256([]byte(text))))
		}, "record 3 (run r3) does not follow"},
		"cut short and carried on": {func(trail Trail) error {
			return errors.Join(edit(trail, "DELETE FROM runs WHERE seq = 4"), add(trail, "r5"))
		}, "records 4 to 4 are missing"},
		"rewritten whole": {func(trail Trail) error {
			return errors.Join(os.RemoveAll(trail.Dir), add(trail, "r1"))
		}, "no record has the hash"},
	} {
		t.Run(name, func(t *testing.T) {
			trail := Trail{t.TempDir()}
			for i := range 4 {
				must(t, add(trail, fmt.Sprint("r", i+1)))
			}
			head := trail.Verify("").Head
			if must(t, c.do(trail)); name != "rewritten whole" { // the others need no head from elsewhere
				head = ""
			}
			if got := strings.Join(trail.Verify(head).Problems, "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
				t.Errorf("found %q, want %q", got, c.want)
			}
		})
	}
}

func TestANewerFormatIsLeftAlone(t *testing.T) {
	trail := Trail{t.TempDir()}
	must(t, errors.Join(add(trail, "r1"), edit(trail, "PRAGMA user_version = 99")))
	if err := trail.Append(&Record{RunID: "r2"}); err == nil || !strings.Contains(err.Error(), "newer deskpricer") {
		t.Error(err)
	}
}
