package xmlscan

import (
	"iter"
	"slices"
	"strings"
)

// An element can also be changed where it stands and written anew by XML. That suits larger
// changes than the edits of a Document, but loses comments, and text that lies between children.

// Find yields the elements under e that have one of the names, in the order of the text.
func (e *Element) Find(names ...string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) { e.find(names, yield) }
}

func (e *Element) find(names []string, yield func(*Element) bool) bool {
	for _, child := range e.Elements() {
		if slices.Contains(names, child.Name) && !yield(child) {
			return false
		}
		if !child.find(names, yield) {
			return false
		}
	}
	return true
}

// First returns the first element under e with that name, or nil.
func (e *Element) First(name string) *Element {
	for found := range e.Find(name) {
		return found
	}
	return nil
}

// Set gives an attribute a value, or removes it for "".
func (e *Element) Set(name, value string) {
	i := slices.IndexFunc(e.Attrs, func(a Attr) bool { return a.Name == name })
	switch {
	case i >= 0 && value == "":
		e.Attrs = slices.Delete(e.Attrs, i, i+1)
	case i >= 0:
		e.Attrs[i].Value = value
	case value != "":
		e.Attrs = append(e.Attrs, Attr{Name: name, Value: value})
	}
}

// Drop removes the children for which unwanted is true.
func (e *Element) Drop(unwanted func(*Element) bool) {
	if e != nil {
		e.Children = slices.DeleteFunc(e.Children, unwanted)
	}
}

// DropNamed removes the children that have one of the names.
func (e *Element) DropNamed(names ...string) {
	e.Drop(func(child *Element) bool { return slices.Contains(names, child.Name) })
}

// XML returns the element as it now is.
func (e *Element) XML() string {
	var xml strings.Builder
	e.write(&xml)
	return xml.String()
}

// whiteSpace keeps what a reader would otherwise turn into spaces, inside an attribute.
var whiteSpace = strings.NewReplacer("\n", "&#10;", "\r", "&#13;", "\t", "&#9;")

func (e *Element) write(xml *strings.Builder) {
	xml.WriteString("<" + e.Prefix + e.Name)
	for _, a := range e.Attrs {
		xml.WriteString(" " + a.Name + `="` + whiteSpace.Replace(Escape(a.Value)) + `"`)
	}
	if len(e.Children) == 0 && e.Text == "" {
		xml.WriteString("/>")
		return
	}
	xml.WriteString(">" + Escape(e.Text))
	for _, child := range e.Children {
		child.write(xml)
	}
	xml.WriteString("</" + e.Prefix + e.Name + ">")
}

// Rewrite puts an element into the document as it now is. Nothing inside it may have another edit.
func (d *Document) Rewrite(e *Element) {
	d.edits = append(d.edits, edit{from: e.start, to: e.end, text: e.XML()})
}
