package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Why a file cannot be opened.
var (
	errTruncated     = errors.New("the workbook is cut short or damaged; copy or save it again")
	errEmpty         = errors.New("the file is empty; save the workbook again")
	errNotWorkbook   = errors.New("this is not an Excel workbook; save the trades as .xlsx or .csv")
	errLegacy        = errors.New("this is an old-style .xls workbook; save it as .xlsx in Excel")
	errBinary        = errors.New("this is a binary .xlsb workbook; save it as .xlsx or .xlsm in Excel")
	errOpenDocument  = errors.New("this is an OpenDocument .ods file; save it as .xlsx")
	errEncrypted     = errors.New("the workbook is encrypted; set DESKPRICER_PASSWORD to its password, or save it without one")
	errWrongPassword = errors.New("the workbook is encrypted, and DESKPRICER_PASSWORD does not open it; correct the password")
)

const (
	zipMagic      = "PK\x03\x04"
	compoundMagic = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
)

// IsContainer reports whether data begins like a workbook of any kind.
func IsContainer(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMagic)) || bytes.HasPrefix(data, []byte(compoundMagic))
}

// IsEncrypted reports whether data is a workbook under a password.
func IsEncrypted(data []byte) bool {
	return bytes.HasPrefix(data, []byte(compoundMagic)) && hasStream(data, "EncryptedPackage")
}

// hasStream looks for a name, in UTF-16, in the directory of a compound file.
func hasStream(data []byte, name string) bool {
	return bytes.Contains(data, []byte(strings.Join(strings.Split(name, ""), "\x00")))
}

func sniff(data []byte) error {
	switch {
	case len(data) == 0:
		return errEmpty
	case IsEncrypted(data):
		return errEncrypted
	case bytes.HasPrefix(data, []byte(compoundMagic)):
		return errLegacy
	case bytes.HasPrefix([]byte(zipMagic), data[:min(len(data), len(zipMagic))]):
		return nil
	}
	return errNotWorkbook
}

// Decrypt returns the workbook inside an encrypted one.
func Decrypt(data []byte, password string) (plain []byte, err error) {
	if password == "" {
		return nil, errEncrypted
	}
	defer func() { // excelize indexes into the file without checking it
		if recover() != nil {
			plain, err = nil, errTruncated
		}
	}()
	plain, err = excelize.Decrypt(data, &excelize.Options{Password: password})
	if err != nil || !bytes.HasPrefix(plain, []byte(zipMagic)) {
		return nil, errWrongPassword
	}
	return plain, nil
}

// Encrypt puts a workbook under a password.
func Encrypt(plain []byte, password string) ([]byte, error) {
	data, err := excelize.Encrypt(plain, &excelize.Options{Password: password})
	if err != nil {
		return nil, fmt.Errorf("encrypting the output: %w", err)
	}
	return data, nil
}

// MayBeUnfinished reports whether data looks like the start of a workbook, or like
// the room that has been set aside for one.
func MayBeUnfinished(data []byte) bool {
	if len(data) == 0 || bytes.HasPrefix(data, make([]byte, 8)) {
		return true
	}
	_, err := openArchive(data)
	return errors.Is(err, errTruncated)
}
