package sheet_test

import (
	"bytes"
	"image"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/testkit/booktest"
)

func TestCommentsLinksColoursRulesAndPicturesFollowTheirTrade(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	var dot bytes.Buffer
	a.ok(png.Encode(&dot, image.NewGray(image.Rect(0, 0, 8, 8))))
	a.edit(func(f *excelize.File) {
		for cell, text := range map[string]string{"N2": "checked", "N3": "too high", "N1": "per unit"} {
			a.ok(f.AddComment("Results", excelize.Comment{Cell: cell, Author: "A", Text: text}))
		}
		a.ok(f.SetCellHyperLink("Results", "A2", "https://example.com/K90", "External"))
		a.ok(f.AddPictureFromBytes("Results", "B2", &excelize.Picture{Extension: ".png", File: dot.Bytes()}))
		id, err := f.GetCellStyle("Results", "A2")
		a.ok(err)
		style, err := f.GetStyle(id)
		a.ok(err)
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFFF00"}}
		id, err = f.NewStyle(style)
		a.ok(err)
		a.ok(f.SetCellStyle("Results", "A2", "A2", id))
		red, err := f.NewConditionalStyle(&excelize.Style{Font: &excelize.Font{Color: "FF0000"}})
		a.ok(err)
		for cells, code := range map[string]string{"N2:N4": "$N2>AVERAGE($N$2:$N$4)", "P2": "P2>0.5"} {
			a.ok(f.SetConditionalFormat("Results", cells, []excelize.ConditionalFormatOptions{{Type: "formula", Criteria: code, Format: &red}}))
		}
		a.ok(f.SetConditionalFormat("Results", "Q2:Q4", []excelize.ConditionalFormatOptions{
			{Type: "data_bar", Criteria: "=", MinType: "min", MaxType: "max", BarColor: "638EC6", BarSolid: true},
		}))
		list := excelize.NewDataValidation(true)
		list.SetSqref("AZ2:AZ4")
		a.ok(list.SetDropList([]string{"hold", "sell"}))
		a.ok(f.AddDataValidation("Results", list))
		a.ok(f.SetColVisible("Results", "O", false))
	})
	before := a.book
	a.reprice("K110", "K120", "K130", "K90")

	f := booktest.Open(t, a.book)
	comments, err := f.GetComments("Results")
	a.ok(err)
	var got []string
	for _, c := range comments {
		got = append(got, c.Cell+" "+c.Text)
	}
	slices.Sort(got)
	a.want("comments", got, []string{"N1 per unit", "N5 checked"})
	a.want("their boxes", strings.Count(a.parts(".vml"), "<x:Row>"), 2)
	wantText(t, a.parts(".vml"), "<x:Row>4<")
	wantText(t, a.setAside(), "N3|K100 | ABC|comment|too high")
	_, link, _ := f.GetCellHyperLink("Results", "A5")
	a.want("link", link, "https://example.com/K90")
	pictures, _ := f.GetPictureCells("Results")
	a.want("pictures", pictures, "[B5]")
	for cell, want := range map[string]string{"A2": "[]", "A5": "[FFFF00]"} {
		id, _ := f.GetCellStyle("Results", cell)
		style, err := f.GetStyle(id)
		a.ok(err)
		a.want("the fill of "+cell, style.Fill.Color, want)
	}
	wantText(t, a.parts("worksheets/sheet"), `sqref="N2:N5"`, "$N2&gt;AVERAGE($N$2:$N$5)", `sqref="P5"`, "P5&gt;0.5",
		`sqref="AZ2:AZ5"`, `sqref="Q2:Q5"`)
	visible, _ := f.GetColVisible("Results", "O")
	a.want("column O shows", visible, false)
	booktest.Validate(t, before, a.book)
}

func TestAThreadMovesWithItsNoteAndIsSetAsideOnce(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.edit(func(f *excelize.File) {
		for _, cell := range []string{"N2", "N3"} {
			a.ok(f.AddComment("Results", excelize.Comment{Cell: cell, Author: "tc", Text: "for older versions"}))
		}
	})
	parts := booktest.Parts(t, a.book)
	for name, xml := range parts {
		if strings.Contains(xml, "comments1.xml") && strings.HasSuffix(name, ".rels") {
			parts[name] = strings.Replace(xml, "</Relationships>", `<Relationship Id="t" Target="../threads.xml" `+
				`Type="http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"/></Relationships>`, 1)
		}
	}
	parts["xl/threads.xml"] = `<ThreadedComments><threadedComment ref="N2" id="1"><text>why</text></threadedComment>` +
		`<threadedComment ref="N2" parentId="1"><text>because</text></threadedComment>` +
		`<threadedComment ref="N3"><text>close it</text></threadedComment></ThreadedComments>`
	a.book = booktest.Zip(t, parts)
	a.reprice("K80", "K85", "K90")
	a.want("comments on N4", strings.Count(a.parts("threads")+a.parts("comments"), `ref="N4"`), 3)
	a.want("comments", strings.Count(a.parts("threads")+a.parts("comments"), `ref=`), 3)
	a.want("set aside", a.setAside(), "tab|cell|beside|what|content\nResults|N3|K100 | ABC|comment|close it\n")
}

func TestOurChartsAreNotDoubledAfterAScriptHasRenamedThem(t *testing.T) {
	a := &analyst{T: t, book: booktest.Price(t, smallBook(t, table("Settings", "convergence | A1")))}
	want := strings.Count(a.parts("drawings/drawing"), "<c:chart ")
	for strings.Contains(a.parts("drawings/drawing"), "deskpricer chart") {
		a.editPart("drawings/drawing", "deskpricer chart", "Chart")
	}
	a.reprice()
	a.want("charts", strings.Count(a.parts("drawings/drawing"), "<c:chart "), want)
}
