package xlsx

import (
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"deskpricer/internal/formats/xmlscan"
)

// newPart returns a free part name such as xl/charts/chart3.xml, and declares its type.
func (g *grafter) newPart(stem, contentType string) string {
	for n := 1; ; n++ {
		part := path.Join(path.Dir(g.part), fmt.Sprint(stem, n, ".xml"))
		if g.taken[partKey(part)] || g.inUse(part) {
			continue
		}
		g.taken[partKey(part)] = true
		g.types.Append(g.types.Root, fmt.Sprintf(
			`<Override PartName="/%s" ContentType="application/vnd.openxmlformats-officedocument.%s+xml"/>`,
			xmlscan.Escape(part), contentType))
		return part
	}
}

// inUse reports whether a part exists, or is so much as mentioned.
func (g *grafter) inUse(part string) bool {
	return !g.dropped[partKey(part)] && (g.has(part) || g.has(relationshipsPart(part)) ||
		slices.ContainsFunc(g.types.Root.Elements(), func(e *xmlscan.Element) bool { return partKey(e.Attr("PartName")) == partKey(part) }))
}

func (g *grafter) put(part, content string) { g.parts = append(g.parts, newPart{part, content}) }

func (g *grafter) keepEdits(part string, doc *xmlscan.Document) {
	if doc.Changed() {
		g.put(part, string(doc.Bytes()))
	}
}

// keepLinks writes the relationships of a part, if it has any.
func (g *grafter) keepLinks(part string, rels relationships) {
	if len(rels.ids) > 0 {
		g.keepEdits(relationshipsPart(part), rels.Document)
	} else {
		g.dropped[partKey(relationshipsPart(part))] = true
	}
}

// declareRelationships gives our .rels parts a content type, where the workbook lists each of its own by name.
func (g *grafter) declareRelationships() {
	isDefault := func(e *xmlscan.Element) bool { return strings.EqualFold(e.Attr("Extension"), "rels") }
	if !slices.ContainsFunc(g.types.Root.Elements(), isDefault) {
		g.types.Append(g.types.Root, `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`)
	}
}

// write keeps the order of the owner's entries, and puts ours after them.
func (g *grafter) write(file io.Writer) error {
	out := zip.NewWriter(file)
	for _, f := range g.files {
		var err error
		if i := slices.IndexFunc(g.parts, func(p newPart) bool { return partKey(p.name) == partKey(f.Name) }); i >= 0 {
			err = writePart(out, g.parts[i])
			g.parts = slices.Delete(g.parts, i, i+1)
		} else if !g.dropped[partKey(f.Name)] && !strings.HasSuffix(f.Name, "/") {
			err = out.Copy(f)
		}
		if err != nil {
			return err
		}
	}
	for _, s := range g.sheets {
		if err := g.writeWorksheet(out, s); err != nil {
			return err
		}
	}
	for _, p := range g.parts {
		if err := writePart(out, p); err != nil {
			return err
		}
	}
	return out.Close()
}

func writePart(out *zip.Writer, p newPart) error {
	//nolint:staticcheck // Modified would add an extra field
	entry, err := out.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, ModifiedDate: dosEpoch})
	if err != nil {
		return err
	}
	_, err = io.WriteString(entry, p.content)
	return err
}
