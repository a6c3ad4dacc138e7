// Package watch prices the workbooks dropped into a folder.
package watch

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"deskpricer/internal/atomicfile"
	"deskpricer/internal/run"
)

// Config is how to watch a desk.
type Config struct {
	Desk    string
	Once    bool // stop when the inbox is empty
	Request run.Request
	Log     *slog.Logger
}

// Run prices each file once it has stopped changing, until ctx ends.
func Run(ctx context.Context, c Config) error {
	for _, dir := range []string{"inbox", "priced", "failed", "audit"} {
		if err := os.MkdirAll(filepath.Join(c.Desk, dir), 0o777); err != nil {
			return err
		}
	}
	seen := map[string]os.FileInfo{}
	for ctx.Err() == nil {
		entries, err := os.ReadDir(filepath.Join(c.Desk, "inbox"))
		if err != nil {
			return err
		}
		waiting := map[string]os.FileInfo{}
		for _, entry := range entries {
			info, err := entry.Info()
			if err != nil || !info.Mode().IsRegular() || run.IsLockFile(info.Name()) {
				continue
			}
			if before := seen[info.Name()]; before == nil || before.Size() != info.Size() || !before.ModTime().Equal(info.ModTime()) {
				waiting[info.Name()] = info
			} else if err := c.take(ctx, info.Name()); err != nil {
				return err
			}
		}
		if seen = waiting; c.Once && len(seen) == 0 {
			break
		}
		time.Sleep(250 * time.Millisecond)
	}
	return nil
}

func (c Config) take(ctx context.Context, name string) (err error) {
	path, req := filepath.Join(c.Desk, "inbox", name), c.Request
	if req.Book, err = run.Load(path); err != nil {
		return err
	}
	req.Time = time.Now()
	r, err := run.Read(req)
	if err != nil {
		c.Log.Warn("failed", "file", name, "reason", err)
		if err := atomicfile.Write(filepath.Join(c.Desk, "failed", name+".error.txt"), atomicfile.Bytes([]byte(err.Error()+"\n"))); err != nil {
			return err
		}
		return os.Rename(path, filepath.Join(c.Desk, "failed", name))
	}
	if err := r.Price(ctx); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(c.Desk, "priced", run.PricedName(name, r.Workbook.Extension())), r.Report().WriteWorkbook); err != nil {
		return err
	}
	c.Log.Info("priced", "file", name, "run_id", r.ID)
	return os.Rename(path, filepath.Join(c.Desk, "audit", r.ID+"-"+name))
}
