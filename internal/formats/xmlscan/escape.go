package xmlscan

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

var namedEntities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// appendUnescaped turns line ends into \n and, if asked, entities into their
// characters. An ampersand that begins no entity stays as it is.
func appendUnescaped(dst, raw []byte, entities bool) []byte {
	for i := 0; i < len(raw); i++ {
		switch c := raw[i]; {
		case c == '\r':
			if dst = append(dst, '\n'); i+1 < len(raw) && raw[i+1] == '\n' {
				i++
			}
		case c == '&' && entities:
			r, length := entity(raw[i:])
			dst, i = utf8.AppendRune(dst, r), i+length-1
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

func entity(raw []byte) (r rune, length int) {
	end := bytes.IndexByte(raw[:min(len(raw), 32)], ';')
	if end < 0 {
		return '&', 1
	}
	name := string(raw[1:end])
	if r, ok := namedEntities[name]; ok {
		return r, end + 1
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	if code, err := strconv.ParseUint(digits, base, 21); numeric && err == nil {
		return rune(code), end + 1
	}
	return '&', 1
}

// Escape returns text that is safe inside an element or a quoted attribute.
func Escape(text string) string { return escaper.Replace(text) }

var escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")
