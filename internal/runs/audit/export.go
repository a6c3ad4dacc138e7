package audit

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"deskpricer/internal/runs/atomicfile"
)

// An Exported is a file that Export has written.
type Exported struct {
	Role   string `json:"role"`
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Export copies a run's files into a folder, under their own names. It overwrites nothing.
// The trail does not say who could read the originals, so the copies are for their owner alone.
func (t Trail) Export(r *Record, folder string) (exported []Exported, err error) {
	files := r.Files()
	names := exportNames(files)
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
			return nil, fmt.Errorf("%s exists; export to another folder", filepath.Join(folder, name))
		}
	}
	access, err := ownerOnly(folder)
	if err != nil {
		return nil, err
	}
	for i, f := range files {
		path := filepath.Join(folder, names[i])
		if err := t.exportFile(f.File, path, access); err != nil {
			return exported, err
		}
		exported = append(exported, Exported{Role: f.Role, Path: path, SHA256: f.SHA256})
	}
	return exported, nil
}

func (t Trail) exportFile(f File, path string, access *atomicfile.Access) error {
	p, err := atomicfile.Anyone.Prepare(filepath.Dir(path), access, func(w io.Writer) error { return t.Copy(w, f) })
	if err != nil {
		return err
	}
	defer p.Discard()
	return p.Commit(path)
}

// ownerOnly returns the access that a new private file has in the folder.
func ownerOnly(folder string) (*atomicfile.Access, error) {
	sample, err := os.CreateTemp(folder, ".deskpricer-*.tmp")
	if err != nil {
		return nil, err
	}
	closeErr := sample.Close()
	access, err := atomicfile.AccessOf(sample.Name())
	return access, errors.Join(closeErr, err, os.Remove(sample.Name()))
}

// exportNames puts its role before a name that is taken, as after --in-place or by another
// market file. Case is ignored, as the folder may ignore it.
func exportNames(files []RoleFile) []string {
	var names []string
	taken := map[string]bool{}
	for _, f := range files {
		name := filepath.Base(f.Name)
		for taken[strings.ToLower(name)] {
			name = f.Role + "-" + name
		}
		taken[strings.ToLower(name)] = true
		names = append(names, name)
	}
	return names
}
