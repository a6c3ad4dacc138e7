package parallel

import "sync"

// Ordered calls prepare for every task from 0 to n−1 on the workers, and after each
// calls finish, one at a time and in the order of the tasks. It stops at the first error.
func Ordered(workers, n int, prepare func(worker, task int), finish func(worker int) error) (err error) {
	var mutex sync.Mutex
	turn, next, stopped := sync.NewCond(&mutex), 0, false
	Each(workers, n, func(worker, task int) {
		mutex.Lock()
		skip, prepared := stopped, false
		mutex.Unlock()
		defer func() { // also after a panic, or the others would wait for ever
			mutex.Lock()
			defer mutex.Unlock()
			defer turn.Broadcast()
			for stopped = stopped || !prepared; next != task && !stopped; {
				turn.Wait()
			}
			if next++; !stopped {
				stopped = true
				err = finish(worker)
				stopped = err != nil
			}
		}()
		if !skip {
			prepare(worker, task)
			prepared = true
		}
	})
	return err
}
