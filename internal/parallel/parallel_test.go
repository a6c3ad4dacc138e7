package parallel

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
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

func faultyTask(_, task int) {
	if task == 50 {
		panic("broken")
	}
}

func TestEachKeepsTheValueAndTheStackOfAPanic(t *testing.T) {
	for _, workers := range []int{1, 4} {
		failure := Try(func() {
			Each(2, 2, func(int, int) { Each(workers, 100, faultyTask) })
		})
		if failure == nil || failure.Value != "broken" || !strings.Contains(failure.Stack, "faultyTask") {
			t.Errorf("with %d workers: %v", workers, failure)
		}
	}
}

type faultyReader struct{}

func (faultyReader) Read([]byte) (int, error) { panic("broken") }

func TestReadAheadRaisesAPanicInItsReader(t *testing.T) {
	r, stop := ReadAhead(io.MultiReader(strings.NewReader("so far"), faultyReader{}))
	defer stop()
	var got bytes.Buffer
	failure := Try(func() { _, _ = got.ReadFrom(r) })
	if got.String() != "so far" || failure == nil || !strings.Contains(failure.Stack, "faultyReader") {
		t.Errorf("read %q, then %v", &got, failure)
	}
}
