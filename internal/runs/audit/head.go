package audit

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/disk"
)

// headFile repeats the last record's number and hash, so that a ledger that has lost its
// end is found out.
const headFile = "HEAD"

// A link is one record's place in the chain.
type link struct {
	seq  int64
	hash string
}

// errNoHead says that the file is missing or garbled, and not merely out of reach.
var errNoHead = errors.New("there is no sound " + headFile)

func (t Trail) head() (link, error) {
	var text []byte
	err := disk.Retry(func() (err error) {
		text, err = os.ReadFile(filepath.Join(t.Dir, headFile))
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return link{}, err
	}
	var head link
	if _, err := fmt.Sscan(string(text), &head.seq, &head.hash); err != nil {
		return link{}, errNoHead
	}
	return head, nil
}

func (t Trail) setHead(head link) error {
	return atomicfile.Write(filepath.Join(t.Dir, headFile), atomicfile.Bytes(fmt.Appendf(nil, "%d %s\n", head.seq, head.hash)))
}

// end returns the link that the next record follows. That is the ledger's last, unless HEAD
// is beyond it: then records are gone, and the gap stays in sight.
func (t Trail) end(tx *sql.Tx) (end, head link, err error) {
	end = link{hash: firstHash}
	err = tx.QueryRow("SELECT seq, hash FROM runs ORDER BY seq DESC LIMIT 1").Scan(&end.seq, &end.hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return link{}, link{}, err
	}
	head, err = t.head()
	if err != nil && !errors.Is(err, errNoHead) {
		return link{}, link{}, err
	}
	if head.seq > end.seq {
		end = head
	}
	return end, head, nil
}

// ErrHeadLags marks the error of a record that is in the ledger, but not yet named by HEAD.
var ErrHeadLags = errors.New("the run is on record, but " + headFile + " does not name it yet")

// UpdateHead makes HEAD name the last record. It holds the ledger's lock meanwhile, so that
// of two processes the slower cannot set it back.
func (t Trail) UpdateHead() error {
	err := t.transact(true, func(tx *sql.Tx) error {
		end, head, err := t.end(tx)
		if err != nil || end == head {
			return err
		}
		return t.setHead(end)
	})
	if err != nil {
		return fmt.Errorf("%w: %w", ErrHeadLags, err)
	}
	return nil
}
