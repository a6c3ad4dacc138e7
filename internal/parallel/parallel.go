// Package parallel spreads independent tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Count returns workers, or the number of cores if that is not above zero.
func Count(workers int) int {
	if workers > 0 {
		return workers
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for every task from 0 to n−1 and waits for them all. worker is
// below Count(workers), and runs one task at a time. A panic in a task ends the rest,
// and is raised again in the caller, where Caught gives its value and its stack.
func Each(workers, n int, do func(worker, task int)) {
	workers = min(Count(workers), n)
	if workers <= 1 {
		for task := range n {
			do(0, task)
		}
		return
	}
	var next atomic.Int64
	var first atomic.Pointer[Panic]
	var running sync.WaitGroup
	for worker := range workers {
		running.Go(func() {
			failure := Try(func() {
				for first.Load() == nil {
					task := int(next.Add(1)) - 1
					if task >= n {
						return
					}
					do(worker, task)
				}
			})
			first.CompareAndSwap(nil, failure)
		})
	}
	running.Wait()
	if failure := first.Load(); failure != nil {
		panic(failure)
	}
}

// Chunks calls do for every run of size items out of n, and waits for them all.
func Chunks(workers, n, size int, do func(from, to int)) {
	Each(workers, (n+size-1)/size, func(_, chunk int) { do(chunk*size, min((chunk+1)*size, n)) })
}
