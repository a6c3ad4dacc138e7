package watch

import (
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/web"
)

// An upload lies in the inbox as upload-DAY-TIME-NANOSECONDS-SIZE-NAME. So it replaces no other file and none
// replaces it, it sorts by its arrival, it shows when it is whole, and its run's id is known before it is priced.
var uploadName = regexp.MustCompile(`^upload-(\d{8}-\d{6}-)\d{9}-(\d+)-(.+)$`)

// uploader marks the temporary files of uploads.
const uploader atomicfile.Owner = "upload-"

// book is the name under which a file is priced and recorded.
func (k key) book() string {
	if parts := k.uploadParts(); parts != nil {
		return parts[3]
	}
	return k.Name
}

func (k key) uploadParts() []string {
	if k.Source != audit.FromInbox {
		return nil
	}
	return uploadName.FindStringSubmatch(k.Name)
}

// isWholeUpload reports whether the file is an upload, and has the size that it came with.
func (k key) isWholeUpload(size int64) bool {
	parts := k.uploadParts()
	return parts != nil && parts[2] == strconv.FormatInt(size, 10)
}

// promisedID is empty unless the file is an upload. It comes from the whole name, so that a
// copy beside it is another run.
func (k key) promisedID() string {
	parts := k.uploadParts()
	if parts == nil {
		return ""
	}
	sum := sha256.Sum256([]byte(k.Name))
	return parts[1] + strings.ToLower(base32.StdEncoding.EncodeToString(sum[:5]))
}

// newID returns the id that was promised, unless it is taken, as when the file has been put back.
func (d *desk) newID(k key) (string, error) {
	if id := k.promisedID(); id != "" {
		if err := d.trail.Create(); err != nil {
			return "", err
		}
		if isTaken, err := d.trail.Has(id); !isTaken {
			return id, err
		}
	}
	return run.NewID(d.now()), nil
}

// inboxNames leaves out folders and temporary files.
func (d *desk) inboxNames() (names []string, err error) {
	entries, err := os.ReadDir(d.path(inboxFolder))
	for _, entry := range entries {
		if !entry.IsDir() && !temporaryName.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// Awaits implements web.Desk.
func (d *desk) Awaits(runID string) bool {
	names, _ := d.inboxNames() // Status tells of an unreadable inbox
	return slices.ContainsFunc(names, func(name string) bool { return key{Source: audit.FromInbox, Name: name}.promisedID() == runID })
}

// reserve takes a place in the queue for a file that is on its way.
func (d *desk) reserve(most int) error {
	d.arriving.Lock()
	defer d.arriving.Unlock()
	names, err := d.inboxNames()
	if err != nil {
		return err
	}
	if len(names)+d.arriving.count >= most {
		return web.ErrQueueFull
	}
	d.arriving.count++
	return nil
}

// arrival is later at each call, however coarse the clock.
func (d *desk) arrival() time.Time {
	d.arriving.Lock()
	defer d.arriving.Unlock()
	d.arriving.last = max(d.now().UnixNano(), d.arriving.last+1)
	return time.Unix(0, d.arriving.last).UTC()
}

// firstUploads returns, for each book, the upload that has waited longest. Only that one may run, or a
// correction could be recorded before the book that it corrects.
func (d *desk) firstUploads() map[string]string {
	first := map[string]string{}
	for k, s := range d.files {
		if book := k.book(); book != k.Name && disk.IsOrdinary(s.info) && (first[book] == "" || k.Name < first[book]) {
			first[book] = k.Name
		}
	}
	return first
}

// An upload is a file that is on disk, and not yet in the inbox.
type upload struct {
	desk *desk
	file *atomicfile.Pending // nil if it could not be written
	name string
	size int64
}

// Receive implements web.Desk.
func (d *desk) Receive(name string, content io.Reader, most int) (web.Upload, error) {
	u := &upload{desk: d, name: disk.SafeName(name)}
	if u.name == "" || temporaryName.MatchString(u.name) {
		return nil, web.ErrTemporary
	}
	err := d.reserve(most)
	if err != nil {
		return nil, err
	}
	u.file, err = uploader.Prepare(d.path(inboxFolder), nil, func(w io.Writer) (err error) {
		u.size, err = io.Copy(w, content)
		return err
	})
	if err != nil {
		u.Release()
		return nil, err
	}
	return u, nil
}

func (u *upload) Commit() (runID string, err error) {
	at := u.desk.arrival()
	k := key{Source: audit.FromInbox, Name: fmt.Sprintf("upload-%s-%09d-%d-%s", at.Format("20060102-150405"), at.Nanosecond(), u.size, u.name)}
	err = u.file.Commit(u.desk.path(inboxFolder, k.Name))
	if errors.Is(err, atomicfile.ErrNotSynced) {
		err = fmt.Errorf("it may be priced all the same, but %w", err)
	}
	return k.promisedID(), err
}

func (u *upload) Release() {
	if u.file != nil {
		u.file.Discard()
	}
	u.desk.arriving.Lock()
	defer u.desk.arriving.Unlock()
	u.desk.arriving.count--
}
