//go:build unix

package farm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"deskpricer/internal/testkit/booktest"
)

const tasks = 12

func TestWorkersDoAllThatTheSubmitterDoesNot(t *testing.T) {
	onEachServer(t, func(b *bus) {
		b.worker()
		b.worker("CORES=2")
		s := b.submit(Config{}, book(3*queueLead))
		s.awaitDone(3*queueLead - 1)
		if remote := s.finish(0); remote != 3*queueLead-1 || s.log.Len() > 0 {
			b.tb.Errorf("workers did %d; the log: %s", remote, &s.log)
		}
		b.awaitQueued(isNone)
	})
}

func TestASlowTaskStaysWithItsWorker(t *testing.T) {
	onEachServer(t, func(b *bus) {
		slow := b.worker("MISCHIEF=dawdle")
		s := b.submit(Config{}, book(tasks))
		slow.await("marked")
		other := b.worker()
		s.finish(0)
		if strings.Contains(other.logged(), "marked") || s.log.Len() > 0 {
			b.tb.Errorf("it was taken away: %s%s", other.logged(), &s.log)
		}
	})
}

func TestADeadWorkersTaskGoesToAnother(t *testing.T) {
	onEachServer(t, func(b *bus) {
		first := b.worker("MISCHIEF=hang")
		s := b.submit(Config{}, book(tasks))
		first.await("marked")
		first.kill()
		second := b.worker()
		s.awaitDone(tasks - 1)
		second.await("delivery=2")
		if remote := s.finish(0); remote != tasks-1 {
			b.tb.Errorf("workers did %d", remote)
		}
	})
}

func TestTheLastWorkersTaskComesHome(t *testing.T) {
	for signal, says := range map[os.Signal]string{os.Kill: "fallen silent", syscall.SIGSTOP: "fallen silent", os.Interrupt: "it is stopping"} {
		t.Run(signal.String(), func(t *testing.T) {
			onEachServer(t, func(b *bus) {
				w := b.worker("MISCHIEF=hang")
				s := b.submit(Config{}, book(tasks))
				w.await("marked")
				s.awaitBegun()
				check(b.tb, w.Process.Signal(signal))
				s.finish(0)
				s.awaitLog(says)
			})
		})
	}
}

func TestAStalledWorkersLateAnswerCountsOnce(t *testing.T) {
	onEachServer(t, func(b *bus) {
		stalled := b.worker("MISCHIEF=dawdle")
		s := b.submit(Config{}, book(tasks))
		stalled.await("marked")
		check(b.tb, stalled.Process.Signal(syscall.SIGSTOP))
		b.worker()
		s.awaitDone(tasks - 1)
		check(b.tb, stalled.Process.Signal(syscall.SIGCONT))
		stalled.await("msg=task")
		if remote := s.finish(0); remote != tasks-1 {
			b.tb.Errorf("workers did %d", remote)
		}
	})
}

// answerWith stands in for the workers, and sends what reply makes of each task's answer.
func (b *bus) answerWith(reply func(answerMessage) []answerMessage) {
	l, _ := b.queue()
	code := b.farm(Config{}).code
	_, err := l.Subscribe(taskPrefix+">", func(m *nats.Msg) {
		w, to, _ := decodeTask(m.Data, code)
		o, _ := perform(context.Background(), w)
		for _, a := range reply(answerMessage{Outcome: o}) {
			data, _ := encoding.Marshal(a)
			_ = l.Publish(to, data)
		}
	})
	check(b.tb, errors.Join(err, l.Flush()))
}

func TestAnAnswerThatComesTwiceCountsOnce(t *testing.T) {
	onEachServer(t, func(b *bus) {
		b.answerWith(func(a answerMessage) []answerMessage { return []answerMessage{a, a, a} })
		s := b.submit(Config{}, book(tasks))
		s.awaitDone(tasks - 1)
		if remote := s.finish(0); remote != tasks-1 {
			b.tb.Errorf("workers did %d", remote)
		}
	})
}

func TestAnAnswerOfAnotherShapeIsNotUsed(t *testing.T) {
	onEachServer(t, func(b *bus) {
		b.answerWith(func(answerMessage) []answerMessage { return []answerMessage{{}} })
		s := b.submit(Config{}, book(tasks))
		s.awaitLog("garbled")
		if remote := s.finish(0); remote != 0 {
			b.tb.Errorf("workers did %d", remote)
		}
	})
}

func TestATaskThatKillsWorkersFailsAlone(t *testing.T) {
	onEachServer(t, func(b *bus) {
		s := b.submit(Config{}, book(tasks))
		for range mostDeliveries {
			w := b.worker("MISCHIEF=die", "CORES=4")
			w.await("marked")
			<-w.ended
		}
		survivor := b.worker("MISCHIEF=die")
		s.finish(1)
		if r := s.results[0]; r.Priced() || r.Problems[0].Code != "workers_died" || strings.Contains(survivor.logged(), "marked") {
			b.tb.Errorf("its result is %+v, and the last worker says %s", r, survivor.logged())
		}
	})
}

func TestWithNoWorkerOfItsBuildARunWarnsAndFinishes(t *testing.T) {
	onEachServer(t, func(b *bus) {
		other := b.worker("CODE=other")
		s := b.submit(Config{}, book(tasks))
		s.awaitLog("no worker of this build")
		other.await("another build")
		if remote := s.finish(0); remote != 0 || strings.Contains(other.logged(), "msg=task") || strings.Count(s.log.String(), "\n") != 1 {
			b.tb.Errorf("workers did %d: %s%s", remote, other.logged(), &s.log)
		}
		b.awaitQueued(isNone)
	})
}

func TestARunOutlivesItsServer(t *testing.T) {
	onEachServer(t, func(b *bus) {
		w := b.worker("MISCHIEF=hang")
		s := b.submit(Config{}, book(tasks))
		w.await("marked")
		b.stop()
		s.finish(0)
		s.awaitLog("cannot be used")

		s = b.submit(Config{}, book(tasks + 1)[1:])
		s.awaitLog("cannot be used")
		b.start() // and both come back to it
		s.awaitDone(tasks - 1)
		s.finish(0)
	})
}

func TestCancellingWithdrawsTheTasks(t *testing.T) {
	onEachServer(t, func(b *bus) {
		w := b.worker("MISCHIEF=hang")
		s := b.submit(Config{}, book(tasks))
		w.await("marked")
		b.awaitQueued(func(n uint64) bool { return n >= tasks-1 })
		check(b.tb, w.Process.Signal(syscall.SIGSTOP))
		s.cancel()
		<-s.ended
		b.awaitQueued(isNone)
		check(b.tb, w.Process.Signal(syscall.SIGCONT))
		w.await("nobody waits for it")
		if !errors.Is(s.err, context.Canceled) || s.results != nil {
			b.tb.Errorf("%v, %v", s.results, s.err)
		}
	})
}

func TestADeadSubmittersTasksAreDroppedOrExpire(t *testing.T) {
	onEachServer(t, func(b *bus) {
		l, stream := b.queue()
		code := b.farm(Config{}).code
		data, err := encodeTask(&work{trades: book(1)}, code, answerPrefix+"dead.1")
		check(b.tb, err)
		send := func() {
			_, err := l.jet.Publish(b.tb.Context(), taskPrefix+code+".dead", data)
			check(b.tb, err)
		}
		send()
		w := b.worker("MISCHIEF=hang")
		w.await("nobody waits for it")
		b.awaitQueued(isNone)
		w.kill()

		config := stream.CachedInfo().Config
		if config.MaxAge != taskLife {
			b.tb.Errorf("tasks are kept for %v", config.MaxAge)
		}
		config.MaxAge, config.Duplicates = 200*time.Millisecond, 0
		_, err = l.jet.UpdateStream(b.tb.Context(), config)
		check(b.tb, err)
		send()
		b.awaitQueued(isNone)
	})
}

func TestTwoRunsShareTheWorkers(t *testing.T) {
	onEachServer(t, func(b *bus) {
		const many = 3 * queueLead
		first := b.submit(Config{}, book(many))
		b.awaitQueued(func(n uint64) bool { return n == queueLead })
		second := b.submit(Config{}, book(many))
		b.awaitQueued(func(n uint64) bool { return n == 2*queueLead })
		b.worker()
		booktest.Await(b.tb, "one to end", func() bool { done, _ := first.state(); return done == many-1 })
		if done, _ := second.state(); done < queueLead {
			b.tb.Errorf("the second has had only %d", done)
		}
		first.finish(0)
		second.finish(0)
	})
}

func TestAWorkerOutlivesWhatIsNoTask(t *testing.T) {
	onEachServer(t, func(b *bus) {
		w := b.worker()
		l, _ := b.queue()
		code := b.farm(Config{}).code
		elsewhere, _ := encodeTask(&work{trades: book(1)}, code, "orders.new")
		for _, data := range [][]byte{nil, []byte("hello"), elsewhere, elsewhere[:len(elsewhere)/2]} {
			_, err := l.jet.Publish(b.tb.Context(), taskPrefix+code+".x", data)
			check(b.tb, err)
		}
		s := b.submit(Config{}, book(tasks))
		s.awaitDone(tasks - 1)
		s.finish(0)
		if n := strings.Count(w.logged(), "cannot be read"); n != 4 {
			b.tb.Errorf("%d were refused: %s", n, w.logged())
		}
	})
}

func TestARunOutlivesAFrozenServer(t *testing.T) {
	t.Parallel()
	b := installed(t)
	w := b.worker("MISCHIEF=hang")
	s := b.submit(Config{}, book(tasks))
	w.await("marked")
	check(t, b.process.Process.Signal(syscall.SIGSTOP))
	s.awaitLog("cannot be used")
	s.finish(0)
}

func TestAConsumerThatIsAheadOfItsStreamIsMadeAnew(t *testing.T) {
	t.Parallel()
	b := installed(t)
	_, stream := b.queue()
	code := b.farm(Config{}).code
	w := b.worker()
	s := b.submit(Config{}, book(tasks))
	s.awaitDone(tasks - 1)
	s.finish(0)
	w.kill()
	consumer, err := stream.Consumer(t.Context(), "build-"+code)
	check(t, err)
	if isAhead(t.Context(), consumer, stream) {
		t.Error("a sound consumer is taken to be ahead")
	}
	b.stop()
	blocks, _ := filepath.Glob(filepath.Join(b.store, "jetstream", "*", "streams", streamName, "msgs", "*"))
	for _, block := range blocks {
		check(t, os.Remove(block))
	}
	b.keepsStore = true
	b.start()
	b.worker()
	s = b.submit(Config{}, book(tasks))
	s.awaitDone(tasks - 1)
	s.finish(0)
}
