package memory_test

import (
	"runtime"
	"runtime/metrics"
	"testing"

	"deskpricer/internal/memory"
	"deskpricer/internal/testkit/booktest"
)

func TestThePaceFollowsTheHeap(t *testing.T) {
	t.Setenv("GOGC", "")
	memory.Pace()
	memory.Expect(32 << 20)
	await := func(low, high uint64) {
		booktest.Await(t, "the pace", func() bool {
			runtime.GC()
			percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
			metrics.Read(percent)
			return low <= percent[0].Value.Uint64() && percent[0].Value.Uint64() <= high
		})
	}
	large := make([]byte, 256<<20) // four times the slack
	await(20, 25)
	runtime.KeepAlive(large)
	await(300, 300)
}
