package xlsx

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

func (w *Workbook) readSharedStrings(part string) ([]string, error) {
	if !w.has(part) {
		return nil, nil
	}
	r, err := w.open(part)
	if err != nil {
		return nil, err
	}
	var shared []string
	var store grid.TextStore
	var text []byte
	s := xmlscan.NewScanner(r)
	for s.Next() && store.Err() == nil {
		if s.Kind == xmlscan.Start && string(s.Name) == "si" {
			text = appendRichText(text[:0], s)
			shared = append(shared, store.Keep(text))
		}
	}
	if err := s.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", part, err)
	}
	return shared, store.Err()
}

// appendRichText reads to the end of a string item, and appends the text of its
// runs. Phonetic guides are no part of that.
func appendRichText(dst []byte, s *xmlscan.Scanner) []byte {
	for depth := s.Depth(); s.Next() && s.Depth() >= depth; {
		if s.Kind != xmlscan.Start {
			continue
		}
		switch string(s.Name) {
		case "t":
			dst = s.AppendContent(dst)
		case "rPh", "Choice":
			s.Skip()
		}
	}
	return unescapeBytes(dst)
}

// escapeLength is that of _xHHHH_, a workbook's way to write any character.
const escapeLength = 7

func escapeAt(text string) (r rune, ok bool) {
	if len(text) < escapeLength || text[:2] != "_x" || text[escapeLength-1] != '_' {
		return 0, false
	}
	code, err := strconv.ParseUint(text[2:escapeLength-1], 16, 16)
	return rune(code), err == nil
}

func unescapeBytes(text []byte) []byte {
	if len(text) < escapeLength || !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return append(text[:0], unescapeText(string(text))...)
}

func unescapeText(text string) string {
	var out strings.Builder
	for text != "" {
		r, ok := escapeAt(text)
		if !ok {
			out.WriteByte(text[0])
			text = text[1:]
			continue
		}
		text = text[escapeLength:]
		if low, ok := escapeAt(text); ok && utf16.IsSurrogate(r) {
			r, text = utf16.DecodeRune(r, low), text[escapeLength:]
		}
		out.WriteRune(r)
	}
	return out.String()
}

// appendEscaped appends text as the content of a cell: with no character that XML
// forbids, and no longer than Excel allows.
func appendEscaped(dst []byte, text string) []byte {
	units := 0
	for i, r := range text {
		if units += utf16.RuneLen(r); units > grid.MaxCellLength {
			break
		}
		switch {
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r == '_':
			if _, looksEscaped := escapeAt(text[i:]); looksEscaped {
				dst = append(dst, "_x005F"...)
			}
			dst = append(dst, '_')
		case (r < ' ' && r != '\n' && r != '\t') || r == 0xfffe || r == 0xffff:
			dst = fmt.Appendf(dst, "_x%04X_", r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
