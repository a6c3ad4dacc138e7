package watch

import (
	"github.com/fsnotify/fsnotify"

	"deskpricer/internal/runs/run"
)

// events returns a channel that is ready after any change in the inbox.
func (d *desk) events() (wake <-chan struct{}, stop func()) {
	if d.noEvents || d.Once {
		return nil, func() {}
	}
	notifier, err := fsnotify.NewWatcher()
	if err != nil {
		d.Log.Warn("no file events; scanning only", "error", err)
		return nil, func() {}
	}
	_ = notifier.Add(d.path(inboxFolder)) // scanning does without
	ready := make(chan struct{}, 1)
	go func() {
		_ = run.Guard(d.Log, func() error { // scanning does without
			relay(notifier, ready)
			return nil
		})
	}()
	return ready, func() { _ = notifier.Close() }
}

// relay makes ready ready after each event, until the notifier is closed.
func relay(notifier *fsnotify.Watcher, ready chan<- struct{}) {
	for open := true; open; {
		select {
		case _, open = <-notifier.Events:
		case _, open = <-notifier.Errors:
		}
		select {
		case ready <- struct{}{}:
		default:
		}
	}
}
