package farm

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"deskpricer/internal/parallel"
	"deskpricer/internal/runs/version"
)

var errWithdrawn = errors.New("nobody waits for it")

// serve answers one task, once before has returned. It is acknowledged whatever the answer, so that
// only a worker that dies or stalls uses up a delivery.
func (w *worker) serve(ctx context.Context, m jetstream.Msg, delivery uint64, before func()) {
	began := time.Now()
	var answerTo string
	var o outcome
	var err error
	failure := parallel.Try(func() {
		var task *work
		if task, answerTo, err = decodeTask(m.Data(), w.code); err != nil {
			w.log.Warn("a task cannot be read", "error", err)
			return
		}
		wanted, stop := w.attend(ctx, m, answerTo, delivery)
		defer stop()
		before()
		task.options.Log = w.log
		if o, err = w.perform(wanted, task); err != nil && wanted.Err() != nil {
			err = context.Cause(wanted)
		}
		w.log.Debug("task", "trades", len(task.trades), "delivery", delivery, "took", time.Since(began), "error", err)
	})
	if failure != nil {
		failure.Log(w.log, "a task")
		err = fmt.Errorf("internal error: %v", failure.Value)
	}
	if err != nil && ctx.Err() != nil {
		err = errors.New("it is stopping")
	}
	if answerTo != "" && !errors.Is(err, errWithdrawn) {
		err = w.answer(answerTo, o, err)
	}
	if err := errors.Join(err, m.Ack()); err != nil {
		w.log.Debug("a task was not answered", "error", err)
	}
}

// attend tells JetStream and the submitter that the task is in hand, until stop is called. Its
// context ends if nobody listens.
func (w *worker) attend(ctx context.Context, m jetstream.Msg, answerTo string, delivery uint64) (wanted context.Context, stop func()) {
	wanted, cancel := context.WithCancelCause(ctx)
	word := &nats.Msg{Subject: answerTo, Reply: w.NewInbox(), Header: nats.Header{deliveryHeader: {strconv.FormatUint(delivery, 10)}}}
	bounces, err := w.SubscribeSync(word.Reply)
	if err != nil {
		cancel(err)
		return wanted, func() {}
	}
	// A word that is lost is silence, which the others know how to deal with.
	_ = w.PublishMsg(word)
	_ = w.FlushTimeout(patience) // so that it is known even if the task kills this process at once
	go func() {
		defer bounces.Unsubscribe() //nolint:errcheck // the link may be gone
		for wanted.Err() == nil {
			beat, end := context.WithTimeout(wanted, w.beat())
			if _, err := bounces.NextMsgWithContext(beat); errors.Is(err, nats.ErrNoResponders) {
				cancel(errWithdrawn)
			}
			<-beat.Done()
			end()
			if wanted.Err() == nil {
				_ = errors.Join(m.InProgress(), w.PublishMsg(word))
			}
		}
	}()
	return wanted, func() { cancel(nil) }
}

// answer sends the outcome, or else gives the task back.
func (w *worker) answer(to string, o outcome, cause error) error {
	a := answerMessage{Version: version.String(), Processor: version.Processor(), Outcome: o}
	if cause != nil {
		a.Declined, a.Outcome = cause.Error(), outcome{}
	}
	data, err := encoding.Marshal(a)
	if err == nil {
		err = w.Publish(to, data)
	}
	if errors.Is(err, nats.ErrMaxPayload) && cause == nil {
		return w.answer(to, o, errors.New("its answer is larger than the server's max_payload"))
	}
	return err
}
