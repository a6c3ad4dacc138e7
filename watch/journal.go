package watch

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
)

// An entry is the journal's note of a drop that has begun. It ties the file to one run
// id, so that after a crash the ledger can say whether the drop is on record.
type entry struct {
	Source  string    `json:"source"`
	Name    []byte    `json:"name"` // as bytes, since it need not be UTF-8
	RunID   string    `json:"run_id"`
	SHA256  string    `json:"sha256"`
	ModTime time.Time `json:"modified"`
	Crashes int       `json:"crashes"`
}

const (
	entrySuffix = ".json"
	// A busy file exists while the book itself is being worked on, which is when it
	// could bring the process down.
	busySuffix = ".busy"
	// An original leaves the inbox by taking a hidden name with this prefix.
	retiredPrefix = ".deskpricer-done-"
)

func (d *desk) note(p *drop) error {
	text, err := json.Marshal(entry{
		Source: string(p.Source), Name: []byte(p.Name), RunID: p.RunID, SHA256: p.hash, ModTime: p.modTime, Crashes: p.Crashes,
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(d.path(stateFolder, p.RunID+entrySuffix), atomicfile.Bytes(text))
}

// forget removes a drop from the journal.
func (d *desk) forget(p *drop) error {
	if p.RunID == "" {
		return nil
	}
	if err := disk.Remove(d.path(stateFolder, p.RunID+entrySuffix)); err != nil {
		return err
	}
	if err := atomicfile.SyncDir(d.path(stateFolder)); err != nil {
		return err
	}
	p.RunID, p.Crashes = "", 0
	return nil
}

// recover takes up the drops that the last process left, and clears away its litter.
func (d *desk) recover() error {
	entries, err := os.ReadDir(d.path(stateFolder))
	if err != nil {
		return err
	}
	unfinished := map[string]bool{}
	for _, file := range entries {
		if filepath.Ext(file.Name()) != entrySuffix {
			continue
		}
		p, err := d.recoverDrop(file.Name())
		if err != nil {
			return fmt.Errorf("the journal entry %s: %w", d.path(stateFolder, file.Name()), err)
		}
		d.drops[p.key] = p
		unfinished[p.RunID] = true
	}
	inbox, _ := os.ReadDir(d.path(inboxFolder)) // the scan reports an unreadable one
	for _, file := range inbox {
		if id, ok := strings.CutPrefix(file.Name(), retiredPrefix); ok && !unfinished[id] {
			if _, err := d.trail.Find(id); err == nil { // else it may be the only copy
				_ = os.Remove(d.path(inboxFolder, file.Name()))
			}
		}
	}
	atomicfile.Anyone.RemoveLeftovers(d.path(stateFolder), 0)
	uploader.RemoveLeftovers(d.path(inboxFolder), 0)
	watcher.RemoveLeftovers(d.path(pricedFolder), 0)
	watcher.RemoveLeftovers(d.path(failedFolder), 0)
	d.trail.Tidy()
	return nil
}

func (d *desk) recoverDrop(file string) (*drop, error) {
	var e entry
	err := disk.Retry(func() error {
		text, err := os.ReadFile(d.path(stateFolder, file))
		if err != nil {
			return err
		}
		return json.Unmarshal(text, &e)
	})
	if err != nil {
		return nil, err
	}
	p := &drop{
		key:   key{Source: audit.Source(e.Source), Name: string(e.Name)},
		RunID: e.RunID, Crashes: e.Crashes, hash: e.SHA256, modTime: e.ModTime,
	}
	if wasBusy := os.Remove(d.path(stateFolder, p.RunID+busySuffix)) == nil; !wasBusy {
		return p, nil
	}
	p.Crashes++
	d.Log.Warn("it was being priced when the watcher died", "file", p.Name, "times", p.Crashes)
	return p, d.note(p)
}
