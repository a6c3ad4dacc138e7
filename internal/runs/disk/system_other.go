//go:build !windows

package disk

import (
	"errors"
	"io/fs"
	"syscall"
)

// isHeld knows the errors by which a mounted Windows share reports a sharing violation.
func isHeld(err error) bool { return errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.ETXTBSY) }

func isJunction(fs.FileInfo) bool { return false }
