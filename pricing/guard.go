package pricing

import (
	"errors"
	"fmt"
	"log/slog"

	"deskpricer/internal/parallel"
	"deskpricer/pricing/internal/halt"
)

// ErrInternal is in the error that a panic becomes. On a trade, its Problem has the code
// "internal_error".
var ErrInternal = errors.New("internal error")

// guard calls do, and turns a panic into an error, with its stack in the log. Work that
// has been halted is no fault: it returns nil, and its caller has the context's error.
func guard(log *slog.Logger, during string, do func()) error {
	failure := parallel.Try(do)
	if failure == nil {
		return nil
	}
	if _, halted := failure.Value.(halt.Halted); halted {
		return nil
	}
	failure.Log(log, during)
	return fmt.Errorf("%w while %s (%v); please report it with this trade", ErrInternal, during, failure.Value)
}

const internalErrorCode = "internal_error"

func internalProblem(err error) Problem { return refused(internalErrorCode, "", err.Error()) }

// InternalError returns an error with ErrInternal if a panic left the trade unpriced, or nil.
func (r *Result) InternalError() error {
	if r.Priced() || len(r.Problems) == 0 || r.Problems[0].Code != internalErrorCode {
		return nil
	}
	return reportedPanic(r.Problems[0].Message)
}

// A reportedPanic is the message of a Problem, as an error again.
type reportedPanic string

func (p reportedPanic) Error() string { return string(p) }
func (reportedPanic) Unwrap() error   { return ErrInternal }
