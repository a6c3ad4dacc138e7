package farm

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var check = booktest.Check

const (
	testAckWait = time.Second
	// marked is the strike on which a worker does what its MISCHIEF says.
	marked = 123
)

// TestMain is a worker if the environment names a server.
func TestMain(m *testing.M) {
	if os.Getenv("WORK_FOR") == "" {
		pace.MostlyAsleep()
		os.Exit(m.Run())
	}
	log := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelDebug}))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	f, err := New(Config{URL: os.Getenv("WORK_FOR"), code: os.Getenv("CODE"), ackWait: testAckWait, perform: misbehave})
	cores, _ := strconv.Atoi(os.Getenv("CORES"))
	if err == nil {
		err = f.Work(ctx, max(cores, 1), log)
	}
	if err != nil {
		panic(err)
	}
}

func misbehave(ctx context.Context, w *work) (outcome, error) {
	mischief := os.Getenv("MISCHIEF")
	if mischief == "shirk" {
		return w.failed(killer), nil
	}
	if slices.ContainsFunc(w.trades, func(t pricing.Trade) bool { return t.Strike == marked }) {
		fmt.Fprintln(os.Stderr, "at the marked trade")
		switch mischief {
		case "die":
			time.Sleep(100 * time.Millisecond)
			os.Exit(3)
		case "hang":
			<-ctx.Done()
		case "dawdle":
			time.Sleep(3 * testAckWait)
		}
	} else if mischief == "die" { // so that it has other tasks in hand then
		time.Sleep(150 * time.Millisecond)
	}
	return perform(ctx, w)
}

// A process logs to a file.
type process struct {
	*exec.Cmd
	tb      testing.TB
	logPath string
	ended   chan struct{}
}

func start(tb testing.TB, cmd *exec.Cmd) *process {
	tb.Helper()
	p := &process{Cmd: cmd, tb: tb, logPath: filepath.Join(tb.TempDir(), "log"), ended: make(chan struct{})}
	log, err := os.Create(p.logPath)
	check(tb, err)
	defer log.Close()
	p.Stderr = log
	check(tb, p.Start())
	go func() {
		_ = p.Wait() // most are killed
		close(p.ended)
	}()
	tb.Cleanup(p.kill)
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	<-p.ended
}

func (p *process) logged() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

func (p *process) await(phrase string) {
	p.tb.Helper()
	booktest.Await(p.tb, phrase, func() bool { return strings.Contains(p.logged(), phrase) })
}

// A bus is a NATS server on loopback.
type bus struct {
	tb         testing.TB
	url        string
	stop       func()
	process    *process // of the system's server
	store      string
	keepsStore bool
	// start starts it again on the same port, and with an empty store unless it keeps that.
	start func()
}

func installed(tb testing.TB) *bus {
	tb.Helper()
	path, err := exec.LookPath("nats-server")
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/nats-server")
	}
	booktest.Need(tb, err == nil, "nats-server")
	b, port := &bus{tb: tb}, "-1"
	b.start = func() {
		if !b.keepsStore {
			b.store = tb.TempDir()
		}
		p := start(tb, exec.Command(path, "-js", "-a", "127.0.0.1", "-p", port, "-sd", b.store))
		p.await("Server is ready")
		port = regexp.MustCompile(`connections on 127.0.0.1:(\d+)`).FindStringSubmatch(p.logged())[1]
		b.url, b.stop = "nats://127.0.0.1:"+port, p.kill
		b.process = p
	}
	b.start()
	return b
}

// servers are the system's, which is years old, and that of the module.
var servers = map[string]func(testing.TB) *bus{"installed": installed}

func onEachServer(t *testing.T, test func(b *bus)) {
	t.Helper()
	t.Parallel()
	for name, start := range servers {
		t.Run(name, func(t *testing.T) { t.Parallel(); test(start(t)) })
	}
}

func (b *bus) worker(env ...string) *process {
	b.tb.Helper()
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(append(os.Environ(), "WORK_FOR="+b.url), env...)
	p := start(b.tb, cmd)
	p.await("msg=working")
	return p
}

func (b *bus) farm(c Config) *Farm {
	b.tb.Helper()
	c.URL, c.ackWait = cmp.Or(c.URL, b.url), testAckWait
	f, err := New(c)
	check(b.tb, err)
	return f
}

func (b *bus) queue() (*link, jetstream.Stream) {
	b.tb.Helper()
	l, err := b.farm(Config{}).connect("test")
	check(b.tb, err)
	b.tb.Cleanup(l.Close)
	stream, err := l.stream(b.tb.Context())
	check(b.tb, err)
	return l, stream
}

func (b *bus) awaitQueued(isEnough func(n uint64) bool) {
	b.tb.Helper()
	_, stream := b.queue()
	booktest.Await(b.tb, "the queue", func() bool {
		info, err := stream.Info(b.tb.Context())
		return err == nil && isEnough(info.State.Msgs)
	})
}

func isNone(n uint64) bool { return n == 0 }

// book has so many tasks of one trade each, the first of which is marked. They look slow, and are quick.
func book(tasks int) (trades []pricing.Trade) {
	for i := range tasks {
		trades = append(trades, pricing.Trade{
			Contract: pricing.Contract{Type: pricing.Put, Strike: marked - float64(i)/8, Years: 1},
			Market:   pricing.Market{Spot: 100, Rate: 0.04}, Model: model.BlackScholes{Vol: 0.2}, Method: pricing.MonteCarlo, Tolerance: 0.1,
		})
	}
	return trades
}

// A submission is a run on one core, which holds on to its first task until it is let go.
type submission struct {
	tb     testing.TB
	trades []pricing.Trade
	letGo  func()
	cancel func()
	ended  chan struct{}

	mutex   sync.Mutex
	log     strings.Builder
	share   *share
	done    int
	results []pricing.Result
	workers []audit.Worker
	err     error
}

func (b *bus) submit(c Config, trades []pricing.Trade) *submission {
	b.tb.Helper()
	gate := make(chan struct{})
	ctx, cancel := context.WithCancel(context.Background())
	s := &submission{tb: b.tb, trades: trades, letGo: sync.OnceFunc(func() { close(gate) }), cancel: cancel, ended: make(chan struct{})}
	c.perform = func(ctx context.Context, w *work) (outcome, error) {
		select {
		case <-gate:
		case <-ctx.Done():
		}
		return perform(ctx, w)
	}
	f := b.farm(c)
	go func() {
		defer close(s.ended)
		s.workers = f.Share(slog.New(slog.NewTextHandler(s, nil)), func(p portfolio.Pricer) {
			s.mutex.Lock()
			s.share = p.(*share)
			s.mutex.Unlock()
			s.results, s.err = p.PriceAll(ctx, trades, pricing.Options{Workers: 1, SkipGreeks: true, Progress: s.progress})
		})
	}()
	b.tb.Cleanup(func() { cancel(); <-s.ended })
	return s
}

func (s *submission) progress(done, _ int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.done = done
}

func (s *submission) Write(line []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.log.Write(line)
}

func (s *submission) state() (done int, log string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.done, s.log.String()
}

func (s *submission) awaitDone(n int) {
	s.tb.Helper()
	booktest.Await(s.tb, fmt.Sprint(n, " trades"), func() bool { done, _ := s.state(); return done >= n })
}

// awaitBegun waits for a worker's word. Until it comes, a task counts as queued, and is taken back in silence.
func (s *submission) awaitBegun() {
	s.tb.Helper()
	booktest.Await(s.tb, "a worker's word", func() bool {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		return s.share != nil && s.share.begun.Load()
	})
}

func (s *submission) awaitLog(phrase string) {
	s.tb.Helper()
	booktest.Await(s.tb, phrase, func() bool { _, log := s.state(); return strings.Contains(log, phrase) })
}

// bits tells the sign of a zero too.
func bits(value any) string { return fmt.Sprintf("%x", value) }

// finish wants, from the trade at from on, the bits of a local run. It returns how many tasks workers did.
func (s *submission) finish(from int) (remote int) {
	s.tb.Helper()
	s.letGo()
	s.awaitDone(len(s.trades))
	<-s.ended
	check(s.tb, s.err)
	want, err := pricing.PriceAll(s.tb.Context(), s.trades, pricing.Options{SkipGreeks: true})
	check(s.tb, err)
	if bits(s.results[from:]) != bits(want[from:]) || s.done != len(s.trades) {
		s.tb.Errorf("%d are counted, and the results are %v, want %v", s.done, s.results, want)
	}
	for _, w := range s.workers {
		remote += w.Tasks
	}
	return remote
}
