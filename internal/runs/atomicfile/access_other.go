//go:build !windows

package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// Access is who may use a file. Nil is whatever its folder gives to a new one.
type Access struct {
	mode         fs.FileMode
	owner, group int
	attributes   map[string][]byte // the extended ones, which hold the ACL
	derived      bool              // it is for an output, and not for the same file
}

const (
	ownerReadWrite = 0o600
	groupBits      = 0o070
	otherBits      = 0o007
	otherRead      = 0o004
	executeBits    = 0o111
)

// AccessOf returns the access of a file, or nil if there is no such file.
func AccessOf(path string) (*Access, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	a := basicAccess(info)
	a.attributes, err = readAttributes(path)
	return a, err
}

func basicAccess(info fs.FileInfo) *Access {
	stat := info.Sys().(*syscall.Stat_t)
	return &Access{mode: info.Mode().Perm(), owner: int(stat.Uid), group: int(stat.Gid)}
}

// ForOutput returns the access for something made from the book whose access is a, in place
// of a file whose access is replaced. A book that not everyone may read passes its own on.
func (a *Access) ForOutput(replaced *Access) *Access {
	if a == nil || a.mode&otherRead != 0 {
		return replaced
	}
	mode := a.mode &^ executeBits
	if replaced != nil {
		mode &= replaced.mode
	}
	return &Access{mode: mode | ownerReadWrite, owner: a.owner, group: a.group, attributes: aclOf(a.attributes), derived: true}
}

// create makes a file that nobody else can open before it has been granted its access.
func (a *Access) create(path string) (*os.File, error) {
	if a == nil {
		return createNew(path, 0o666)
	}
	return createNew(path, ownerReadWrite)
}

// grant gives f this access, or less where it cannot, and then says what is not as it was.
// It judges by the result, since a share may refuse each call and yet treat all files alike.
func (a *Access) grant(f *os.File) error {
	if f.Chown(a.owner, a.group) != nil { // only root may give a file away
		_ = f.Chown(-1, a.group)
	}
	aclErr := writeAttributes(f, a.attributes)
	info, err := f.Stat()
	if err != nil {
		return err
	}
	got, mode := basicAccess(info), a.mode
	if got.group != a.group || aclErr != nil { // the group's rights would go to the wrong people
		mode &^= groupBits &^ ((mode & otherBits) << 3)
	}
	_ = f.Chmod(mode)
	if info, err = f.Stat(); err != nil {
		return err
	}
	switch now := info.Mode().Perm(); {
	case now&^a.mode&(groupBits|otherBits)&^executeBits != 0:
		return fmt.Errorf("more people can use it than should, as this file system gives it the mode %v", now)
	case aclErr != nil:
		return fmt.Errorf("its ACL could not be set, so fewer people can use it: %w", aclErr)
	case got.group != a.group && mode != a.mode:
		return fmt.Errorf("it could not be given to group %d, whose members lose their rights to it", a.group)
	case got.owner != a.owner && !a.derived:
		return fmt.Errorf("it is now yours, as only root could give it back to user %d", a.owner)
	}
	return nil
}
