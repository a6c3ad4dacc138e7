// Package atomicfile writes files that appear whole or not at all, and that no more people
// can read than should.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"deskpricer/internal/runs/disk"
)

const tempPrefix, tempSuffix = ".deskpricer-", ".tmp"

// A Pending file is written and synced, but not yet under its name.
type Pending struct {
	// Shortfall is what the file could not be given of the Access that was asked for. It is
	// for the user to know, and does not stop the file from being committed.
	Shortfall error

	temp   string
	access *Access
}

// An Owner marks its temporary files, so that it can clear them away and spare others'.
type Owner string

// Anyone makes no mark, and takes every temporary file for its own.
const Anyone Owner = ""

// Prepare writes a temporary file in dir, which has its access before it has any content.
// The caller must Commit or Discard it.
func (o Owner) Prepare(dir string, access *Access, fill func(io.Writer) error) (*Pending, error) {
	p := &Pending{temp: filepath.Join(dir, tempPrefix+string(o)+rand.Text()+tempSuffix), access: access}
	f, err := access.create(p.temp)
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
	if access != nil {
		p.Shortfall = access.grant(f)
	}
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

func createNew(path string, mode os.FileMode) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// Path is where the file is until it is committed.
func (p *Pending) Path() string { return p.temp }

// ErrNotSynced marks the error of a change to a folder that has been made, but may not last.
var ErrNotSynced = errors.New("its folder could not be synced, so it may not last through a power cut")

// Commit gives the file its name, in one step. It waits a while for a program that holds
// either name.
func (p *Pending) Commit(path string) error {
	if err := disk.Rename(p.temp, path); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
}

// Replace is Commit for a user's document, which on Windows has more to keep than its Access.
// It calls check before each try, as whoever held the file may have changed it.
func (p *Pending) Replace(path string, check func() error) error {
	err := disk.Retry(func() error {
		if err := check(); err != nil {
			return err
		}
		return p.replace(path)
	})
	if err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
}

// Discard removes the file, unless it has been committed.
func (p *Pending) Discard() { _ = disk.Remove(p.temp) }

// Write writes a file under a temporary name, syncs it and renames it. A file that it
// replaces passes on its Access, as far as it can.
func Write(path string, fill func(io.Writer) error) error {
	access, err := AccessOf(path)
	if err != nil {
		return err
	}
	p, err := Anyone.Prepare(filepath.Dir(path), access, fill)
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

// SyncDir makes a rename last through a power cut. A file system that has no way to is no
// error; one that tries and fails is ErrNotSynced.
func SyncDir(dir string) error {
	if err := syncDir(dir); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSynced, err)
	}
	return nil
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
