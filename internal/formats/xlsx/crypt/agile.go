package crypt

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha512"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"
	"unicode/utf16"
)

// The settings are those of Excel 2013 and later: AES-256 in CBC mode, and SHA-512.
const (
	excelSpins  = 100_000
	keySize     = 32
	saltSize    = 16
	segmentSize = 4096
	sizePrefix  = 8 // the package begins with its plain size
)

// Each use of a key has its own block key ([MS-OFFCRYPTO] 2.3.4.13 and 2.3.4.14).
const (
	forVerifier     = "\xfe\xa7\xd2\x76\x3b\x4b\x9e\x79"
	forVerifierHash = "\xd7\xaa\x0f\x6d\x30\x61\x34\x4e"
	forPackageKey   = "\x14\x6e\x0b\xe7\xab\xac\xd0\xd6"
	forHMACKey      = "\x5f\xb2\xad\x01\x0c\xb9\xe1\xf6"
	forHMACValue    = "\xa0\x67\x7f\x02\xb2\x2c\x84\x33"
)

const (
	agileVersion = "\x04\x00\x04\x00\x40\x00\x00\x00"
	schemas      = "http://schemas.microsoft.com/office/2006/"
	settings     = `saltSize="16" blockSize="16" keyBits="256" hashSize="64" ` +
		`cipherAlgorithm="AES" cipherChaining="ChainingModeCBC" hashAlgorithm="SHA512"`
	infoXML = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\r\n" +
		`<encryption xmlns="` + schemas + `encryption" xmlns:p="` + schemas + `keyEncryptor/password">` +
		`<keyData ` + settings + ` saltValue="%s"/><dataIntegrity encryptedHmacKey="%s" encryptedHmacValue="%s"/>` +
		`<keyEncryptors><keyEncryptor uri="` + schemas + `keyEncryptor/password">%s</keyEncryptor></keyEncryptors></encryption>`
	keyXML = `<p:encryptedKey spinCount="%d" ` + settings +
		` saltValue="%s" encryptedVerifierHashInput="%s" encryptedVerifierHashValue="%s" encryptedKeyValue="%s"/>`
)

// Seal encrypts a workbook, under new keys and salts.
func (l *Lock) Seal(plain []byte) []byte {
	key, salt := random(keySize), random(saltSize)
	sealed := binary.LittleEndian.AppendUint64(make([]byte, 0, sizePrefix+len(plain)+aes.BlockSize), uint64(len(plain)))
	var index uint32
	for segment := range slices.Chunk(plain, segmentSize) {
		sealed = append(sealed, encrypt(key, hash(salt, words(index)), segment)...)
		index++
	}
	macKey := random(sha512.Size)
	mac := hmac.New(sha512.New, macKey)
	mac.Write(sealed)
	info := fmt.Appendf([]byte(agileVersion), infoXML, text(salt),
		text(encrypt(key, hash(salt, []byte(forHMACKey)), macKey)),
		text(encrypt(key, hash(salt, []byte(forHMACValue)), mac.Sum(nil))), l.wrap(key))
	return compoundFile(dataSpaces(), stream(infoStream, info), stream(packageStream, sealed))
}

// wrap puts the package's key under the password, with the means to verify that.
func (l *Lock) wrap(key []byte) string {
	salt, verifier := random(saltSize), random(saltSize)
	stretched := hash(salt, wide(l.password))
	for i := range l.spins {
		stretched = hash(words(uint32(i)), stretched)
	}
	under := func(use string, secret []byte) string {
		return text(encrypt(hash(stretched, []byte(use))[:keySize], salt, secret))
	}
	return fmt.Sprintf(keyXML, l.spins, text(salt),
		under(forVerifier, verifier), under(forVerifierHash, hash(verifier)), under(forPackageKey, key))
}

// dataSpaces tells Excel that the package is encrypted by a password ([MS-OFFCRYPTO] 2.1 and 2.3.4).
func dataSpaces() *entry {
	const space, transform = "StrongEncryptionDataSpace", "StrongEncryptionTransform"
	versions := words(1, 1, 1) // 1.0 to read, to update and to write
	mapping := slices.Concat(words(1, 0), counted(packageStream), counted(space))
	id := slices.Concat(words(1), counted("{FF9A3F03-56EF-4613-BDD5-5A41C1D07246}"))
	primary := slices.Concat(words(uint32(4+len(id))), id, counted("Microsoft.Container.EncryptionTransform"), versions, words(0, 0, 0, 4))
	return storage("\x06DataSpaces",
		stream("Version", slices.Concat(counted("Microsoft.Container.DataSpaces"), versions)),
		stream("DataSpaceMap", slices.Concat(words(8, 1, uint32(4+len(mapping))), mapping)),
		storage("DataSpaceInfo", stream(space, slices.Concat(words(8, 1), counted(transform)))),
		storage("TransformInfo", storage(transform, stream("\x06Primary", primary))),
	)
}

func encrypt(key, iv, plain []byte) []byte {
	block, _ := aes.NewCipher(key) // the size of the key is valid
	out := padded(slices.Clone(plain), aes.BlockSize)
	cipher.NewCBCEncrypter(block, iv[:aes.BlockSize]).CryptBlocks(out, out)
	return out
}

func hash(parts ...[]byte) []byte {
	sum := sha512.Sum512(slices.Concat(parts...))
	return sum[:]
}

func random(size int) []byte {
	data := make([]byte, size)
	rand.Read(data)
	return data
}

func text(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

// wide returns s in UTF-16.
func wide(s string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(s)) {
		data = binary.LittleEndian.AppendUint16(data, unit)
	}
	return data
}

// counted returns s in UTF-16, after its size and padded to whole words.
func counted(s string) []byte { return padded(append(words(uint32(len(wide(s)))), wide(s)...), 4) }

func words(values ...uint32) (data []byte) {
	for _, v := range values {
		data = binary.LittleEndian.AppendUint32(data, v)
	}
	return data
}

func padded(data []byte, unit int) []byte {
	return append(data, make([]byte, (unit-len(data)%unit)%unit)...)
}
