package parallel

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

func TestOrderedKeepsTheOrderAndStopsAtAnError(t *testing.T) {
	var held [4]int
	finished := 0
	err := Ordered(len(held), 1000, func(worker, task int) { held[worker] = task }, func(worker int) error {
		if held[worker] != finished {
			t.Errorf("task %d came in place %d", held[worker], finished)
		}
		if finished++; finished == 700 {
			return io.ErrShortWrite
		}
		return nil
	})
	if !errors.Is(err, io.ErrShortWrite) || finished != 700 {
		t.Error(err, finished)
	}
}

func TestOrderedPassesAPanicOn(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	_ = Ordered(4, 100, func(_, task int) { _ = 1 / (task - 50) }, func(int) error { return nil })
}

func TestReadAheadGivesTheSameBytesAndError(t *testing.T) {
	data := make([]byte, 3_000_001)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	r, stop := ReadAhead(io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrClosedPipe)))
	defer stop()
	if got, err := io.ReadAll(r); !bytes.Equal(got, data) || !errors.Is(err, io.ErrClosedPipe) {
		t.Error(len(got), err)
	}
}
