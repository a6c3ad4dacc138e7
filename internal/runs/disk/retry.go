package disk

import (
	"errors"
	"io/fs"
	"os"
	"time"
)

// A virus scanner or an indexer opens a file just after it is written, and on Windows and
// its shares nothing can rename or remove the file meanwhile.
const (
	patience     = 5 * time.Second
	firstPause   = 2 * time.Millisecond
	longestPause = 200 * time.Millisecond
)

// Retry calls do again while it fails because another program holds a file, for some seconds.
func Retry(do func() error) error {
	start := time.Now()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		err := do()
		if !isHeld(err) || time.Since(start) > patience {
			return err
		}
		time.Sleep(pause)
	}
}

// Rename is os.Rename, with Retry.
func Rename(from, to string) error {
	return Retry(func() error { return os.Rename(from, to) })
}

// Remove removes a file if it is there, with Retry.
func Remove(path string) error {
	err := Retry(func() error { return os.Remove(path) })
	if errors.Is(err, fs.ErrNotExist) {
		_, err = Find(path)
	}
	return err
}
