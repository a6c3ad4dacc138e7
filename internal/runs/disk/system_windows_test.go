package disk

import (
	"io/fs"
	"syscall"
	"testing"
	"testing/fstest"
)

func TestAJunctionIsNotOrdinary(t *testing.T) {
	attributes := &syscall.Win32FileAttributeData{FileAttributes: syscall.FILE_ATTRIBUTE_DIRECTORY | syscall.FILE_ATTRIBUTE_REPARSE_POINT}
	info, err := fs.Stat(fstest.MapFS{"a": {Mode: fs.ModeIrregular, Sys: attributes}}, "a")
	if err != nil || IsOrdinary(info) {
		t.Error(info, err)
	}
}
