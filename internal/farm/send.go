package farm

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/version"
)

// A sender is a run's side of the queue. One goroutine at a time uses it, and pricing never waits for that.
type sender struct {
	link      *link // nil while there is none
	queue     jetstream.Stream
	retryAt   time.Time
	announced time.Time

	sent      int
	firstSent time.Time
	begun     atomic.Bool // some worker has begun a task
}

// deliveryHeader is on a worker's word that it is at a task. It has JetStream's count of that task's deliveries.
const deliveryHeader = "Delivery"

func (s *share) subject() string { return taskPrefix + s.code + "." + s.id }

// send keeps the server supplied until the board is done, and then withdraws what is left there.
func (s *share) send(ctx context.Context, b *board) {
	for ctx.Err() == nil && !b.isDone() {
		err := s.sendOne(ctx, b)
		if err == nil || (ctx.Err() != nil && (s.link != nil || !b.isDone())) { // but a server that was never reached is news
			continue
		}
		b.recall()
		s.giveUp(err)
	}
	b.recall()
	if s.link != nil {
		purging, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		if err := s.queue.Purge(purging, jetstream.WithPurgeSubject(s.subject())); err != nil { // then a worker drops them, or they expire
			s.giveUp(err)
		}
	}
	s.warnIfAlone(50 * time.Millisecond) // a worker that is free takes one sooner
}

// giveUp leaves the server alone for a while.
func (s *share) giveUp(cause error) {
	s.warn("the NATS server cannot be used, so the run goes on here", "error", cause)
	s.hangUp()
	s.firstSent = time.Time{}
	s.retryAt = time.Now().Add(6 * s.ackWait)
}

// sendOne sends a task, or waits a moment.
func (s *share) sendOne(ctx context.Context, b *board) (err error) {
	if s.link == nil && time.Now().Before(s.retryAt) {
		b.await(ctx, func() *task { return nil }, 1)
		return nil
	}
	if err := s.dial(ctx); err != nil {
		return err
	}
	if time.Since(s.announced) > s.beat() {
		s.announced = time.Now()
		if err := s.link.Publish(buildsSubject, []byte(s.code+" "+version.String())); err != nil {
			return err
		}
	}
	s.warnIfAlone(s.ackWait)
	if t := b.await(ctx, b.takeToSend, 1); t != nil {
		return s.publish(ctx, b, t)
	}
	return nil
}

// warnIfAlone warns if tasks have waited so long, and none was ever begun.
func (s *share) warnIfAlone(wait time.Duration) {
	if !s.firstSent.IsZero() && time.Since(s.firstSent) >= wait && !s.begun.Load() {
		s.warn("no worker of this build has taken a task so far, and the run goes on here", "version", version.String())
	}
}

// dial connects, unless it has. A connection is not mended, as a new one is as good.
func (s *share) dial(ctx context.Context) (err error) {
	if s.link != nil && s.link.IsClosed() {
		return errors.New("the connection was lost")
	} else if s.link != nil {
		return nil
	}
	logError := func(_ *nats.Conn, _ *nats.Subscription, err error) { s.warn("the NATS server complains", "error", err) }
	link, err := s.connect("submitter", nats.NoReconnect(), nats.ErrorHandler(logError),
		nats.PingInterval(s.beat()), nats.MaxPingsOutstanding(4), nats.SetCustomDialer(dialer{ctx}))
	if err != nil {
		return err
	}
	if s.queue, err = link.stream(ctx); err != nil {
		link.Close()
		return err
	}
	s.link = link
	return nil
}

// A dialer gives up when the call is done, so that a server that is out of reach delays nothing.
type dialer struct{ ctx context.Context }

func (d dialer) Dial(network, address string) (net.Conn, error) {
	return (&net.Dialer{Timeout: patience}).DialContext(d.ctx, network, address)
}

func (s *share) hangUp() {
	if s.link != nil {
		s.link.Close()
		s.link = nil
	}
}

func (s *share) publish(ctx context.Context, b *board, t *task) error {
	s.sent++
	answerTo := fmt.Sprint(answerPrefix, s.id, ".", s.sent)
	data, err := encodeTask(b.only(t.Part), s.code, answerTo)
	if err != nil || int64(len(data)) > s.link.MaxPayload() {
		s.warn("a task is larger than the server's max_payload, so it is priced here", "bytes", len(data))
		b.keepHome(t)
		return nil // the server is not at fault
	}
	listening, err := s.link.Subscribe(answerTo, func(m *nats.Msg) { s.receive(b, t, m) })
	if err != nil {
		return err
	}
	withdraw := func() { go listening.Unsubscribe() } //nolint:errcheck // it fails if the link is gone; it may block, and the board must not
	if !b.change(t, func() { t.withdraw = withdraw }) {
		withdraw()
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if _, err := s.link.jet.Publish(ctx, s.subject(), data); err != nil {
		return err
	}
	if s.firstSent.IsZero() {
		s.firstSent = time.Now()
	}
	return nil
}

// receive takes a worker's word on a task. Only the first answer counts, as the task is then no longer away.
func (s *share) receive(b *board, t *task, m *nats.Msg) {
	s.begun.Store(true)
	if delivery := m.Header.Get(deliveryHeader); delivery != "" {
		b.heard(t, delivery)
		return
	}
	var answer answerMessage
	err := decoding.Unmarshal(m.Data, &answer)
	if err != nil || (answer.Declined == "" && !b.only(t.Part).isAnsweredBy(answer.Outcome)) {
		answer.Declined = "its answer is garbled"
	}
	if answer.Declined != "" {
		s.warn("a worker has given a task back, so that is priced here", "reason", answer.Declined)
		b.keepHome(t)
		return
	}
	b.change(t, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.tasks[audit.Worker{Version: answer.Version, Processor: answer.Processor}]++
		b.record(t, answer.Outcome)
	})
}
