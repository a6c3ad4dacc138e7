// Package disk answers the questions about files on which Linux, Windows and shares differ.
package disk

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// A Listing is what a folder holds.
type Listing []fs.DirEntry

// List reads a folder.
func List(dir string) (Listing, error) { return os.ReadDir(dir) }

// File returns the listing's own spelling of a name, in whatever case, or "" if it lacks the
// name. Two spellings are an error, as to pick one would be to ignore the other in silence.
func (l Listing) File(name string) (string, error) {
	return l.find(name, func(fs.DirEntry) bool { return true })
}

// Folder is File for a folder, or a link to one.
func (l Listing) Folder(name string) (string, error) {
	return l.find(name, func(e fs.DirEntry) bool { return !e.Type().IsRegular() })
}

func (l Listing) find(name string, counts func(fs.DirEntry) bool) (string, error) {
	found := ""
	for _, entry := range l {
		if !strings.EqualFold(entry.Name(), name) || !counts(entry) {
			continue
		}
		if found != "" {
			return "", fmt.Errorf("there are both %s and %s, which differ only in case; keep one of the two", found, entry.Name())
		}
		found = entry.Name()
	}
	return found, nil
}
