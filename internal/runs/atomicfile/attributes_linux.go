package atomicfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

const posixACL = "system.posix_acl_access"

// aclNames are the attributes in which Linux, NFS and Samba keep an ACL.
var aclNames = []string{posixACL, "system.nfs4_acl", "security.NTACL"}

// contentNames are those that vouch for the old content, and so must not pass to the new.
var contentNames = []string{"security.capability", "security.ima", "security.evm"}

// largestAttribute is the kernel's limit on a value, and on the list of names.
const largestAttribute = 64 << 10

func readAttributes(path string) (map[string][]byte, error) {
	buffer := make([]byte, largestAttribute)
	n, err := unix.Listxattr(path, buffer)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.EINVAL) || errors.Is(err, fs.ErrPermission) {
		return nil, nil
	} else if err != nil {
		return nil, &fs.PathError{Op: "list the attributes of", Path: path, Err: err}
	}
	attributes := map[string][]byte{}
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if name == "" || slices.Contains(contentNames, name) {
			continue
		}
		if n, err := unix.Getxattr(path, name, buffer); err == nil {
			attributes[name] = slices.Clone(buffer[:n])
		} else if name == posixACL && !errors.Is(err, unix.ENODATA) {
			return nil, &fs.PathError{Op: "read the ACL of", Path: path, Err: err}
		}
	}
	return attributes, nil
}

func aclOf(attributes map[string][]byte) map[string][]byte {
	acl := maps.Clone(attributes)
	maps.DeleteFunc(acl, func(name string, _ []byte) bool { return !slices.Contains(aclNames, name) })
	return acl
}

// writeAttributes sets what it may. Only the POSIX ACL gives an error, as without it the
// group's bits of the mode would mean something else.
func writeAttributes(f *os.File, attributes map[string][]byte) (aclErr error) {
	fd := int(f.Fd())
	_ = unix.Fremovexattr(fd, posixACL) // the folder's default, if it has one
	for name, value := range attributes {
		if err := unix.Fsetxattr(fd, name, value, 0); name == posixACL {
			aclErr = err
		}
	}
	return aclErr
}
