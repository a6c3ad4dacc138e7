// Package crypt opens and makes encrypted workbooks ([MS-OFFCRYPTO]), which are compound
// files ([MS-CFB]) around the encrypted zip.
//
// excelize decrypts. It encrypts only in the old "standard" way, with AES-128 in ECB mode and
// no check of integrity, so this package writes the "agile" kind that Excel uses itself.
package crypt

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"strconv"

	"github.com/richardlehane/mscfb"
	"github.com/xuri/excelize/v2"
)

// Magic begins every compound file.
const Magic = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

const (
	infoStream    = "EncryptionInfo"
	packageStream = "EncryptedPackage"
)

// A Lock is what it takes to encrypt a workbook at least as strongly as it came.
type Lock struct {
	// HadCertificate says that a certificate opened the file too. Seal cannot keep that.
	HadCertificate bool

	password string
	spins    int // rounds of hashing the password
}

// HasStream looks for a name, or its beginning, in the directory of a compound file.
func HasStream(data []byte, name string) bool { return bytes.Contains(data, wide(name)) }

var (
	spinCount   = regexp.MustCompile(`spinCount="(\d+)"`)
	certificate = regexp.MustCompile(`X509Certificate=`)
)

// Open returns the zip inside an encrypted workbook, or nil if the password does not open it.
func Open(data []byte, password string) (plain []byte, lock *Lock) {
	defer func() { // the libraries index into the file without checking it
		if recover() != nil {
			plain, lock = nil, nil
		}
	}()
	if password == "" {
		return nil, nil
	}
	plain, err := excelize.Decrypt(data, &excelize.Options{Password: password})
	if err != nil || !bytes.HasPrefix(plain, []byte("PK\x03\x04")) {
		return nil, nil
	}
	streams, _ := readStreams(data) // a damaged stream that decrypting did not need is no matter
	lock = &Lock{password: password, spins: excelSpins, HadCertificate: certificate.Match(streams[infoStream])}
	if found := spinCount.FindSubmatch(streams[infoStream]); found != nil {
		spins, _ := strconv.Atoi(string(found[1])) // excelize has checked it
		lock.spins = max(lock.spins, spins)
	}
	return plain, lock
}

// readStreams returns the streams of a compound file by name, and whether all are there in full.
func readStreams(data []byte) (streams map[string][]byte, whole bool) {
	defer func() { whole = recover() == nil && whole }()
	file, err := mscfb.New(bytes.NewReader(data))
	if err != nil {
		return nil, false
	}
	streams = map[string][]byte{}
	room := int64(len(data))
	for _, entry := range file.File {
		if entry.FileInfo().IsDir() {
			continue
		}
		room -= entry.Size
		if entry.Size < 0 || room < 0 {
			return streams, false
		}
		content := make([]byte, entry.Size)
		if _, err := io.ReadFull(entry, content); err != nil {
			return streams, false
		}
		streams[entry.Name] = content
	}
	return streams, len(streams) > 0
}

// CutShort reports whether a compound file lacks its end, or still has zeros there, as
// when room was set aside for a copy.
func CutShort(data []byte) bool {
	if len(data) < sectorSize {
		return true
	}
	shift := binary.LittleEndian.Uint16(data[sectorShiftAt:])
	if shift != 9 && shift != 12 { // not a compound file after all
		return false
	}
	streams, whole := readStreams(data)
	if !whole || len(data)%sectorSize != 0 || hasBlankTable(data, 1<<shift) {
		return true
	}
	sealed, encrypted := streams[packageStream]
	if !encrypted {
		return streams[infoStream] != nil
	}
	if HasStream(data, "DRMEncrypted") { // which has no EncryptionInfo
		return false
	}
	return len(sealed) <= sizePrefix || endsBlank(streams[infoStream]) || endsBlank(withoutPadding(sealed))
}

// withoutPadding cuts an encrypted package to the size that it begins with.
func withoutPadding(sealed []byte) []byte {
	return sealed[:sizePrefix+min(binary.LittleEndian.Uint64(sealed), uint64(len(sealed)-sizePrefix))]
}

// endsBlank reports whether data ends in zeros, as neither cipher text nor a table of sectors does.
func endsBlank(data []byte) bool { return len(data) < 8 || bytes.HasSuffix(data, make([]byte, 8)) }

// hasBlankTable looks at the sectors of the allocation table that the header lists.
func hasBlankTable(data []byte, size int64) bool {
	for at := headerTablesAt; at < sectorSize; at += 4 {
		sector := binary.LittleEndian.Uint32(data[at:])
		end := (int64(sector) + 2) * size
		if sector < listSector && (end > int64(len(data)) || endsBlank(data[:end])) {
			return true
		}
	}
	return false
}
