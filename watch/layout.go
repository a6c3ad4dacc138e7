package watch

import (
	"cmp"
	"os"
	"path/filepath"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
)

// What a desk holds. People make these by hand too, so they are matched in any case.
const (
	inboxFolder    = "inbox"
	booksFolder    = "books"
	pricedFolder   = "priced"
	failedFolder   = "failed"
	marketFolder   = "market"
	auditFolder    = "audit"
	marketWorkbook = "market.xlsx"
	stateFolder    = ".deskpricer" // the lock and the journal
)

// A layout is the desk's folder as last read. It is never changed, so drops can share it.
type layout struct {
	listing  disk.Listing
	spelling map[string]string // of each of our folders that is there
}

// readLayout finds how the desk spells our folders.
func (d *desk) readLayout() error {
	if err := os.MkdirAll(d.path(stateFolder), 0o777); err != nil {
		return err
	}
	listing, err := disk.List(d.path())
	if err != nil {
		return err
	}
	folders := []string{inboxFolder, booksFolder, pricedFolder, failedFolder, marketFolder}
	if d.Audit == "" {
		folders = append(folders, auditFolder)
	}
	l := &layout{listing: listing, spelling: map[string]string{}}
	for _, folder := range folders {
		if l.spelling[folder], err = listing.Folder(folder); err != nil {
			return err
		}
	}
	d.layout.Store(l)
	return nil
}

// path joins parts to the desk's folder. The first is spelled as the desk has it.
func (d *desk) path(parts ...string) string {
	path := []string{cmp.Or(d.Desk, ".")}
	path = append(path, parts...)
	if l := d.layout.Load(); l != nil && len(parts) > 0 {
		path[1] = cmp.Or(l.spelling[parts[0]], parts[0])
	}
	return filepath.Join(path...)
}

func folderOf(source audit.Source) string {
	if source == audit.FromBooks {
		return booksFolder
	}
	return inboxFolder
}
