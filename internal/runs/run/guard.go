package run

import (
	"fmt"
	"log/slog"

	"deskpricer/internal/parallel"
)

// A Fault is a panic that has been turned into the failure of one file.
type Fault struct{ cause any }

func (f Fault) Error() string {
	return fmt.Sprintf("internal error, please report it with this file: %v", f.cause)
}

// Guard calls do. If that panics, it logs the stack and returns a Fault, so that the other
// books of a batch or a desk go on. log may be nil.
func Guard(log *slog.Logger, do func() error) (err error) {
	defer recoverTo(&err, log)
	return do()
}

// recoverTo is Guard as a deferred call.
func recoverTo(err *error, log *slog.Logger) {
	cause := recover()
	if cause == nil {
		return
	}
	caught := parallel.Caught(cause)
	*err = Fault{cause: caught.Value}
	_ = parallel.Try(func() { caught.Log(log, "a run") }) // the log may be what panics
}
