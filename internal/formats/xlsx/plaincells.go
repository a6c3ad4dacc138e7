package xlsx

import (
	"strconv"

	"deskpricer/internal/formats/xmlscan"
)

// readPlainCells is the fast path of readCell. It takes cells straight from the
// scanner's buffer for as long as they are written as nearly all are:
//
//	<c r="B7" s="3" t="s"><v>12</v></c>
func (r *cellReader) readPlainCells(s *xmlscan.Scanner) {
	ahead := s.Ahead()
	rest := ahead
	for r.err == nil && !r.slowly {
		var ref, style, value []byte
		b, ok := after(rest, `<c r="`)
		if ref, b = span(b, isAlphanumeric); !ok {
			break
		}
		if styled, ok := after(b, `" s="`); ok {
			style, b = span(styled, isNumeric)
		}
		kind := numberCell
		if b, ok = after(b, `" t="s`); ok {
			kind = sharedCell
		} else {
			b, _ = after(b, `" t="n`)
		}
		if b, ok = after(b, `"><v>`); !ok {
			break
		}
		value, b = span(b, isNumeric)
		if b, ok = after(b, `</v></c>`); !ok {
			break
		}
		r.moveTo(ref)
		index, _ := parseIndex(style)
		r.store(kind, index, value, true, false)
		rest = b
	}
	s.Pass(len(ahead) - len(rest))
}

func after(b []byte, prefix string) ([]byte, bool) {
	if len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix {
		return b[len(prefix):], true
	}
	return b, false
}

const (
	isAlphanumeric = 1 << iota
	isNumeric
)

var classes = func() (table [256]uint8) {
	for c := range byte(128) {
		if (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') {
			table[c] = isAlphanumeric
		}
	}
	for _, c := range "0123456789.eE+-" {
		table[c] |= isNumeric
	}
	return table
}()

func span(b []byte, class uint8) (run, rest []byte) {
	n := 0
	for n < len(b) && classes[b[n]]&class != 0 {
		n++
	}
	return b[:n], b[n:]
}

// A recentNumber is the last number of a column, which the next often repeats.
type recentNumber struct {
	text  []byte
	value float64
}

// recentColumns is how many columns remember one.
const recentColumns = 64

func (n *recentNumber) parse(text []byte) (float64, error) {
	if string(text) != string(n.text) {
		value, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return 0, err
		}
		n.text, n.value = append(n.text[:0], text...), value
	}
	return n.value, nil
}

func (n *recentNumber) format(x float64) []byte {
	if x != n.value || n.text == nil {
		n.text, n.value = AppendNumber(n.text[:0], x), x
	}
	return n.text
}
