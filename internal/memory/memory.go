// Package memory tunes the runtime for a program that fills its heap once and keeps nearly all of it.
// Pace and Expect change the whole process, so they are for commands and not for libraries.
package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The garbage that may gather between two collections is the larger of these.
const (
	leastSlack   = 64 << 20 // bytes
	slackPercent = 5        // of what is live
)

// Pace replaces the collector's default of letting the heap double, which is too often for a small book
// and too seldom for a large one. It yields to GOGC.
func Pace() {
	if os.Getenv("GOGC") == "" {
		repace(struct{}{})
	}
}

// repace runs again after each collection.
func repace(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(percentFor(live[0].Value.Uint64()))
	runtime.AddCleanup(new([32]byte), repace, struct{}{})
}

func percentFor(live uint64) int {
	const firstHeap = 4 << 20 // that the runtime starts from
	return max(int(100*leastSlack/max(live, firstHeap)), slackPercent)
}

// Shed gives back to the system what a stage of a large run has left behind, before the next asks for more.
func Shed(rows int) {
	const large = 250_000
	if rows >= large {
		debug.FreeOSMemory()
	}
}
