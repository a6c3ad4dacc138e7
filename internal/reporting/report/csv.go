package report

import (
	"encoding/csv"
	"io"
	"math"
	"strings"
	"time"

	"deskpricer/internal/formats/xlsx"
)

// A record is one line of CSV.
type record struct{ fields []string }

// Text puts an apostrophe before what a spreadsheet would run as a formula.
func (r *record) Text(text string, _ xlsx.Style) {
	if text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0 {
		text = "'" + text
	}
	r.fields = append(r.fields, text)
}

func (r *record) Number(x float64, _ xlsx.Style) {
	var field []byte
	if !math.IsNaN(x) {
		field = xlsx.AppendNumber(make([]byte, 0, 24), x+0)
	}
	r.fields = append(r.fields, string(field))
}

func (r *record) Date(day time.Time, _ xlsx.Style) {
	r.fields = append(r.fields, day.Format(time.DateOnly))
}

func (t *resultsTable) writeCSV(out io.Writer) error {
	w := csv.NewWriter(out)
	var r record
	for i := range t.rows() {
		r.fields = r.fields[:0]
		t.writeRow(&r, i)
		if err := w.Write(r.fields); err != nil {
			return err
		}
	}
	w.Flush()
	return w.Error()
}
