package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/klauspost/compress/zip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"deskpricer/internal/formats/xmlscan"
)

// Limits on a workbook file.
const (
	MaxFileBytes     = 1 << 30
	maxUnzippedBytes = 4 << 30
	maxParts         = 100_000
	maxDocumentBytes = 64 << 20 // for a part that is held whole
	maxRatio         = 200      // of compression, in a part larger than that
)

const contentTypesPart = "[Content_Types].xml"

// An archive is the zip file under a workbook.
type archive struct {
	files  []*zip.File
	byName map[string]*zip.File
}

// partKey is how Excel compares part names.
func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func openArchive(data []byte) (archive, error) {
	if err := sniff(data); err != nil {
		return archive{}, err
	}
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is ever extracted
		return archive{}, errTruncated
	}
	if len(r.File) > maxParts {
		return archive{}, fmt.Errorf("the workbook has more parts than the limit of %d", maxParts)
	}
	a := archive{files: r.File, byName: make(map[string]*zip.File, len(r.File))}
	var unzipped, zipped uint64
	for _, f := range r.File {
		size := min(f.UncompressedSize64, 2*maxUnzippedBytes)
		if unzipped += size; unzipped > maxUnzippedBytes {
			return archive{}, fmt.Errorf("the workbook unzips to more than the limit of %d GB; split it", maxUnzippedBytes>>30)
		}
		if size > maxDocumentBytes && size/maxRatio > f.CompressedSize64 {
			return archive{}, fmt.Errorf("part %q unzips to more than the limit of %d times its size", f.Name, maxRatio)
		}
		if zipped += min(f.CompressedSize64, 2*MaxFileBytes); zipped > uint64(len(data)) {
			return archive{}, damaged(errors.New("its parts overlap"))
		}
		if a.has(f.Name) && !strings.HasSuffix(f.Name, "/") {
			return archive{}, damaged(fmt.Errorf("part %q is stored twice", f.Name))
		}
		a.byName[partKey(f.Name)] = f
	}
	return a, nil
}

func (a *archive) has(part string) bool { return a.byName[partKey(part)] != nil }

// open returns a part as UTF-8.
func (a *archive) open(part string) (io.Reader, error) {
	f := a.byName[partKey(part)]
	if f == nil {
		return nil, fmt.Errorf("part %q is missing", part)
	}
	raw, err := f.Open() // over bytes in memory, so there is nothing to close
	if err != nil {
		return nil, fmt.Errorf("%s: %w", part, err)
	}
	r := bufio.NewReader(raw)
	if head, _ := r.Peek(2); isUTF16(head) {
		return transform.NewReader(r, unicode.BOMOverride(transform.Nop)), nil
	}
	return r, nil
}

func isUTF16(head []byte) bool { return string(head) == "\xff\xfe" || string(head) == "\xfe\xff" }

var utf16Declaration = regexp.MustCompile(`^(<\?xml[^>]*encoding=["'])(?i:utf-16)`)

// document returns a small part as a tree.
func (a *archive) document(part string) (*xmlscan.Document, error) {
	r, err := a.open(part)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(r, maxDocumentBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", part, err)
	}
	if len(data) > maxDocumentBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", part, maxDocumentBytes>>20)
	}
	if utf16Declaration.Match(data[:min(len(data), 100)]) {
		data = utf16Declaration.ReplaceAll(data, []byte("${1}UTF-8"))
	}
	doc, err := xmlscan.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", part, err)
	}
	return doc, nil
}
