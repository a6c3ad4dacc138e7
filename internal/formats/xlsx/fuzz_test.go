package xlsx_test

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	"deskpricer/internal/formats/xlsx"
)

const (
	namespace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	links     = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

	seedTypes    = `<Types><Default Extension="rels" ContentType="r"/><Override PartName="/xl/workbook.xml" ContentType="w"/></Types>`
	seedWorkbook = `<workbook ` + namespace + ` xmlns:r="` + links + `"><sheets><sheet name="Trades" sheetId="1" r:id="a"/></sheets>` +
		`<definedNames><definedName name="_deskpricer.Trades">Trades!$A$1</definedName></definedNames><calcPr/></workbook>`
	seedLinks = `<Relationships><Relationship Id="a" Type="` + links + `/worksheet" Target="s.xml"/><Relationship Id="b" Type="` + links + `/styles" Target="styles.xml"/>` +
		`<Relationship Id="c" Type="` + links + `/sharedStrings" Target="/xl/t.xml"/></Relationships>`
	seedStyles  = `<styleSheet ` + namespace + `><numFmts count="1"><numFmt numFmtId="164" formatCode="[Red]0&quot;M&quot;"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`
	seedStrings = `<sst><si><r><t>a_x000D_</t></r><rPh><t>b</t></rPh></si></sst>`
	seedSheet   = `<worksheet><sheetData><row r="2" hidden="1"><c r="B2" t="s"><v>0</v></c><c s="1"><f t="array" ref="C2:C3">'Results'!A1</f><v>1e3</v></c></row>` +
		`<row><c t="inlineStr"><is><t>x</t></is></c><c t="e"><v>#N/A</v></c></row></sheetData><mergeCells><mergeCell ref="A1:A2"/></mergeCells></worksheet>`
)

// pack zips the parts, as a fuzzer would never get past the zip's checksums.
func pack(t *testing.T, types, workbook, relationships, styles, strings, sheet string) []byte {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range [][2]string{
		{"[Content_Types].xml", types}, {"_rels/.rels", `<Relationships><Relationship Type="` + links + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", workbook}, {"xl/_rels/workbook.xml.rels", relationships}, {"xl/styles.xml", styles}, {"xl/t.xml", strings}, {"xl/s.xml", sheet},
	} {
		entry, err := w.CreateHeader(&zip.FileHeader{Name: part[0]})
		if err == nil {
			_, err = io.WriteString(entry, part[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func FuzzRead(f *testing.F) {
	f.Add(seedStyles, seedStrings, seedSheet)
	f.Add(seedStyles, seedStrings, `<worksheet><sheetData>`+strings.Repeat(" ", 65_400)+`<row r="1"><c r="A1" s="1" t="n"><v>-1.5E-3</v></c><c r="B1" t="s"><v>0</v></c>`+
		`<c r="C1" t="str"><v>1</v></c><c r="D1"><v></v></c><c r="E1"><v>1-</v></c><c r="F1"><v>2</v></c></row><row r="2"/><c r="A3"><v>2</v></c></sheetData></worksheet>`)
	f.Add(seedStyles, seedStrings, `<worksheet><row><c r="A1" s="1"><v>1.5</v></c><c r="B1" t="s"><v>0</v></c></row><row><c r="A2" t="n"><v>1.5</v></c></row></worksheet>`)
	f.Fuzz(func(t *testing.T, styles, texts, sheet string) {
		book, err := xlsx.Open(pack(t, seedTypes, seedWorkbook, seedLinks, styles, texts, sheet))
		if err != nil {
			return
		}
		if grids := book.Sheets[0].ReadTwice(); !reflect.DeepEqual(grids[0], grids[1]) {
			t.Errorf("the fast path reads %+v, and its twin %+v", grids[0], grids[1])
		}
		g, err := book.Sheets[0].Cells()
		for r := 0; err == nil && r < len(g.Rows); r++ {
			for i, e := range g.Rows[r].Entries {
				if row := g.Row(g.Rows[r].Number); row != &g.Rows[r] || g.At(row, int(e.Column)) != g.Cell(&row.Entries[i]) {
					t.Errorf("row %d or its cell %d is out of order", g.Rows[r].Number, i)
				}
			}
		}
	})
}

// Whatever is on a tab of an earlier run, the new one can be read, and has our rows.
func FuzzCarryOver(f *testing.F) {
	const header = `<row r="1"><c t="str"><v>id</v></c><c t="str"><v>x</v></c><c t="str"><v>mine</v></c></row>`
	f.Add(`<worksheet><cols><col min="1" max="9" hidden="1"/></cols><sheetData>`+header+`<row><c t="str"><v>b</v></c><c><v>1</v></c>`+
		`<c><f t="shared" si="0" ref="C2:C3">B2/SUM($B$2:$B$3)</f></c><c r="F2"><f t="array" ref="F2:F3">B2:B3</f></c></row>`+
		`<row><c t="str"><v>a</v></c><c><v>2</v></c><c><f t="shared" si="0"/></c><c><v>4</v></c></row></sheetData>`+
		`<mergeCells><mergeCell ref="H5:I5"/></mergeCells><conditionalFormatting sqref="B2 C2:C3"><cfRule><formula>B2</formula></cfRule>`+
		`</conditionalFormatting><hyperlinks><hyperlink ref="D3" location="a"/></hyperlinks><drawing/></worksheet>`, uint8(3))
	f.Add(seedSheet, uint8(1))
	f.Fuzz(func(t *testing.T, sheet string, rows uint8) {
		book, err := xlsx.Open(pack(t, seedTypes, seedWorkbook, seedLinks, seedStyles, seedStrings, sheet))
		if err != nil {
			t.Fatal(err)
		}
		book.Schemas = map[string]xlsx.Schema{"Trades": {
			Header: []string{"id", "x"}, Source: "id", Keys: func(cell func(string) string) []string { return []string{cell("id")} },
		}}
		tab := xlsx.Tab{Role: "Trades", Table: rows%4 > 0, Widths: []float64{9, 9, 9}, Rows: int(rows%8) + 1, Row: func(i int, r *xlsx.Row) {
			for _, text := range [...][3]string{{"id", "new", "x"}, {string(rune('a' + i - 1)), "n", "v"}}[min(i, 1)] {
				r.Text(text, xlsx.Plain)
			}
		}}
		var out bytes.Buffer
		graft, err := book.Plan([]xlsx.Tab{tab}, 1)
		if err != nil || graft.Write(&out) != nil {
			t.Fatal(err)
		}
		again, err := xlsx.Open(out.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		if g, err := again.SheetOf("Trades").Cells(); err != nil || g.Row(tab.Rows) == nil {
			t.Errorf("the last row is missing: %v", err)
		}
	})
}

// Whatever can be grafted must open again, with our tab in it.
func FuzzGraft(f *testing.F) {
	f.Add(seedTypes, seedWorkbook, seedLinks, seedStyles, "=text")
	f.Fuzz(func(t *testing.T, types, workbook, relationships, styles, text string) {
		book, err := xlsx.Open(pack(t, types, workbook, relationships, styles, seedStrings, seedSheet))
		var out bytes.Buffer
		tab := xlsx.Tab{Role: "Results", Table: true, Widths: []float64{9}, Rows: 1, Row: func(_ int, r *xlsx.Row) { r.Text("x"+text, xlsx.Header) }}
		if err != nil {
			return
		}
		if graft, err := book.Plan([]xlsx.Tab{tab}, 1); err != nil || graft.Write(&out) != nil {
			return
		}
		again, err := xlsx.Open(out.Bytes())
		if err != nil || again.SheetOf("Results") == nil {
			t.Fatalf("the grafted workbook has no Results: %v", err)
		}
		if g, err := again.SheetOf("Results").Cells(); err == nil && len(g.Rows) != 1 {
			t.Errorf("Results has %d rows", len(g.Rows))
		}
	})
}
