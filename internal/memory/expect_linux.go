package memory

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// Expect asks for huge pages for about so many bytes of the heap to come. Most systems give them only
// on request, and on a virtual machine the faults of small pages can be a third of a run.
func Expect(bytes int64) {
	const least, most = 8 << 20, 512 << 20
	if bytes < least {
		return
	}
	// Nothing is touched, so this takes only addresses. The advice stays on them when the heap uses them again.
	if unix.Madvise(make([]byte, min(bytes, most)), unix.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
