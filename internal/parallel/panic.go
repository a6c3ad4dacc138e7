package parallel

import (
	"fmt"
	"log/slog"
	"runtime/debug"
)

// A Panic is a recovered panic, with the stack of the goroutine where it began.
type Panic struct {
	Value any
	Stack string
}

// Error includes the stack, so that the runtime prints it if nothing recovers the Panic.
// A message for the user should show only Value.
func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Caught returns what recover gave as a Panic. Call it in the deferred function, where the
// stack is still that of the fault.
func Caught(cause any) *Panic {
	if p, raisedAgain := cause.(*Panic); raisedAgain {
		return p
	}
	return &Panic{Value: cause, Stack: string(debug.Stack())}
}

// Try calls do, and returns its panic, or nil.
func Try(do func()) (failure *Panic) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = Caught(cause)
		}
	}()
	do()
	return nil
}

// Log records the panic and its stack, unless log is nil. during names the work that failed.
func (p *Panic) Log(log *slog.Logger, during string) {
	if log != nil {
		log.Error("internal error", "during", during, "panic", fmt.Sprint(p.Value), "stack", p.Stack)
	}
}
