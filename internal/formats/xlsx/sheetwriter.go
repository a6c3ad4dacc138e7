package xlsx

import (
	"bytes"
	"hash/crc32"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"

	"deskpricer/internal/parallel"
)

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
	//nolint:staticcheck // CreateRaw ignores Modified
	header := &zip.FileHeader{Name: s.part, Method: zip.Deflate, Flags: 0x8, ReaderVersion: 20, CreatorVersion: 20, ModifiedDate: dosEpoch}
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
	header.CompressedSize = uint32(header.CompressedSize64)     //nolint:staticcheck // as CreateRaw would
	header.UncompressedSize = uint32(header.UncompressedSize64) //nolint:staticcheck // the same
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
