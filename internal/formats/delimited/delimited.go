// Package delimited reads CSV and TSV files as spreadsheets and people save them.
package delimited

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"deskpricer/internal/formats/grid"
)

// A File is delimited text as a grid of text cells, with how it was read.
type File struct {
	Grid      *grid.Grid
	Separator rune
	Encoding  string
	// Guessed is set if the encoding is a Windows code page, which no file names.
	Guessed bool
}

var errBinary = errors.New("this is neither an Excel workbook nor CSV text; save the trades as .xlsx or .csv")

// Read finds the encoding, the line ends and the separator. score says how much
// the start of a file looks like the wanted table, when split one way.
func Read(data []byte, score func(*grid.Grid) int) (*File, error) {
	f := &File{}
	text, err := f.decode(data)
	if err != nil {
		return nil, err
	}
	if !bytes.Contains(text, []byte("\n")) || bytes.Count(text, []byte("\r")) > 2*bytes.Count(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	text = bytes.TrimRight(text, "\x1a")
	if line, rest, _ := bytes.Cut(text, []byte("\n")); len(line) >= 5 && len(line) <= 6 && bytes.EqualFold(line[:4], []byte("sep=")) {
		f.Separator, text = rune(line[4]), rest // Excel's hint, which it does not count as a row
	} else {
		f.Separator = bestSeparator(text, score)
	}
	f.Grid, err = split(text, f.Separator, grid.MaxRows+1)
	return f, err
}

func (f *File) decode(data []byte) ([]byte, error) {
	head := data[:min(len(data), 400)]
	zeros := func(from int) (n int) {
		for i := from; i < len(head); i += 2 {
			if head[i] == 0 {
				n++
			}
		}
		return n
	}
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		f.Encoding, from = "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || zeros(1) > len(head)/4:
		f.Encoding, from = "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")) || zeros(0) > len(head)/4:
		f.Encoding, from = "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data) || bytes.HasPrefix(data, []byte("\xef\xbb\xbf")):
		f.Encoding = "UTF-8"
	default:
		f.Encoding, f.Guessed, data = "Windows-1252", true, mendUTF8(data)
	}
	if from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, errBinary
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		data = dropClosingNULs(data)
	}
	if at := bytes.IndexByte(data, 0); at >= 0 && bytes.Count(data, []byte{0}) <= 3 && !f.Guessed {
		return nil, fmt.Errorf("line %d has a NUL character, so the file may be damaged; remove it, or export the file again", 1+bytes.Count(data[:at], []byte("\n")))
	} else if at >= 0 {
		return nil, errBinary
	}
	return bytes.TrimLeft(data, "\ufeff"), nil
}

// dropClosingNULs removes those that end a field, as a program in C may leave them. A long
// run, or one in the midst of a value, is damage and stays.
func dropClosingNULs(data []byte) []byte {
	const longest = 32
	kept := make([]byte, 0, len(data))
	for {
		at := bytes.IndexByte(data, 0)
		if at < 0 {
			return append(kept, data...)
		}
		rest := bytes.TrimLeft(data[at:], "\x00")
		run := len(data) - at - len(rest)
		if run > longest || (len(rest) > 0 && !bytes.ContainsAny(rest[:1], "\",;\t|\r\n")) {
			at += run
		}
		kept = append(kept, data[:at]...)
		data = rest
	}
}

// mendUTF8 reads the bytes that are not UTF-8 as Windows-1252. In a file of that code
// page these are all but a rare few of the accents, and in a UTF-8 file the strays.
func mendUTF8(data []byte) []byte {
	mended := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return mended
}

func bestSeparator(text []byte, score func(*grid.Grid) int) rune {
	const sampleRows, sampleBytes = 200, 1 << 20
	best, bestScore := ',', 0
	for _, separator := range ",;\t|" {
		// What stands before an error is enough to judge by.
		if head, _ := split(text[:min(len(text), sampleBytes)], separator, sampleRows); head != nil {
			if s := score(head); s > bestScore {
				best, bestScore = separator, s
			}
		}
	}
	return best
}

// split reads up to maxRows records, numbered as Excel would show them. On an
// error it also returns the rows before it.
func split(text []byte, separator rune, maxRows int) (*grid.Grid, error) {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.LazyQuotes = separator, -1, true, true
	r.TrimLeadingSpace = separator != '\t'
	var b grid.Builder
	var field []byte
	var failure error
	folded := 0 // line ends inside quoted fields so far
	for offset := int64(0); b.RowCount() < maxRows && b.Err() == nil && failure == nil; offset = r.InputOffset() {
		if line, _, _ := bytes.Cut(text[offset:], []byte("\n")); bytes.Count(line, []byte{byte(separator)}) > 4*grid.MaxColumns {
			return nil, fmt.Errorf("a line has more fields than the limit of %d", grid.MaxColumns)
		}
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("the CSV cannot be read: %w", err)
		}
		line, _ := r.FieldPos(0)
		b.StartRow(line-folded, false)
		for column, value := range record {
			field = append(field[:0], value...)
			if bytes.IndexByte(field, '\n') >= 0 {
				folded += bytes.Count(field, []byte("\n"))
				failure = checkQuotes(text[offset:r.InputOffset()], separator, line)
			}
			if value != "" {
				b.Add(column, grid.Text, grid.General, 0, field, false)
			}
		}
	}
	g, err := b.Finish()
	if failure != nil {
		return g, failure
	}
	return g, err
}

// checkQuotes reads a record of several lines strictly. A stray quote is harmless
// within a line, but one that is left open would swallow the trades after it.
func checkQuotes(record []byte, separator rune, line int) error {
	strict := csv.NewReader(bytes.NewReader(record))
	strict.Comma, strict.TrimLeadingSpace = separator, separator != '\t'
	if _, err := strict.Read(); err != nil {
		return fmt.Errorf("line %d opens a quotation mark that is not closed; close or remove it", line)
	}
	return nil
}
