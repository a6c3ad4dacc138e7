package xlsx

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/crc32"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
	"deskpricer/internal/parallel"
)

// A worksheet is a Tab with its place in the workbook.
type worksheet struct {
	*Tab
	name, part string
	index      int // in tab order
	selected   bool
}

func (s *worksheet) extent() grid.Range {
	return grid.Range{Top: 1, Bottom: max(s.Rows, 1), Right: max(len(s.Widths), 1) - 1}
}

// head is all that the schema puts before the rows.
func (s *worksheet) head() string {
	var xml strings.Builder
	xml.WriteString(xmlHeader + `<worksheet xmlns="` + mainNamespace + `" xmlns:r="` + relNamespace + `"><sheetPr>`)
	xml.WriteString(when(!s.Owners, `<tabColor rgb="FF`+Navy+`"/>`) + `<pageSetUpPr fitToPage="1"/></sheetPr>`)
	fmt.Fprintf(&xml, `<dimension ref="%s"/><sheetViews><sheetView%s%s workbookViewId="0">`,
		rangeName(s.extent()), when(!s.Table && !s.Owners, ` showGridLines="0"`), when(s.selected, ` tabSelected="1"`))
	if s.Table {
		pane, split := "bottomLeft", ""
		if s.FrozenColumns > 0 {
			pane, split = "bottomRight", fmt.Sprintf(` xSplit="%d"`, s.FrozenColumns)
		}
		fmt.Fprintf(&xml, `<pane%s ySplit="1" topLeftCell="%s" activePane="%s" state="frozen"/><selection pane="%[3]s"/>`,
			split, grid.CellName(2, s.FrozenColumns), pane)
	}
	xml.WriteString(`</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>`)
	if len(s.Widths) > 0 {
		xml.WriteString("<cols>")
		for i, width := range s.Widths {
			fmt.Fprintf(&xml, `<col min="%d" max="%[1]d" width="%.1f" customWidth="1"/>`, i+1, min(width, 255))
		}
		xml.WriteString("</cols>")
	}
	return xml.String() + "<sheetData>"
}

// tail is all that the schema puts after the rows.
func (s *worksheet) tail() string {
	const maxLinks = 65530 // Excel's limit
	var xml strings.Builder
	xml.WriteString("</sheetData>" + when(s.Table, `<autoFilter ref="`+rangeName(s.extent())+`"/>`))
	for i, block := range s.HeatMaps {
		fmt.Fprintf(&xml, `<conditionalFormatting sqref="%s"><cfRule type="colorScale" priority="%d"><colorScale>`+
			`<cfvo type="min"/><cfvo type="num" val="0"/><cfvo type="max"/><color rgb="FFF4A9A3"/><color rgb="FFFFFFFF"/><color rgb="FF94D1A2"/>`+
			`</colorScale></cfRule></conditionalFormatting>`, rangeName(block), i+1)
	}
	if len(s.Links) > 0 {
		xml.WriteString("<hyperlinks>")
		for _, link := range s.Links[:min(len(s.Links), maxLinks)] {
			fmt.Fprintf(&xml, `<hyperlink ref="%s" location="%s"/>`, grid.CellName(link.Row, link.Column),
				strings.ReplaceAll(string(appendEscaped(nil, quoteTab(link.Tab)+"!"+link.Cell)), `"`, xmlscan.Escape(`"`)))
		}
		xml.WriteString("</hyperlinks>")
	}
	xml.WriteString(`<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>` +
		`<pageSetup paperSize="9" fitToHeight="0" orientation="` + cmp.Or(when(s.Table || s.Owners, "landscape"), "portrait") + `"/>`)
	return xml.String() + when(len(s.Charts) > 0, `<drawing r:id="rId1"/>`) + "</worksheet>"
}

// rowsPerChunk is how many rows one worker formats and compresses at a time.
const rowsPerChunk = 512

// A chunk is a run of rows, as XML and as a piece of a deflate stream.
type chunk struct {
	row      Row
	deflated bytes.Buffer
	deflater *flate.Writer
	err      error
}

// writeWorksheet streams a tab into the zip. Chunks are compressed apart, each
// ending on a byte, so that they join into one deflate stream.
func (g *grafter) writeWorksheet(out *zip.Writer, s *worksheet) error {
	header := &zip.FileHeader{Name: s.part, Method: zip.Deflate, Flags: 0x8, ReaderVersion: 20, CreatorVersion: 20, ModifiedDate: dosEpoch} //nolint:staticcheck // CreateRaw ignores Modified
	entry, err := out.CreateRaw(header)
	if err != nil {
		return err
	}
	count := max((s.Rows+rowsPerChunk-1)/rowsPerChunk, 1)
	err = parallel.Ordered(g.workers, count, func(worker, i int) { g.fill(&g.chunks[worker], s, i, count) }, func(worker int) error {
		c := &g.chunks[worker]
		if c.err != nil {
			return c.err
		}
		header.CRC32 = crc32.Update(header.CRC32, crc32.IEEETable, c.row.xml)
		header.UncompressedSize64 += uint64(len(c.row.xml))
		header.CompressedSize64 += uint64(c.deflated.Len())
		_, err := entry.Write(c.deflated.Bytes())
		return err
	})
	// The writer reads the sizes from the header when the next entry begins.
	header.CompressedSize, header.UncompressedSize = uint32(header.CompressedSize64), uint32(header.UncompressedSize64) //nolint:staticcheck // as CreateRaw would
	return err
}

// dosEpoch is 1 January 1980, the date that Excel gives every zip entry.
const dosEpoch = 1<<5 | 1

func (g *grafter) fill(c *chunk, s *worksheet, index, count int) {
	r := &c.row
	r.xml, r.styles, r.date1904 = r.xml[:0], &g.styleAttrs, g.Date1904
	if index == 0 {
		r.xml = append(r.xml, g.dialect(s.head())...)
	}
	for i := index * rowsPerChunk; i < min((index+1)*rowsPerChunk, s.Rows); i++ {
		r.begin(i+1, s.Lines[i])
		s.Row(i, r)
		r.end()
	}
	last := index == count-1
	if last {
		r.xml = append(r.xml, s.tail()...)
	}

	c.deflated.Reset()
	if c.deflater == nil {
		c.deflater, _ = flate.NewWriter(&c.deflated, flate.BestSpeed) // the level is valid
	}
	c.deflater.Reset(&c.deflated)
	if _, c.err = c.deflater.Write(r.xml); c.err != nil {
		return
	}
	if last {
		c.err = c.deflater.Close()
	} else {
		c.err = c.deflater.Flush()
	}
}
