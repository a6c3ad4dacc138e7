// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

const tempPrefix, tempSuffix = ".deskpricer-", ".tmp"

// A Pending file is written and synced, but not yet under its name.
type Pending struct{ temp string }

// Prepare writes a temporary file in dir. The caller must Commit or Discard it.
func Prepare(dir string, fill func(io.Writer) error) (*Pending, error) {
	return Anyone.Prepare(dir, fill)
}

// An Owner marks its temporary files, so that it can clear them away and spare others'.
type Owner string

// Anyone makes no mark, and takes every temporary file for its own.
const Anyone Owner = ""

// Prepare is the package's Prepare, with the owner's mark.
func (o Owner) Prepare(dir string, fill func(io.Writer) error) (*Pending, error) {
	p := &Pending{filepath.Join(dir, tempPrefix+string(o)+rand.Text()+tempSuffix)}
	f, err := os.OpenFile(p.temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	whole := false
	defer func() {
		if !whole { // also after a panic in fill
			_ = f.Close()
			p.Discard()
		}
	}()
	buffer := bufio.NewWriterSize(f, 256<<10)
	if err := fill(buffer); err != nil {
		return nil, err
	}
	if err := errors.Join(buffer.Flush(), f.Sync(), f.Close()); err != nil {
		return nil, err
	}
	whole = true
	return p, nil
}

// Path is where the file is until it is committed.
func (p *Pending) Path() string { return p.temp }

// Commit gives the file its name. One that it replaces passes on its permissions.
func (p *Pending) Commit(path string) error {
	if old, err := os.Stat(path); err == nil {
		_ = os.Chmod(p.temp, old.Mode().Perm()) // some shares have no permissions
	}
	if err := os.Rename(p.temp, path); err != nil {
		return err
	}
	SyncDir(filepath.Dir(path))
	return nil
}

// Discard removes the file, unless it has been committed.
func (p *Pending) Discard() { _ = os.Remove(p.temp) }

// Write writes a file under a temporary name, syncs it and renames it.
func Write(path string, fill func(io.Writer) error) error {
	p, err := Prepare(filepath.Dir(path), fill)
	if err != nil {
		return err
	}
	defer p.Discard()
	return p.Commit(path)
}

// Bytes returns a fill function that writes data.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// SyncDir makes a rename last through a power cut, where the file system can.
func SyncDir(dir string) {
	if runtime.GOOS == "windows" {
		return
	}
	if d, err := os.Open(dir); err == nil {
		_, _ = d.Sync(), d.Close()
	}
}

// RemoveLeftovers removes its temporary files in dir that are older than age, which a
// killed process leaves behind.
func (o Owner) RemoveLeftovers(dir string, age time.Duration) {
	entries, _ := os.ReadDir(dir) // it is only tidying
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), tempPrefix+string(o)) || !strings.HasSuffix(entry.Name(), tempSuffix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) >= age {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
