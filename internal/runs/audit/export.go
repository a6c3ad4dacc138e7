package audit

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"deskpricer/internal/runs/atomicfile"
)

// An Exported is a file that Export has written.
type Exported struct {
	Role   string `json:"role"`
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Export copies a run's files into a folder, under their own names. It overwrites nothing.
func (t Trail) Export(r *Record, folder string) (exported []Exported, err error) {
	for _, f := range r.Files() {
		path := filepath.Join(folder, filepath.Base(f.Name))
		if slices.ContainsFunc(exported, func(e Exported) bool { return e.Path == path }) { // as after --in-place
			path = filepath.Join(folder, f.Role+"-"+filepath.Base(f.Name))
		}
		if _, err := os.Lstat(path); err == nil {
			return exported, fmt.Errorf("%s exists; export to another folder", path)
		}
		if err := atomicfile.Write(path, func(w io.Writer) error { return t.Copy(w, f.File) }); err != nil {
			return exported, err
		}
		exported = append(exported, Exported{f.Role, path, f.SHA256})
	}
	return exported, nil
}
