package parallel

import "io"

// ReadAhead returns a reader that is filled from r by another goroutine, until stop is called.
// A panic in r is raised again by the Read that reaches that point, as if r were read directly.
func ReadAhead(r io.Reader) (ahead io.Reader, stop func()) {
	const buffers, size = 4, 256 << 10
	a := &aheadReader{blocks: make(chan block, buffers-2)}
	done := make(chan struct{})
	go func() {
		var ring [buffers][]byte
		for i := 0; ; i = (i + 1) % buffers {
			if ring[i] == nil {
				ring[i] = make([]byte, size)
			}
			b := readBlock(r, ring[i])
			select {
			case a.blocks <- b:
			case <-done:
				return
			}
			if b.err != nil || b.failure != nil {
				return
			}
		}
	}()
	return a, func() { close(done) }
}

// A block is some bytes, and what ended the reading after them, if anything did.
type block struct {
	data    []byte
	err     error
	failure *Panic
}

func readBlock(r io.Reader, buffer []byte) (b block) {
	b.failure = Try(func() {
		for len(b.data) < len(buffer) && b.err == nil {
			var n int
			n, b.err = r.Read(buffer[len(b.data):])
			b.data = buffer[:len(b.data)+n]
		}
	})
	return b
}

type aheadReader struct {
	blocks  chan block
	current block
}

func (a *aheadReader) Read(dst []byte) (int, error) {
	for len(a.current.data) == 0 {
		if a.current.failure != nil {
			panic(a.current.failure)
		}
		if a.current.err != nil {
			return 0, a.current.err
		}
		a.current = <-a.blocks
	}
	n := copy(dst, a.current.data)
	a.current.data = a.current.data[n:]
	return n, nil
}
