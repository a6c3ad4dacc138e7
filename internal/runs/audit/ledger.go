package audit

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	_ "modernc.org/sqlite" // the driver

	"deskpricer/internal/runs/disk"
)

// A Trail is the audit trail in a folder. It holds nothing open between calls, so
// several processes can share it, and it outlives the folder being moved or restored.
type Trail struct{ Dir string }

const (
	ledgerFile = "ledger.sqlite"

	schema = `CREATE TABLE runs (
		seq    INTEGER PRIMARY KEY,
		run_id TEXT NOT NULL UNIQUE,
		name   TEXT NOT NULL,
		record TEXT NOT NULL,
		hash   TEXT NOT NULL
	);
	CREATE INDEX runs_by_name ON runs (name);`
)

var firstHash = strings.Repeat("0", 64)

// ErrNoRun is the error of a look-up that finds nothing.
var ErrNoRun = errors.New("there is no such run")

// Open returns the trail in dir, or in the desk at dir. It must exist.
func Open(dir string) (Trail, error) {
	if t := (Trail{Dir: dir}); t.exists() {
		return t, nil
	}
	listing, _ := disk.List(dir) // if it cannot be read, there is no trail to be had
	folder, err := listing.Folder("audit")
	if err != nil {
		return Trail{}, fmt.Errorf("%s: %w", dir, err)
	}
	if t := (Trail{Dir: filepath.Join(dir, cmp.Or(folder, "audit"))}); t.exists() {
		return t, nil
	}
	return Trail{}, fmt.Errorf("there is no audit trail in %s: %s is missing", dir, ledgerFile)
}

func (t Trail) exists() bool {
	_, err := os.Stat(filepath.Join(t.Dir, ledgerFile))
	return err == nil
}

// inProcess spares this process's goroutines SQLite's polling for its file lock.
var inProcess sync.Mutex

// transact runs do in one transaction, which for writing creates the ledger if need be.
func (t Trail) transact(write bool, do func(*sql.Tx) error) (err error) {
	inProcess.Lock()
	defer inProcess.Unlock()
	path, err := filepath.Abs(filepath.Join(t.Dir, ledgerFile))
	if err != nil {
		return err
	}
	query := "mode=rw&_pragma=busy_timeout(30000)"
	if write {
		query = "_txlock=immediate&_pragma=busy_timeout(30000)&_pragma=synchronous(extra)"
		if err := os.MkdirAll(t.Dir, 0o777); err != nil {
			return err
		}
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, db.Close())
		if err != nil && !errors.Is(err, ErrNoRun) {
			err = fmt.Errorf("the ledger in %s: %w", t.Dir, err)
		}
	}()
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := t.checkVersion(tx, write); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	if err := do(tx); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

func (t Trail) checkVersion(tx *sql.Tx, create bool) error {
	var version int
	switch err := tx.QueryRow("PRAGMA user_version").Scan(&version); {
	case err != nil:
		return err
	case version > formatVersion:
		return fmt.Errorf("it has format %d, and this program knows %d; use a newer deskpricer", version, formatVersion)
	case version == 0 && create:
		_, err := t.head()
		if errors.Is(err, errNoHead) {
			err = t.setHead(link{hash: firstHash})
		}
		if err != nil {
			return err
		}
		if _, err := tx.Exec(schema); err != nil {
			return err
		}
		return markFormat(tx)
	}
	return nil
}

// markFormat turns older releases away from the ledger. They would verify and replay a
// new record without the files that they do not know of, and think it whole.
func markFormat(tx *sql.Tx) error {
	_, err := tx.Exec(fmt.Sprint("PRAGMA user_version = ", formatVersion))
	return err
}

// Create makes the trail, if it is not there.
func (t Trail) Create() error { return t.transact(true, func(*sql.Tx) error { return nil }) }

// Append chains a record to the ledger. Its files must have been stored. If the error is
// ErrHeadLags, the record stands.
func (t Trail) Append(r *Record) error {
	err := t.transact(true, func(tx *sql.Tx) error {
		end, _, err := t.end(tx)
		if err != nil {
			return err
		}
		r.Format = formatVersion
		r.Seq = end.seq + 1
		r.PreviousHash = end.hash
		r.Hash = ""
		text, err := json.Marshal(r)
		if err != nil {
			return err
		}
		r.Hash = SHA256(text)
		_, err = tx.Exec("INSERT INTO runs VALUES (?, ?, ?, ?, ?)", r.Seq, r.RunID, StoredName(r.Input.Name), string(text), r.Hash)
		if err != nil {
			return err
		}
		return markFormat(tx)
	})
	if err != nil {
		return err
	}
	return t.UpdateHead()
}

// An entry is one row of the ledger.
type entry struct {
	seq                     int64
	runID, name, text, hash string
}

func (e *entry) record() (*Record, error) {
	r := &Record{}
	if err := json.Unmarshal([]byte(e.text), r); err != nil {
		return nil, fmt.Errorf("record %d cannot be read: %w", e.seq, err)
	}
	r.Hash = e.hash
	return r, nil
}

func (t Trail) entries(condition string, args ...any) (entries []entry, err error) {
	err = t.transact(false, func(tx *sql.Tx) error {
		rows, err := tx.Query("SELECT seq, run_id, name, record, hash FROM runs WHERE "+condition, args...)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			var e entry
			if err := rows.Scan(&e.seq, &e.runID, &e.name, &e.text, &e.hash); err != nil {
				return err
			}
			entries = append(entries, e)
		}
		return rows.Err()
	})
	return entries, err
}

// allEntries reads a page at a time, so as not to keep a writer waiting.
func (t Trail) allEntries() iter.Seq2[*entry, error] {
	return func(yield func(*entry, error) bool) {
		for after := int64(-1 << 62); ; {
			page, err := t.entries("seq > ? ORDER BY seq LIMIT 500", after)
			if err != nil {
				yield(nil, err)
			}
			if err != nil || len(page) == 0 {
				return
			}
			for i := range page {
				after = page[i].seq
				if !yield(&page[i], nil) {
					return
				}
			}
		}
	}
}

// Each calls visit with every record, oldest first.
func (t Trail) Each(visit func(*Record) error) error {
	for e, err := range t.allEntries() {
		var r *Record
		if err == nil {
			r, err = e.record()
		}
		if err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// first returns the first record that a condition selects, if it is as it was written.
func (t Trail) first(condition string, args ...any) (*Record, error) {
	found, err := t.entries(condition+" LIMIT 1", args...)
	switch {
	case err != nil:
		return nil, err
	case len(found) == 0:
		return nil, ErrNoRun
	case SHA256([]byte(found[0].text)) != found[0].hash:
		return nil, fmt.Errorf("record %d has been altered; run 'deskpricer audit verify'", found[0].seq)
	}
	return found[0].record()
}

// Find returns the run with that id, or the latest for "last".
func (t Trail) Find(runID string) (*Record, error) {
	if runID == "last" {
		return t.first("1 ORDER BY seq DESC")
	}
	return t.first("run_id = ?", runID)
}

// Latest returns the last run of a book from one source.
func (t Trail) Latest(name string, source Source) (*Record, error) {
	return t.first("name = ? AND json_extract(record, '$.source') = ? ORDER BY seq DESC", StoredName(name), string(source))
}

// Has reports whether a run is on record.
func (t Trail) Has(runID string) (bool, error) {
	found, err := t.entries("run_id = ?", runID)
	return found != nil, err
}
