// Package pack writes numbers as bytes, to the bit, and reads them back.
package pack

import (
	"encoding/binary"
	"errors"
	"math"
)

// ErrGarbled is the error for bytes that were not written for the value that reads them.
var ErrGarbled = errors.New("the bytes are cut short or garbled")

// Numbers appends each as eight bytes.
func Numbers(data []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// Blob appends bytes after their count.
func Blob(data, blob []byte) []byte { return append(Numbers(data, float64(len(blob))), blob...) }

// A Reader takes what was appended, in order. Past the end it gives zeros, and Err says so.
type Reader struct {
	Data    []byte
	garbled bool
}

// Number reads one.
func (r *Reader) Number() float64 {
	if len(r.Data) < 8 {
		r.Data, r.garbled = nil, true
		return 0
	}
	bits := binary.LittleEndian.Uint64(r.Data)
	r.Data = r.Data[8:]
	return math.Float64frombits(bits)
}

// Blob reads one.
func (r *Reader) Blob() (blob []byte) {
	count := r.Number()
	if !(count >= 0 && count <= float64(len(r.Data))) {
		r.Data, r.garbled = nil, true
		return nil
	}
	blob, r.Data = r.Data[:int(count)], r.Data[int(count):]
	return blob
}

// More reports whether anything is left.
func (r *Reader) More() bool { return len(r.Data) > 0 }

// Err returns ErrGarbled if a read went past the end, or if what was read is not sound.
func (r *Reader) Err(isSound bool) error {
	if r.garbled || !isSound {
		return ErrGarbled
	}
	return nil
}
