package audit

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/disk"
)

const filesFolder = "files"

var hashForm = regexp.MustCompile(`^[0-9a-f]{64}$`)

// pathOf is files/ab/ab12…; a hash that has been tampered with leads nowhere else.
func (t Trail) pathOf(hash string) string {
	if !hashForm.MatchString(hash) {
		hash = "invalid"
	}
	return filepath.Join(t.Dir, filesFolder, hash[:2], hash)
}

// Put stores what fill writes, unless that content is there already.
func (t Trail) Put(name string, fill func(io.Writer) error) (File, error) {
	folder := filepath.Join(t.Dir, filesFolder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return File{}, err
	}
	hash := sha256.New()
	pending, err := atomicfile.Anyone.Prepare(folder, nil, func(w io.Writer) error { return fill(io.MultiWriter(w, hash)) })
	if err != nil {
		return File{}, err
	}
	defer pending.Discard()
	info, err := os.Stat(pending.Path())
	if err != nil {
		return File{}, err
	}
	f := File{Name: name, SHA256: hex.EncodeToString(hash.Sum(nil)), Bytes: info.Size()}
	if t.check(f) == nil {
		return f, t.syncStored(f)
	}
	if err := os.MkdirAll(filepath.Dir(t.pathOf(f.SHA256)), 0o777); err != nil {
		return File{}, err
	}
	if err := atomicfile.SyncDir(folder); err != nil {
		return File{}, err
	}
	return f, pending.Commit(t.pathOf(f.SHA256))
}

// syncStored is for a file that is there already: whoever stored it may have failed to sync it.
func (t Trail) syncStored(f File) error { return atomicfile.SyncDir(filepath.Dir(t.pathOf(f.SHA256))) }

// PutBytes is Put for content that is in memory.
func (t Trail) PutBytes(name string, data []byte) (File, error) {
	if f := (File{Name: name, SHA256: SHA256(data), Bytes: int64(len(data))}); t.check(f) == nil {
		return f, t.syncStored(f)
	}
	return t.Put(name, atomicfile.Bytes(data))
}

// Copy writes a stored file to w, and fails if it is not what was stored.
func (t Trail) Copy(w io.Writer, f File) error {
	var stored *os.File
	err := disk.Retry(func() (err error) {
		stored, err = os.Open(t.pathOf(f.SHA256))
		return err
	})
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("the stored file %s (%s) is missing", f.SHA256, f.Name)
	} else if err != nil {
		return err
	}
	defer stored.Close()
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(w, hash), stored); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != f.SHA256 {
		return fmt.Errorf("the stored file %s (%s) has been altered", f.SHA256, f.Name)
	}
	return nil
}

func (t Trail) check(f File) error { return t.Copy(io.Discard, f) }

// Get returns a stored file.
func (t Trail) Get(f File) ([]byte, error) {
	var data bytes.Buffer
	err := t.Copy(&data, f)
	return data.Bytes(), err
}

// Tidy removes what killed processes have left half written. Another process may be
// writing now, so it spares the recent.
func (t Trail) Tidy() {
	atomicfile.Anyone.RemoveLeftovers(t.Dir, time.Hour)
	atomicfile.Anyone.RemoveLeftovers(filepath.Join(t.Dir, filesFolder), time.Hour)
}
