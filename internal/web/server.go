package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/netutil"

	"deskpricer/internal/runs/run"
)

// A Server is the page of one desk.
type Server struct {
	config  Config
	log     *slog.Logger
	address *net.TCPAddr
	tls     *tls.Config // nil for plain HTTP

	desk    Desk
	archive run.Archive
	// One request at a time opens stored workbooks, and one verifies or replays, so that
	// the page cannot crowd pricing out of the memory or the cores.
	reading, checking chan struct{}
}

// mostConnections leaves the watcher its share of the files that a process may open.
const mostConnections = 512

// New checks the configuration, and refuses one that is not safe.
func New(c Config, log *slog.Logger) (*Server, error) {
	c.Token = strings.TrimSpace(c.Token)
	c.MaxUpload = cmp.Or(c.MaxUpload, DefaultMaxUpload)
	c.MaxQueue = cmp.Or(c.MaxQueue, DefaultMaxQueue)
	c.stall = cmp.Or(c.stall, 30*time.Second)
	address, err := net.ResolveTCPAddr("tcp", c.Address)
	if err != nil {
		return nil, fmt.Errorf("--web is %q; enter a host and a port, such as 127.0.0.1:8080 (%w)", c.Address, err)
	}
	if c.Token == "" && !address.IP.IsLoopback() {
		return nil, fmt.Errorf("--web %s would open the desk to other machines; "+
			"set a token in DESKPRICER_WEB_TOKEN, or serve this machine alone with 127.0.0.1:%d", c.Address, address.Port)
	}
	listening, _, _ := net.SplitHostPort(c.Address) // it has been resolved
	machine, _ := os.Hostname()                     // empty if there is none
	c.Hosts = slices.Concat(c.Hosts, []string{"localhost", listening, machine})
	s := &Server{
		config: c, log: log, address: address,
		reading: make(chan struct{}, 1), checking: make(chan struct{}, 1),
	}
	s.tls, err = loadCertificate(c.Cert, c.Key)
	return s, err
}

func loadCertificate(cert, key string) (*tls.Config, error) {
	if cert == "" && key == "" {
		return nil, nil
	}
	if cert == "" || key == "" {
		return nil, errors.New("give both --web-cert and --web-key")
	}
	pair, err := tls.LoadX509KeyPair(cert, key)
	if err != nil {
		return nil, fmt.Errorf("--web-cert and --web-key: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, nil
}

// Start serves until stop is called, which gives the requests under way a moment to end.
func (s *Server) Start(desk Desk, archive run.Archive) (stop func(), err error) {
	listener, err := net.Listen("tcp", s.address.String())
	if err != nil {
		return nil, fmt.Errorf("--web: %w", err)
	}
	s.address, _ = listener.Addr().(*net.TCPAddr)
	s.desk, s.archive = desk, archive
	s.archive.Workers = max(cmp.Or(archive.Workers, runtime.GOMAXPROCS(0))/2, 1)
	listener = netutil.LimitListener(listener, mostConnections)
	if s.tls != nil {
		listener = tls.NewListener(listener, s.tls)
	}
	ctx, cancel := context.WithCancel(context.Background())
	server := &http.Server{
		Handler: s.guard(s.routes()), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: s.config.stall / 3, ReadTimeout: s.config.stall, IdleTimeout: s.config.stall, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(s.log.Handler(), slog.LevelDebug), // failed handshakes, mostly
	}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("the page is no longer served", "error", err)
		}
	}()
	s.announce()
	return func() {
		cancel()
		grace, end := context.WithTimeout(context.Background(), 2*time.Second)
		defer end()
		if server.Shutdown(grace) != nil {
			_ = server.Close() // the listener is closed already
		}
	}, nil
}

func (s *Server) url() string {
	if s.tls != nil {
		return "https://" + s.address.String() + "/"
	}
	return "http://" + s.address.String() + "/"
}

func (s *Server) announce() {
	const shortestToken = 16
	s.log.Info("serving", "url", s.url(), "sign_in", s.config.Token != "")
	if s.tls == nil && !s.address.IP.IsLoopback() {
		s.log.Warn("the token and the books cross the network in the clear; add --web-cert and --web-key")
	}
	if s.config.Token != "" && len(s.config.Token) < shortestToken {
		s.log.Warn("the token is short enough to be guessed; use 16 random characters or more")
	}
}

func (s *Server) routes() http.Handler {
	private := http.NewServeMux()
	for pattern, handle := range map[string]handler{
		"GET /{$}":                s.front,
		"GET /live":               s.live,
		"GET /desk.js":            script,
		"POST /drops":             s.drops,
		"GET /templates/{name}":   blankWorkbook,
		"GET /runs":               s.search,
		"GET /api/runs":           s.listRuns,
		"GET /runs/{run}":         s.runPage,
		"GET /runs/{run}/{role}":  s.download,
		"POST /verify":            s.verify,
		"POST /runs/{run}/verify": s.verify,
		"POST /runs/{run}/replay": s.replay,
		"POST /sign-out":          s.signOut,
		"GET /":                   notFound,
	} {
		private.Handle(pattern, s.handle(handle))
	}
	private.Handle("GET /sign-in", http.RedirectHandler("/", http.StatusSeeOther))
	all := http.NewServeMux()
	all.Handle("GET /healthz", s.handle(s.health))
	all.Handle("POST /sign-in", s.handle(s.signIn))
	all.Handle("/", s.requireToken(private))
	return all
}

// longestScan is how long the watcher may take between two scans, as it does to read a large market.
const longestScan = time.Minute

// health needs no token, so it says nothing of the desk.
func (s *Server) health(w http.ResponseWriter, _ *http.Request) error {
	if status := s.desk.Status(); status.Trouble != "" || status.IsStuck() {
		http.Error(w, "not scanning", http.StatusServiceUnavailable)
		return nil
	}
	fmt.Fprintln(w, "ok")
	return nil
}

// IsStuck reports whether the watcher has stopped scanning, as when a share hangs.
func (s Status) IsStuck() bool { return time.Since(s.Scanned) > longestScan }
