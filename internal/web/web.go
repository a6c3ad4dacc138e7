// Package web serves a desk to browsers and scripts: one more way into its inbox and its
// audit trail. It keeps nothing of its own, and holds no lock of theirs while it waits for a client.
package web

import (
	"errors"
	"io"
	"time"
)

// Config is where to serve, and to whom.
type Config struct {
	Address string // host:port; empty serves nothing
	// Token is asked of every client. Without one, only a loopback address is served.
	Token     string
	Cert, Key string   // the paths of PEM files, for TLS
	Hosts     []string // names that clients may use, beside this machine's and the certificate's
	MaxUpload int64    // bytes in one request; zero is DefaultMaxUpload
	MaxQueue  int      // files in the inbox, past which uploads are refused; zero is DefaultMaxQueue

	stall time.Duration // how long a client may send or take nothing
}

// The default limits.
const (
	DefaultMaxUpload = 200 << 20
	DefaultMaxQueue  = 1000
)

// A Desk is a running watcher. Its methods may be called from any goroutine.
type Desk interface {
	Status() Status
	// Receive writes a file to disk, out of the watcher's sight. Its error is ErrQueueFull if the
	// inbox holds as many as most, counting those on their way.
	Receive(name string, content io.Reader, most int) (Upload, error)
	// Awaits reports whether an upload that will have that run id is in the inbox.
	Awaits(runID string) bool
}

// An Upload is a file that has been received. Release must follow, with or without Commit.
type Upload interface {
	// Commit puts it in the inbox for good, and returns the id that its run will have.
	Commit() (runID string, err error)
	Release()
}

// The errors of Receive that lie with the request.
var (
	ErrQueueFull = errors.New("the inbox is full")
	ErrTemporary = errors.New("its name is that of a lock or temporary file")
)

// A Status is the desk at one moment.
type Status struct {
	Scanned          time.Time // when the watcher last looked at its folders
	Trouble          string    // why it could not read them
	Market           Market
	Running, Waiting []Job
}

// A Market is the set of market files.
type Market struct {
	Files    []MarketFile // in force, later ones over earlier
	Changing bool         // so books wait a moment
	Trouble  string       // what is wrong with them, or was before they changed
}

// A MarketFile is one file of the market.
type MarketFile struct {
	Name     string
	Modified time.Time // zero if it is no file on disk
}

// A Job is a book that is waiting or running.
type Job struct {
	Name     string
	RunID    string // of an upload
	Standing bool
	Doing    string // why it waits, or the stage that it has reached

	Done, Total int
	Left        time.Duration // of the stage; zero if that is not known
}
