package booktest

import (
	"encoding/xml"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// A node is any XML element.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Children []node     `xml:",any"`
	Text     string     `xml:",chardata"`
}

func (n *node) attr(name string) string {
	for _, a := range n.Attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func (n *node) child(name string) *node {
	for i := range n.Children {
		if n.Children[i].XMLName.Local == name {
			return &n.Children[i]
		}
	}
	return &node{}
}

func (n *node) index(attr string) int {
	i, _ := strconv.Atoi(n.attr(attr)) // absent is 0
	return i
}

// schemaOrder is from ECMA-376, part 1.
var schemaOrder = map[string]string{
	"workbook": "fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr oleSize " +
		"customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst",
	"styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst",
	"worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter sortState mergeCells conditionalFormatting " +
		"dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks drawing",
}

// A checker looks in one workbook for what makes Excel "repair" a file.
type checker struct {
	testing.TB
	parts map[string]string
	roots map[string]*node // of the parts that are new or changed
}

// CheckStructure checks every part of after that before, which may be nil, lacks or
// has otherwise: for order, counts, ids, links, characters and lengths.
func CheckStructure(tb testing.TB, before, after []byte) {
	tb.Helper()
	c := checker{tb, Parts(tb, after), map[string]*node{}}
	var old map[string]string
	if before != nil {
		old = Parts(tb, before)
	}
	styles := 0
	for name, content := range c.parts {
		if content == old[name] && !strings.Contains(name, "styles") {
			continue
		}
		root := &node{}
		if err := xml.Unmarshal([]byte(content), root); err != nil { // which also refuses control characters
			tb.Fatalf("%s: %v", name, err)
		}
		if c.roots[name] = root; root.XMLName.Local == "styleSheet" {
			styles = len(root.child("cellXfs").Children)
		}
	}
	for name, root := range c.roots {
		c.checkOrder(name, root)
		switch root.XMLName.Local {
		case "Types":
			c.checkUnique(name, root, "PartName")
			c.checkTypes(root, old)
		case "Relationships":
			c.checkUnique(name, root, "Id")
			c.checkLinks(name, root, old[name])
		case "workbook":
			c.checkWorkbook(name, root)
		case "styleSheet":
			c.checkStyles(name, root)
		case "worksheet":
			c.checkWorksheet(name, root, styles)
		}
	}
}

func (c *checker) checkOrder(name string, root *node) {
	order, last := strings.Fields(schemaOrder[root.XMLName.Local]), -1
	for _, child := range root.Children {
		i := slices.Index(order, child.XMLName.Local)
		if i >= 0 && (i < last || child.XMLName.Space != root.XMLName.Space) {
			c.Errorf("%s: %v is out of place", name, child.XMLName)
		}
		last = max(last, i)
	}
}

func (c *checker) checkUnique(name string, parent *node, attrs ...string) {
	seen := map[string]bool{}
	for _, child := range parent.Children {
		key := ""
		for _, attr := range attrs {
			key += strings.ToLower(child.attr(attr))
		}
		if seen[key] && key != "" {
			c.Errorf("%s: %v %q is there twice", name, attrs, key)
		}
		seen[key] = true
	}
}

func (c *checker) checkTypes(root *node, old map[string]string) {
	declared := map[string]bool{}
	for _, child := range root.Children {
		part := strings.TrimPrefix(child.attr("PartName"), "/")
		if declared[part] = true; part != "" && c.parts[part] == "" && !strings.Contains(old["[Content_Types].xml"], part) {
			c.Errorf("a type is declared for %s, which is missing", part)
		}
	}
	for name := range c.roots {
		if !declared[name] && old[name] == "" && path.Ext(name) != ".rels" && name[0] != '[' {
			c.Errorf("%s has no content type", name)
		}
	}
}

func (c *checker) checkLinks(name string, root *node, old string) {
	for _, link := range root.Children {
		target := link.attr("Target")
		if strings.Contains(old, `"`+target+`"`) || link.attr("TargetMode") == "External" {
			continue
		}
		if !strings.HasPrefix(target, "/") {
			target = path.Join(path.Dir(path.Dir(name)), target)
		}
		if c.parts[strings.TrimPrefix(target, "/")] == "" {
			c.Errorf("%s links to %s, which is missing", name, target)
		}
	}
}

func (c *checker) checkWorkbook(name string, root *node) {
	sheets := root.child("sheets")
	for _, attr := range []string{"name", "sheetId", "id"} {
		c.checkUnique(name, sheets, attr)
	}
	links := c.parts[path.Join(path.Dir(name), "_rels", path.Base(name)+".rels")]
	for _, sheet := range sheets.Children {
		if tab := sheet.attr("name"); len([]rune(tab)) > 31 || !strings.Contains(links, `"`+sheet.attr("id")+`"`) {
			c.Errorf("tab %q has a bad name or link", tab)
		}
	}
	c.checkUnique(name, root.child("definedNames"), "name", "localSheetId")
	for _, defined := range root.child("definedNames").Children {
		if defined.index("localSheetId") >= len(sheets.Children) {
			c.Errorf("name %s belongs to no tab", defined.attr("name"))
		}
	}
}

func (c *checker) checkStyles(name string, root *node) {
	for _, list := range root.Children {
		if count := list.attr("count"); count != "" && count != strconv.Itoa(len(list.Children)) && list.XMLName.Local != "tableStyles" {
			c.Errorf("%s: %s has %d items and count %s", name, list.XMLName.Local, len(list.Children), count)
		}
	}
	c.checkUnique(name, root.child("numFmts"), "numFmtId")
	for _, xf := range root.child("cellXfs").Children {
		for attr, list := range map[string]string{"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"} {
			if xf.index(attr) >= len(root.child(list).Children) {
				c.Errorf("%s: %s %d is past the end of %s", name, attr, xf.index(attr), list)
			}
		}
	}
}

func (c *checker) checkWorksheet(name string, root *node, styles int) {
	_, corner, _ := strings.Cut(root.child("dimension").attr("ref"), ":")
	width, height, _ := excelize.CellNameToCoordinates(corner) // a bad one fails below
	rows := root.child("sheetData").Children
	for i, row := range rows {
		last := 0
		for _, cell := range row.Children {
			column, number, err := excelize.CellNameToCoordinates(cell.attr("r"))
			if err != nil || number != i+1 || row.index("r") != number || column <= last || column > width || cell.index("s") >= styles ||
				len(utf16.Encode([]rune(cell.child("is").child("t").Text))) > 32767 {
				c.Errorf("%s: cell %s is out of place or out of range", name, cell.attr("r"))
			}
			last = column
		}
	}
	if len(rows) != height {
		c.Errorf("%s has %d rows and dimension %s", name, len(rows), corner)
	}
}
