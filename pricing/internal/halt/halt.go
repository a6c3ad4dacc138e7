// Package halt lets a numerical method be abandoned from deep inside its loops.
//
// A method calls Check wherever it could otherwise run for more than a few milliseconds.
// Check unwinds the stack, so that no half-built result has to be passed up or mistaken
// for an answer. Package pricing recovers, and nothing escapes from it.
package halt

// A Signal is closed when the work is no longer wanted. A nil Signal never is.
type Signal <-chan struct{}

// Halted is what Check panics with.
type Halted struct{}

// Check panics with Halted if the signal has been given.
func (s Signal) Check() {
	select {
	case <-s:
		panic(Halted{})
	default:
	}
}
