// Package memory tunes the runtime for a program that fills its heap once and keeps nearly all of it.
// Pace and Expect change the whole process, so they are for commands and not for libraries.
package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The garbage that may gather between two collections is three times what is live, but no more than mostSlack
// bytes, unless that is under leastPercent of it.
const (
	mostPercent, leastPercent = 300, 5
	mostSlack                 = 64 << 20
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
	return int(max(min(100*mostSlack/max(live, 1), mostPercent), leastPercent))
}

// Shed gives back to the system what a stage of a large run has left behind, before the next asks for more.
func Shed(rows int) {
	const large = 250_000
	if rows >= large {
		debug.FreeOSMemory()
	}
}
