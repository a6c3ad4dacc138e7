package watch

import (
	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/web"
)

// The types that a Config holds.
type (
	// A Request is how to price each book: its Flags, Password and Machine. The watcher
	// fills in the Book, the Time and the ID.
	Request = run.Request
	// A File is an input that is held in memory.
	File = run.File
	// Flags are the settings that go over each book's own.
	Flags = audit.Flags
	// Machine is what pricing may use. The zero value is every core, and the watcher's log.
	Machine = portfolio.Machine
	// Web is where to serve the desk to browsers, and to whom.
	Web = web.Config
	// An Outcome is what became of one book.
	Outcome = run.Outcome
	// Counts are the rows of a book, by status.
	Counts = portfolio.Counts
	// Seconds are the times that the stages of a run took.
	Seconds = run.Seconds
)
