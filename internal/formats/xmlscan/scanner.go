// Package xmlscan reads the XML of workbook parts.
//
// Scanner streams tokens several times faster than encoding/xml, which the tests
// use as its twin. Document edits a small part in place, leaving every other
// byte as it was. Names are matched without their prefix, and a DOCTYPE, which no
// workbook has, is refused.
package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Limits that keep a hostile part from exhausting memory.
const (
	MaxDepth = 100
	maxToken = 16 << 20
	maxAttrs = 1000
)

// A Kind is a type of token.
type Kind uint8

// The kinds. An empty element gives a Start and an End.
const (
	Start Kind = iota + 1
	End
	Text
)

// A Scanner splits XML into tokens. What it returns lasts until the next token.
type Scanner struct {
	Kind Kind
	Name []byte // without its prefix

	source     io.Reader
	buf        []byte
	start, pos int // of the token in buf
	dropped    int // bytes before buf
	err        error

	qualified []byte
	attrs     []attr
	text      []byte
	cdata     bool
	empty     bool   // the Start was <name/>
	open      []byte // the names of the open elements, end to end
	depths    []int  // where each begins in open
	rooted    bool
}

type attr struct {
	name, value []byte
}

// NewScanner returns a scanner over r.
func NewScanner(r io.Reader) *Scanner { return &Scanner{source: r, buf: make([]byte, 0, 64<<10)} }

// Err returns what stopped the scanner, or nil at the end of a whole document.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Depth is the number of open elements.
func (s *Scanner) Depth() int { return len(s.depths) }

// Offsets returns where the token begins and ends in the input.
func (s *Scanner) Offsets() (start, end int) { return s.dropped + s.start, s.dropped + s.pos }

// Ahead returns some of what follows the token, unread.
func (s *Scanner) Ahead() []byte {
	if s.empty || s.err != nil || len(s.depths) == 0 || len(s.depths) > MaxDepth/2 {
		return nil
	}
	return s.buf[s.pos:]
}

// Pass steps over n bytes of Ahead, which the caller has found to be whole elements.
func (s *Scanner) Pass(n int) { s.pos += n }

// outcome is what an attempt to scan one token came to.
type outcome uint8

const (
	scanned outcome = iota
	skipped
	short // the buffer ends inside the token
	failed
)

// Next moves to the next token, and reports whether there is one.
func (s *Scanner) Next() bool {
	if s.empty {
		s.empty, s.Kind, s.start = false, End, s.pos
		s.pop()
		return true
	}
	for s.err == nil {
		s.start = s.pos
		switch s.scan(s.buf[s.pos:]) {
		case scanned:
			return true
		case short:
			s.fill()
		case skipped, failed:
		}
	}
	return false
}

func (s *Scanner) fail(format string, args ...any) outcome {
	s.err = fmt.Errorf("bad XML at byte %d: %s", s.dropped+s.pos, fmt.Sprintf(format, args...))
	return failed
}

func (s *Scanner) fill() {
	rest := s.buf[s.pos:]
	if len(rest) >= maxToken {
		s.fail("one item is longer than the limit of %d MB", maxToken>>20)
		return
	}
	s.dropped += s.pos
	if len(rest) > cap(s.buf)/2 {
		s.buf = make([]byte, 0, 2*cap(s.buf))
	}
	s.buf, s.pos = append(s.buf[:0], rest...), 0
	n, err := io.ReadFull(s.source, s.buf[len(s.buf):cap(s.buf)])
	s.buf = s.buf[:len(s.buf)+n]
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		s.err = err
	case n > 0:
	case len(s.depths) > 0 || !s.rooted || bytes.IndexByte(s.buf, '<') >= 0:
		s.fail("it ends too soon")
	default:
		s.err = io.EOF
	}
}

func (s *Scanner) scan(b []byte) outcome {
	if len(b) < 2 {
		return short
	}
	if b[0] != '<' {
		n := bytes.IndexByte(b, '<')
		if n < 0 {
			return short
		}
		s.Kind, s.text, s.cdata = Text, b[:n], false
		s.pos += n
		return scanned
	}
	switch b[1] {
	case '/':
		return s.scanEnd(b)
	case '?':
		return s.skip(b, 2, "?>")
	case '!':
		return s.scanDeclaration(b)
	}
	return s.scanStart(b)
}

func (s *Scanner) skip(b []byte, from int, end string) outcome {
	n := bytes.Index(b[from:], []byte(end))
	if n < 0 {
		return short
	}
	s.pos += from + n + len(end)
	return skipped
}

func (s *Scanner) scanDeclaration(b []byte) outcome {
	const comment, cdata = "<!--", "<![CDATA["
	switch {
	case bytes.HasPrefix(b, []byte(comment)):
		return s.skip(b, len(comment), "-->")
	case len(b) < len(cdata):
		return short
	case !bytes.HasPrefix(b, []byte(cdata)):
		return s.fail("a DOCTYPE is not allowed")
	case s.skip(b, len(cdata), "]]>") == short:
		return short
	}
	s.Kind, s.text, s.cdata = Text, s.buf[s.start+len(cdata):s.pos-len("]]>")], true
	return scanned
}

// endsName marks the bytes that cannot be part of a name.
var endsName = [256]bool{' ': true, '\t': true, '\r': true, '\n': true, '/': true, '>': true, '=': true, '<': true, '"': true, '\'': true}

// scanName returns where the name at b[i] ends, and where it begins after its prefix.
func scanName(b []byte, i int) (end, local int) {
	for local = i; i < len(b) && !endsName[b[i]]; i++ {
		if b[i] == ':' {
			local = i + 1
		}
	}
	return i, local
}

func skipSpace(b []byte, i int) int {
	for i < len(b) && (b[i] == ' ' || b[i] == '\n' || b[i] == '\t' || b[i] == '\r') {
		i++
	}
	return i
}

func (s *Scanner) scanEnd(b []byte) outcome {
	end, local := scanName(b, 2)
	i := skipSpace(b, end)
	if i == len(b) {
		return short
	}
	if b[i] != '>' || len(s.depths) == 0 || !bytes.Equal(b[2:end], s.open[s.depths[len(s.depths)-1]:]) {
		return s.fail("the end tag %.40q matches no open element", b[2:end])
	}
	s.Kind, s.Name = End, b[local:end]
	s.pos += i + 1
	s.pop()
	return scanned
}

func (s *Scanner) pop() {
	last := len(s.depths) - 1
	s.open, s.depths = s.open[:s.depths[last]], s.depths[:last]
}

func (s *Scanner) scanStart(b []byte) outcome {
	i, local := scanName(b, 1)
	if i == 1 {
		return s.fail("a tag has no name")
	}
	s.qualified, s.Name, s.attrs = b[1:i], b[local:i], s.attrs[:0]
	for {
		if i = skipSpace(b, i); i == len(b) || (b[i] == '/' && i+1 == len(b)) {
			return short
		}
		if b[i] == '>' || (b[i] == '/' && b[i+1] == '>') {
			break
		}
		var result outcome
		if i, result = s.scanAttr(b, i); result != scanned {
			return result
		}
	}
	if len(s.depths) == MaxDepth {
		return s.fail("elements are nested deeper than the limit of %d", MaxDepth)
	}
	if s.empty = b[i] == '/'; s.empty {
		i++
	}
	s.Kind, s.rooted = Start, true
	s.depths, s.open = append(s.depths, len(s.open)), append(s.open, s.qualified...)
	s.pos += i + 1
	return scanned
}

func (s *Scanner) scanAttr(b []byte, from int) (next int, result outcome) {
	end, _ := scanName(b, from)
	equals := skipSpace(b, end)
	quote := skipSpace(b, min(equals+1, len(b)))
	if quote == len(b) {
		return 0, short
	}
	if end == from || b[equals] != '=' || (b[quote] != '"' && b[quote] != '\'') || len(s.attrs) == maxAttrs {
		return 0, s.fail("a bad attribute in %.40q", s.qualified)
	}
	for i := quote + 1; i < len(b); i++ {
		if b[i] == b[quote] {
			s.attrs = append(s.attrs, attr{b[from:end], b[quote+1 : i]})
			return i + 1, scanned
		}
	}
	return 0, short
}

// Attr returns the raw value of the Start's attribute with that name and no
// prefix, or nil.
func (s *Scanner) Attr(name string) []byte {
	for i := range s.attrs {
		if string(s.attrs[i].name) == name {
			return s.attrs[i].value
		}
	}
	return nil
}

// AppendText appends the characters of a Text token to dst.
func (s *Scanner) AppendText(dst []byte) []byte { return appendUnescaped(dst, s.text, !s.cdata) }

// AppendContent reads to the end of the element just started, and appends the
// text inside it to dst.
func (s *Scanner) AppendContent(dst []byte) []byte {
	for depth := s.Depth(); s.Next() && s.Depth() >= depth; {
		if s.Kind == Text {
			if dst = s.AppendText(dst); len(dst) > maxToken {
				s.fail("one text is longer than the limit of %d MB", maxToken>>20)
			}
		}
	}
	return dst
}

// Skip reads to the end of the element just started.
func (s *Scanner) Skip() {
	for depth := s.Depth(); s.Depth() >= depth; {
		if !s.Next() {
			return
		}
	}
}

// Source returns the token as it is written.
func (s *Scanner) Source() []byte { return s.buf[s.start:s.pos] }

// AppendSource reads to the end of the element just started, and appends it to dst as it is written.
func (s *Scanner) AppendSource(dst []byte) []byte {
	dst = append(dst, s.Source()...)
	for depth := s.Depth(); s.Depth() >= depth && s.Next(); {
		dst = append(dst, s.Source()...)
	}
	return dst
}
