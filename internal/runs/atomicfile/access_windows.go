package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Access is who may use a file. Nil is whatever its folder gives to a new one.
type Access struct {
	owner, group *windows.SID
	acl          *windows.ACL // nil if the file has only what it inherits
	inherits     bool
	derived      bool // it is for an output, and not for the same file
}

// AccessOf returns the access of a file, or nil if there is no such file, or if its file
// system tells of none.
func AccessOf(path string) (*Access, error) {
	const parts = windows.OWNER_SECURITY_INFORMATION | windows.GROUP_SECURITY_INFORMATION | windows.DACL_SECURITY_INFORMATION
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, parts)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, windows.ERROR_NO_SECURITY_ON_OBJECT), isUnsupported(err):
		return nil, nil
	case err != nil:
		return nil, &fs.PathError{Op: "read the ACL of", Path: path, Err: err}
	case descriptor == nil:
		return nil, nil
	}
	a := &Access{}
	a.owner, _, _ = descriptor.Owner() // each is nil if it is absent
	a.group, _, _ = descriptor.Group()
	acl, _, _ := descriptor.DACL()
	if acl == nil {
		return a, nil
	}
	for i := range uint32(acl.AceCount) {
		var entry *windows.ACCESS_ALLOWED_ACE
		if err := windows.GetAce(acl, i, &entry); err != nil {
			return nil, &fs.PathError{Op: "read the ACL of", Path: path, Err: err}
		}
		if entry.Header.AceFlags&windows.INHERITED_ACE != 0 {
			a.inherits = true
		} else {
			a.acl = acl
		}
	}
	return a, nil
}

// ForOutput returns the access for something made from the book whose access is a, in place
// of a file whose access is replaced. A book with an ACL of its own passes that on.
func (a *Access) ForOutput(replaced *Access) *Access {
	if a == nil || a.acl == nil {
		return replaced
	}
	output := *a
	output.derived = true
	return &output
}

// create makes a file that has the ACL from its first moment, if the file system allows that.
func (a *Access) create(path string) (*os.File, error) {
	if a != nil && a.acl != nil {
		if handle, err := a.createWithACL(path); err == nil {
			return os.NewFile(uintptr(handle), path), nil
		}
	}
	return createNew(path, 0o666)
}

func (a *Access) createWithACL(path string) (windows.Handle, error) {
	name, nameErr := windows.UTF16PtrFromString(path)
	acl, aclErr := a.wantedACL()
	descriptor, err := windows.NewSecurityDescriptor()
	if err := errors.Join(nameErr, aclErr, err); err != nil {
		return 0, err
	}
	err = errors.Join(descriptor.SetDACL(acl, true, false), descriptor.SetControl(windows.SE_DACL_PROTECTED, windows.SE_DACL_PROTECTED))
	if err != nil {
		return 0, err
	}
	attributes := &windows.SecurityAttributes{SecurityDescriptor: descriptor}
	attributes.Length = uint32(unsafe.Sizeof(*attributes))
	const shared = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE // as os.OpenFile has it
	return windows.CreateFile(name, windows.GENERIC_WRITE, shared, attributes, windows.CREATE_NEW, windows.FILE_ATTRIBUTE_NORMAL, 0)
}

// grant gives f what create has not, and says what is not as it was.
func (a *Access) grant(f *os.File) error {
	if err := a.grantACL(f.Name()); err != nil {
		return fmt.Errorf("its ACL could not be set, so it has that of its folder: %w", err)
	}
	// Only an administrator may give a file away. It is not worth a word, as the ACL says who
	// may use it, and Excel's own save changes the owner too.
	set := func(part windows.SECURITY_INFORMATION, owner, group *windows.SID) {
		_ = windows.SetNamedSecurityInfo(f.Name(), windows.SE_FILE_OBJECT, part, owner, group, nil, nil)
	}
	if a.group != nil {
		set(windows.GROUP_SECURITY_INFORMATION, nil, a.group)
	}
	if a.owner != nil {
		set(windows.OWNER_SECURITY_INFORMATION, a.owner, nil)
	}
	return nil
}

func (a *Access) grantACL(path string) error {
	if a.acl == nil {
		return nil
	}
	if !a.inherits {
		got, err := AccessOf(path)
		if err == nil && got != nil && got.acl != nil && !got.inherits {
			return nil
		}
	}
	acl, err := a.wantedACL()
	if err != nil {
		return err
	}
	parts := windows.SECURITY_INFORMATION(windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION)
	if a.inherits {
		parts = windows.DACL_SECURITY_INFORMATION | windows.UNPROTECTED_DACL_SECURITY_INFORMATION
	}
	return windows.SetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, parts, nil, nil, acl, nil)
}

// wantedACL adds this process's user to that of an output: we may have had the right only to
// read the book, and must write and rename what we make.
func (a *Access) wantedACL() (*windows.ACL, error) {
	if !a.derived {
		return a.acl, nil
	}
	us, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	return windows.ACLFromEntries([]windows.EXPLICIT_ACCESS{{
		AccessPermissions: windows.FILE_GENERIC_READ | windows.FILE_GENERIC_WRITE | windows.DELETE,
		AccessMode:        windows.GRANT_ACCESS,
		Trustee:           windows.TRUSTEE{TrusteeForm: windows.TRUSTEE_IS_SID, TrusteeValue: windows.TrusteeValueFromSID(us.User.Sid)},
	}}, a.acl)
}
