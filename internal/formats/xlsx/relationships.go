package xlsx

import (
	"fmt"
	"net/url"
	"path"
	"strings"

	"deskpricer/internal/formats/xmlscan"
)

const (
	xmlHeader        = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	mainNamespace    = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relNamespace     = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageNamespace = "http://schemas.openxmlformats.org/package/2006/relationships"
)

// strictNamespaces rewrites the usual namespaces as those of strict OOXML.
var strictNamespaces = strings.NewReplacer(
	"http://schemas.openxmlformats.org/spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/",
	"http://schemas.openxmlformats.org/officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/",
	"http://schemas.openxmlformats.org/drawingml/2006/", "http://purl.oclc.org/ooxml/drawingml/",
)

// dialect returns our own xml in the namespaces that the workbook uses.
func (w *Workbook) dialect(xml string) string {
	if w.strict {
		return strictNamespaces.Replace(xml)
	}
	return xml
}

// relationships are the links from one part to others.
type relationships struct {
	*xmlscan.Document
	folder  string // of the part that they belong to
	archive *archive
	ids     map[string]*xmlscan.Element
}

func relationshipsPart(part string) string {
	folder, name := path.Split(part)
	return folder + "_rels/" + name + ".rels"
}

// relationships returns the links of a part, or of the package for "".
func (a *archive) relationships(part string) (relationships, error) {
	doc, err := a.document(relationshipsPart(part))
	if err != nil {
		return relationships{}, err
	}
	r := relationships{Document: doc, folder: path.Dir(part), archive: a, ids: map[string]*xmlscan.Element{}}
	for _, e := range doc.Root.Elements() {
		r.ids[e.Attr("Id")] = e
	}
	return r, nil
}

// noRelationships begins the links of a part that has none.
func (a *archive) noRelationships(part string) relationships {
	doc := mustParse(xmlHeader + `<Relationships xmlns="` + packageNamespace + `"/>`)
	return relationships{Document: doc, folder: path.Dir(part), archive: a, ids: map[string]*xmlscan.Element{}}
}

// linked returns the parts of one kind, or for "" of any, that a part links to.
func (a *archive) linked(part, kind string) (parts []string) {
	rels, err := a.relationships(part)
	if err != nil { // most parts have no links
		return nil
	}
	for _, rel := range rels.Root.Elements() {
		if target := rels.target(rel); (kind == "" || hasType(rel, kind)) && a.has(target) {
			parts = append(parts, target)
		}
	}
	return parts
}

func (r relationships) remove(rel *xmlscan.Element) {
	r.Remove(rel)
	delete(r.ids, rel.Attr("Id"))
}

func (r relationships) byID(id string) *xmlscan.Element { return r.ids[id] }

func hasType(rel *xmlscan.Element, kind string) bool {
	return strings.HasSuffix(rel.Attr("Type"), "/"+kind)
}

func (r relationships) ofType(kind string) *xmlscan.Element {
	for _, rel := range r.Root.Elements() {
		if hasType(rel, kind) {
			return rel
		}
	}
	return nil
}

func (r relationships) targetOfType(kind string) string { return r.target(r.ofType(kind)) }

// target returns the part that a link points at, or "" if it is outside the file.
func (r relationships) target(rel *xmlscan.Element) string {
	target := strings.ReplaceAll(rel.Attr("Target"), `\`, "/")
	if target == "" || rel.Attr("TargetMode") == "External" {
		return ""
	}
	if !strings.HasPrefix(target, "/") {
		target = path.Join(r.folder, target)
	}
	target = strings.TrimPrefix(path.Clean(target), "/")
	if decoded, err := url.PathUnescape(target); err == nil && !r.archive.has(target) {
		return decoded
	}
	return target
}

// add links to a part, and returns the link's id.
func (r relationships) add(kind, part string) string {
	var id string
	for n := len(r.ids) + 1; id == "" || r.ids[id] != nil; n++ {
		id = fmt.Sprint("rId", n)
	}
	r.ids[id] = &xmlscan.Element{}
	target, inFolder := strings.CutPrefix(part, r.folder+"/")
	if beside, ok := strings.CutPrefix(part, path.Dir(r.folder)+"/"); !inFolder && ok {
		target = "../" + beside
	} else if !inFolder {
		target = "/" + part
	}
	r.Append(r.Root, relationshipXML(id, kind, target))
	return id
}

func relationshipXML(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="%s" Target="%s"/>`, id, kind, xmlscan.Escape(target))
}

// reachable adds to seen every part that links lead to from part, without
// following the links of the parts in stop.
func (a *archive) reachable(part string, seen, stop map[string]bool) {
	for queue := []string{part}; len(queue) > 0; queue = queue[1:] {
		rels, err := a.relationships(queue[0])
		if err != nil { // most parts have no links
			continue
		}
		for _, rel := range rels.Root.Elements() {
			if target := rels.target(rel); target != "" && !seen[partKey(target)] {
				seen[partKey(target)] = true
				if !stop[partKey(target)] {
					queue = append(queue, target)
				}
			}
		}
	}
}
