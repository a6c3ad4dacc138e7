package report

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/parallel"
)

// digestRows is the number of rows in each block of the digest. It is part of the
// stored format; see docs/audit.md.
const digestRows = 4096

// A surveyor measures cells and encodes them for the digest: 0 for an empty cell;
// 1 and the eight bytes of a number; 2, the length and the bytes of a text or date.
type surveyor struct {
	ruler
	encoded []byte
}

func (s *surveyor) Text(text string, style xlsx.Style) {
	s.ruler.Text(text, style)
	s.encodeText(text)
}

func (s *surveyor) encodeText(text string) {
	if text == "" {
		s.encoded = append(s.encoded, 0)
		return
	}
	s.encoded = append(binary.BigEndian.AppendUint32(append(s.encoded, 2), uint32(len(text))), text...)
}

func (s *surveyor) Number(x float64, style xlsx.Style) {
	s.ruler.Number(x, style)
	if math.IsNaN(x) {
		s.encoded = append(s.encoded, 0)
		return
	}
	s.encoded = binary.BigEndian.AppendUint64(append(s.encoded, 1), math.Float64bits(x+0))
}

func (s *surveyor) Date(day time.Time, style xlsx.Style) {
	s.ruler.Date(day, style)
	s.encodeText(day.Format(time.DateOnly))
}

// survey finds the widths of the columns and the digest, in one pass. The digest
// is the SHA-256 of the SHA-256s of the blocks, so that the cores can share it.
func (t *resultsTable) survey() {
	blocks := (t.rows() + digestRows - 1) / digestRows
	sums := make([]byte, blocks*sha256.Size)
	surveyors := make([]surveyor, parallel.Count(t.workers))
	parallel.Each(t.workers, blocks, func(worker, block int) {
		s := surveyors[worker] // a copy, off the cache line of the other workers
		s.encoded = s.encoded[:0]
		for i := block * digestRows; i < min((block+1)*digestRows, t.rows()); i++ {
			s.column = 0
			t.writeRow(&s, i)
		}
		sum := sha256.Sum256(s.encoded)
		copy(sums[block*sha256.Size:], sum[:])
		surveyors[worker] = s
	})
	sum := sha256.Sum256(sums)
	t.digest = hex.EncodeToString(sum[:])

	t.widths = make([]float64, len(t.columns))
	for i, c := range t.columns {
		t.widths[i] = float64(len(c.name)) + 2 + filterButton
		for _, s := range surveyors {
			if i < len(s.widths) {
				t.widths[i] = max(t.widths[i], s.widths[i])
			}
		}
	}
}
