package xmlscan

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const maxElements = 1_000_000

// A Document is a small part held as a tree, with edits waiting to be applied.
type Document struct {
	Root  *Element
	data  []byte
	edits []edit
}

// An Element is a node of a Document. Its methods accept a nil receiver, which
// stands for an element that is absent.
type Element struct {
	Name     string // without its prefix
	Prefix   string // with its colon, or empty
	Attrs    []Attr
	Children []*Element
	Text     string // of an element without children

	start, inner, innerEnd, end int
	appended                    []string
	newAttrs                    []Attr
}

// An Attr is an attribute. Its name includes any prefix.
type Attr struct{ Name, Value string }

type edit struct {
	from, to int
	text     string
	element  *Element // if set, the text is made from its appended children and new attributes
}

// Parse reads a whole part.
func Parse(data []byte) (*Document, error) {
	d := &Document{data: data}
	s := &Scanner{source: bytes.NewReader(nil), buf: bytes.Clone(data)}
	var open []*Element
	var text []byte
	for count := 0; s.Next(); {
		start, end := s.Offsets()
		switch s.Kind {
		case Start:
			if count++; count > maxElements {
				return nil, fmt.Errorf("more elements than the limit of %d", maxElements)
			}
			e := &Element{Name: string(s.Name), Prefix: string(s.qualified[:len(s.qualified)-len(s.Name)]), start: start, inner: end}
			for _, a := range s.attrs {
				e.Attrs = append(e.Attrs, Attr{string(a.name), string(appendUnescaped(nil, a.value, true))})
			}
			if len(open) > 0 {
				parent := open[len(open)-1]
				parent.Children = append(parent.Children, e)
			} else if d.Root == nil {
				d.Root = e
			}
			open, text = append(open, e), text[:0]
		case Text:
			text = s.AppendText(text)
		case End:
			e := open[len(open)-1]
			if e.innerEnd, e.end, open = start, end, open[:len(open)-1]; e.Children == nil {
				e.Text = string(text)
			}
		}
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	return d, nil
}

// Child returns the first child with that name, or nil.
func (e *Element) Child(name string) *Element {
	for _, child := range e.Elements() {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// Elements returns the children.
func (e *Element) Elements() []*Element {
	if e == nil {
		return nil
	}
	return e.Children
}

// Attr returns the value of an attribute, or "". A name that begins with a colon
// matches under any prefix.
func (e *Element) Attr(name string) string {
	if e == nil {
		return ""
	}
	for _, a := range e.Attrs {
		if a.Name == name || (name[0] == ':' && strings.HasSuffix(a.Name, name) && !strings.HasPrefix(a.Name, "xmlns:")) {
			return a.Value
		}
	}
	return ""
}

// Flag reports whether a boolean attribute is set.
func (e *Element) Flag(name string) bool { return e.Attr(name) == "1" || e.Attr(name) == "true" }

// Source returns the element as it is written.
func (d *Document) Source(e *Element) string { return string(d.data[e.start:e.end]) }

var tagOpening = regexp.MustCompile(`</?`)

// Prefixed returns xml with the prefix of e on every tag.
func (e *Element) Prefixed(xml string) string {
	if e.Prefix == "" {
		return xml
	}
	return tagOpening.ReplaceAllStringFunc(xml, func(opening string) string { return opening + e.Prefix })
}

// Remove deletes an element.
func (d *Document) Remove(e *Element) { d.edits = append(d.edits, edit{from: e.start, to: e.end}) }

// Append adds xml, written without prefixes, after the children of parent.
func (d *Document) Append(parent *Element, xml string) {
	d.touch(parent)
	parent.appended = append(parent.appended, parent.Prefixed(xml))
}

// Insert adds a child called name to parent, where order, the schema's sequence
// of children, puts it. Several must be inserted in that order.
func (d *Document) Insert(parent *Element, order []string, name, xml string) {
	later := order[slices.Index(order, name)+1:]
	for _, child := range parent.Children {
		if slices.Contains(later, child.Name) {
			d.edits = append(d.edits, edit{from: child.start, to: child.start, text: parent.Prefixed(xml)})
			return
		}
	}
	d.Append(parent, xml)
}

// SetAttr sets an attribute, once.
func (d *Document) SetAttr(e *Element, name, value string) {
	d.touch(e)
	e.newAttrs = append(e.newAttrs, Attr{name, value})
}

func (d *Document) touch(e *Element) {
	if e.appended != nil || e.newAttrs != nil {
		return
	}
	d.edits = append(d.edits, edit{from: e.start, to: e.inner, element: e})
	if e.inner != e.end {
		d.edits = append(d.edits, edit{from: e.innerEnd, to: e.end, element: e})
	}
}

// Changed reports whether there is any edit.
func (d *Document) Changed() bool { return len(d.edits) > 0 }

// Bytes returns the part with its edits.
func (d *Document) Bytes() []byte {
	slices.SortStableFunc(d.edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	var out []byte
	at := 0
	for _, change := range d.edits {
		out, at = append(out, d.data[at:change.from]...), change.to
		out = append(out, change.text...)
		e := change.element
		if e == nil {
			continue
		}
		empty := e.inner == e.end
		if change.from == e.start {
			out = append(out, d.openTag(e)...)
			if empty && e.appended == nil {
				out = append(out, "/>"...)
				continue
			}
			out = append(out, '>')
		}
		if change.to == e.end {
			out = fmt.Appendf(out, "%s</%s%s>", strings.Join(e.appended, ""), e.Prefix, e.Name)
		}
	}
	return append(out, d.data[at:]...)
}

// openTag returns the start tag without its closing bracket.
func (d *Document) openTag(e *Element) string {
	if e.newAttrs == nil {
		return strings.TrimSuffix(string(d.data[e.start:e.inner-1]), "/")
	}
	attrs := slices.Clone(e.Attrs)
	for _, a := range e.newAttrs {
		if i := slices.IndexFunc(attrs, func(old Attr) bool { return old.Name == a.Name }); i >= 0 {
			attrs[i] = a
		} else {
			attrs = append(attrs, a)
		}
	}
	var tag strings.Builder
	tag.WriteString("<" + e.Prefix + e.Name)
	for _, a := range attrs {
		fmt.Fprintf(&tag, ` %s="%s"`, a.Name, Escape(a.Value))
	}
	return tag.String()
}
