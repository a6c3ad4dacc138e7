package xmlscan

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

// events lists the starts, ends, attributes and texts inside the root.
type events []string

func (e *events) text(text string, depth int) {
	if last := len(*e) - 1; depth > 0 && (*e)[last][0] == '"' {
		(*e)[last] += text
	} else if depth > 0 && text != "" {
		*e = append(*e, `"`+text)
	}
}

func scan(data []byte, bufferSize int) (e events, err error) {
	s := &Scanner{source: bytes.NewReader(data), buf: make([]byte, 0, bufferSize)}
	for s.Next() {
		switch s.Kind {
		case Start:
			e = append(e, "<"+string(s.qualified))
			for _, a := range s.attrs {
				e = append(e, "@"+string(a.name)+"="+string(appendUnescaped(nil, a.value, true)))
			}
		case End:
			e = append(e, ">")
		case Text:
			e.text(string(s.AppendText(nil)), s.Depth())
		}
	}
	return e, s.Err()
}

var errNotComparable = errors.New("a directive, or no root")

func decode(data []byte) (e events, err error) {
	for strict := xml.NewDecoder(bytes.NewReader(data)); err == nil; {
		_, err = strict.Token()
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	name := func(n xml.Name) string { return strings.TrimPrefix(n.Space+":", ":") + n.Local }
	d, depth := xml.NewDecoder(bytes.NewReader(data)), 0
	for token, err := d.RawToken(); err == nil; token, err = d.RawToken() {
		switch t := token.(type) {
		case xml.StartElement:
			e, depth = append(e, "<"+name(t.Name)), depth+1
			for _, a := range t.Attr {
				e = append(e, "@"+name(a.Name)+"="+a.Value)
			}
		case xml.EndElement:
			e, depth = append(e, ">"), depth-1
		case xml.CharData:
			e.text(string(t), depth)
		case xml.Directive:
			return nil, errNotComparable
		}
	}
	if e == nil || len(e) > MaxDepth {
		return nil, errNotComparable
	}
	return e, nil
}

// What encoding/xml accepts must give the same tokens, wherever the buffer ends.
func FuzzScannerAgreesWithEncodingXML(f *testing.F) {
	f.Add([]byte(`<?xml version="1.0"?>` + "\r\n" + `<x:a xmlns:x="u" b = '1>2' c="&lt;&#x41;&#66;"><!-- <no> --><b/>one` + "\r\n" + `&amp;<![CDATA[&lt;]]></x:a >`))
	f.Add([]byte(`<row r="1"><c r="A1" t="s"><v>0</v></c><c/></row>`))
	f.Add([]byte(`<a><b></a>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		want, wantErr := decode(data)
		for _, size := range []int{2, 7, 4096} {
			if got, err := scan(data, size); wantErr == nil && (err != nil || !slices.Equal(got, want)) {
				t.Errorf("with a buffer of %d: %q, %v; want %q", size, got, err, want)
			}
		}
	})
}

func TestDamageIsReported(t *testing.T) {
	for _, text := range []string{"", "<a>", "<a><b></a>", "<a b></a>", "<a b=1/>", "</a>", "<a/><", "<a><!-- </a>"} {
		if _, err := scan([]byte(text), 64); err == nil {
			t.Errorf("%q gives no error", text)
		}
	}
}

func TestEditsLeaveTheRestAlone(t *testing.T) {
	doc, err := Parse([]byte(`<!-- keep --><x:r  k='v'><x:a n="1"/><x:c>t</x:c> <x:d/></x:r>`))
	if err != nil {
		t.Fatal(err)
	}
	doc.Append(doc.Root.Child("a"), "<i/>")
	doc.SetAttr(doc.Root.Child("a"), "n", "2")
	doc.Insert(doc.Root, []string{"a", "b", "c"}, "b", "<b></b>")
	doc.Remove(doc.Root.Child("d"))
	doc.Append(doc.Root, "<e/>")
	if got, want := string(doc.Bytes()), `<!-- keep --><x:r  k='v'><x:a n="2"><x:i/></x:a><x:b></x:b><x:c>t</x:c> <x:e/></x:r>`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
