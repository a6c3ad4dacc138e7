package xlsx

import (
	"bytes"
	"errors"
	"strings"

	"deskpricer/internal/formats/xlsx/crypt"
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
	errLabelled      = errors.New("a sensitivity label (rights management) encrypts the workbook, and no password opens that; " +
		"in Excel, save a copy under a label that does not encrypt")
)

const zipMagic = "PK\x03\x04"

// IsContainer reports whether data begins like a workbook of any kind.
func IsContainer(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMagic)) || bytes.HasPrefix(data, []byte(crypt.Magic))
}

// IsEncrypted reports whether data is a workbook under a password or a sensitivity label.
func IsEncrypted(data []byte) bool {
	return bytes.HasPrefix(data, []byte(crypt.Magic)) && crypt.HasStream(data, "EncryptedPackage")
}

func sniff(data []byte) error {
	switch {
	case len(data) == 0:
		return errEmpty
	case beginsLike(data, zipMagic):
		return nil
	case !beginsLike(data, crypt.Magic):
		return errNotWorkbook
	case crypt.HasStream(data, "DRMEncrypted"):
		return errLabelled
	case crypt.CutShort(data) && !crypt.HasStream(data, "Workbook"):
		return errTruncated
	case IsEncrypted(data):
		return errEncrypted
	}
	return errLegacy
}

// beginsLike reports whether data begins with magic, or ends inside it.
func beginsLike(data []byte, magic string) bool {
	return strings.HasPrefix(magic, string(data[:min(len(data), len(magic))]))
}

// builtInPassword is what Excel encrypts with when a workbook is protected but has no
// password to open. Excel tries it before it asks for one.
const builtInPassword = "VelvetSweatshop"

// Decrypt returns the workbook inside an encrypted one, and the lock to put on its output.
// That is nil if the built-in password opens the file, as it keeps nothing secret.
func Decrypt(data []byte, password string) ([]byte, *crypt.Lock, error) {
	if plain, lock := crypt.Open(data, password); plain != nil {
		return plain, lock, nil
	}
	if plain, _ := crypt.Open(data, builtInPassword); plain != nil {
		return plain, nil, nil
	}
	err := sniff(data)
	if errors.Is(err, errEncrypted) && password != "" {
		err = errWrongPassword
	}
	return nil, nil, err
}

// MayBeUnfinished reports whether data looks like the start of a workbook, or like
// the room that has been set aside for one.
func MayBeUnfinished(data []byte) bool {
	if len(data) == 0 || bytes.HasPrefix(data, make([]byte, 8)) {
		return true
	}
	if beginsLike(data, crypt.Magic) {
		return crypt.CutShort(data)
	}
	_, err := openArchive(data)
	return errors.Is(err, errTruncated)
}
