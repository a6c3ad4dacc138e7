package parallel

import "io"

// ReadAhead returns a reader that is filled from r by another goroutine, until stop is called.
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
			var b block
			n := 0
			for n < size && b.err == nil {
				var more int
				more, b.err = r.Read(ring[i][n:])
				n += more
			}
			b.data = ring[i][:n]
			select {
			case a.blocks <- b:
			case <-done:
				return
			}
			if b.err != nil {
				return
			}
		}
	}()
	return a, func() { close(done) }
}

type block struct {
	data []byte
	err  error
}

type aheadReader struct {
	blocks  chan block
	current block
}

func (a *aheadReader) Read(dst []byte) (int, error) {
	for len(a.current.data) == 0 {
		if a.current.err != nil {
			return 0, a.current.err
		}
		a.current = <-a.blocks
	}
	n := copy(dst, a.current.data)
	a.current.data = a.current.data[n:]
	return n, nil
}
