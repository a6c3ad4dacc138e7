package farm

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"deskpricer/internal/parallel"
	"deskpricer/internal/runs/version"
)

// A worker prices the tasks of its own build, one on each core.
type worker struct {
	*Farm
	*link
	log     *slog.Logger
	cores   chan struct{} // holds one for each that is busy
	running sync.WaitGroup
}

// Work serves until ctx ends, through any absence of the server. It returns an error if it cannot
// start, or if the server turns it away for good.
func (f *Farm) Work(ctx context.Context, cores int, log *slog.Logger) (err error) {
	w := &worker{Farm: f, log: log.With("server", f.hosts), cores: make(chan struct{}, parallel.Count(cores))}
	if w.link, err = f.connect("worker", w.connectionOptions()...); err != nil {
		return fmt.Errorf("the NATS server %s: %w", f.hosts, err)
	}
	defer w.Close()
	queue, err := w.join(ctx)
	if err == nil {
		err = w.listenForOtherBuilds()
	}
	if err != nil {
		return fmt.Errorf("the NATS server %s: %w", f.hosts, err)
	}
	w.log.Info("working", "cores", cap(w.cores), "version", version.String(), "processor", version.Processor())
	defer w.log.Info("stopped")
	defer w.running.Wait()
	for ctx.Err() == nil && !w.IsClosed() {
		if err := w.takeOne(ctx, queue); err != nil && ctx.Err() == nil {
			w.rejoin(ctx, err)
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return fmt.Errorf("the NATS server %s has closed the connection: %w", f.hosts, w.LastError())
}

func (w *worker) connectionOptions() []nats.Option {
	return []nats.Option{
		nats.MaxReconnects(-1), nats.ReconnectWait(w.beat()), nats.PingInterval(w.ackWait),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				w.log.Warn("the server is gone; waiting for it", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { w.log.Info("the server is back") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { w.log.Warn("the server complains", "error", err) }),
	}
}

// join makes the consumer that the workers of this build share. Its filter keeps all other tasks from them.
func (w *worker) join(ctx context.Context) (jetstream.Consumer, error) {
	stream, err := w.stream(ctx)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	name := "build-" + w.code
	if old, err := stream.Consumer(ctx, name); err == nil && isAhead(ctx, old, stream) {
		w.log.Warn("the server has lost count of its tasks, so the queue is joined anew")
		_ = stream.DeleteConsumer(ctx, name) // another worker may have
	}
	return stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: name, FilterSubject: taskPrefix + w.code + ".*",
		AckPolicy: jetstream.AckExplicitPolicy, AckWait: w.ackWait, MaxDeliver: mostDeliveries,
		MaxAckPending: -1, MaxWaiting: 10_000, InactiveThreshold: time.Hour,
	})
}

// isAhead reports whether a consumer would pass over new tasks. After a crash, a server may number an
// empty stream from 0 again, and keep the consumer's place.
func isAhead(ctx context.Context, consumer jetstream.Consumer, stream jetstream.Stream) bool {
	info, err := stream.Info(ctx)
	return err == nil && consumer.CachedInfo().Delivered.Stream > info.State.LastSeq
}

// rejoin follows every fetch that brought nothing, as an old server does not tell a queue that is
// empty from one that it has lost.
func (w *worker) rejoin(ctx context.Context, cause error) {
	if w.IsConnected() {
		if _, err := w.join(ctx); err != nil && ctx.Err() == nil {
			w.log.Warn("cannot join the queue; trying again", "error", err)
			cause = nil
		}
	}
	if w.IsConnected() && (errors.Is(cause, nats.ErrTimeout) || errors.Is(cause, context.DeadlineExceeded)) {
		return
	}
	select {
	case <-ctx.Done():
	case <-time.After(w.beat()):
	}
}

func (w *worker) listenForOtherBuilds() error {
	const remembered = 100
	told := map[string]bool{w.code: true}
	_, err := w.Subscribe(buildsSubject, func(m *nats.Msg) {
		code, theirs, _ := strings.Cut(string(m.Data[:min(len(m.Data), 200)]), " ")
		if !told[code] && len(told) < remembered {
			told[code] = true
			w.log.Warn("a run of another build has tasks, and this worker takes none of them; install the same build on both",
				"theirs", theirs, "ours", version.String())
		}
	})
	if err != nil {
		return err
	}
	return w.FlushTimeout(patience)
}

// takeOne asks for a task only when a core is free, so that none waits here while another machine idles.
func (w *worker) takeOne(ctx context.Context, queue jetstream.Consumer) error {
	select {
	case w.cores <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	fetching, cancel := context.WithTimeout(ctx, 2*w.beat()) // a request does not outlive a restart of the server
	defer cancel()
	m, err := queue.Next(jetstream.FetchContext(fetching))
	var about *jetstream.MsgMetadata
	if err == nil {
		about, err = m.Metadata()
	}
	if err != nil {
		<-w.cores
		return err
	}
	serve := func(before func()) {
		defer func() { <-w.cores }()
		w.serve(ctx, m, about.NumDelivered, before)
	}
	if about.NumDelivered > 1 { // it may be what killed the last worker, so it runs alone, and takes no other task with it
		serve(w.running.Wait)
	} else {
		w.running.Go(func() { serve(func() {}) })
	}
	return nil
}
