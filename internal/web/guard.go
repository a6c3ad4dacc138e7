package web

import (
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
)

// policy lets a page use its own style, script and server, and nothing else.
var policy = "default-src 'none'; style-src '" + styleHash + "'; script-src 'self'; connect-src 'self'; img-src data:; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// guard is what every request passes first.
func (s *Server) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(plain http.ResponseWriter, r *http.Request) {
		w := &hurriedWriter{ResponseWriter: plain, stall: s.config.stall}
		defer w.extend() // for what is still in the buffer
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Referrer-Policy", "same-origin") // with none, a browser posts our own forms from the origin "null"
		h.Set("Cache-Control", "no-store")
		switch {
		case !s.knowsHost(r):
			s.refuse(w, r, refusal{http.StatusForbidden, "This desk does not answer to that host name. If it should, start it with --web-host NAME."})
		case origins.Check(r) != nil:
			s.refuse(w, r, refusal{http.StatusForbidden, "This came from a page of another site, so nothing was done. Use the desk's own page."})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// knowsHost stops another site from reaching the desk through a name of its own that points here.
// The port is not compared, as a tunnel changes it.
func (s *Server) knowsHost(r *http.Request) bool {
	name := hostName(r.Host)
	if ip, err := netip.ParseAddr(name); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if ip.IsLoopback() || ip.IsUnspecified() && s.address.IP.IsUnspecified() || ip == local.AddrPort().Addr().Unmap() {
			return true
		}
	}
	if s.tls != nil && s.tls.Certificates[0].Leaf.VerifyHostname(name) == nil {
		return true
	}
	return name != "" && slices.ContainsFunc(s.config.Hosts, func(known string) bool { return hostName(known) == name })
}

func hostName(host string) string {
	if _, err := netip.ParseAddr(host); err != nil { // else its colons are no port's
		host = (&url.URL{Host: host}).Hostname()
	}
	return strings.ToLower(strings.TrimSuffix(host, "."))
}

// A hurriedWriter drops a client that stops taking its answer. One limit for a whole answer
// would also drop a large download, or a long replay.
type hurriedWriter struct {
	http.ResponseWriter
	stall time.Duration
}

func (w *hurriedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *hurriedWriter) extend() {
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(w.stall)) // it fails only if the client is gone
}

func (w *hurriedWriter) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, 32<<10) {
		w.extend()
		n, err := w.ResponseWriter.Write(piece)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// longestUpload ends one that trickles for ever.
const longestUpload = 30 * time.Minute

// A hurriedReader drops a client that stops sending, or is not done by the end.
type hurriedReader struct {
	io.ReadCloser
	connection *http.ResponseController
	stall      time.Duration
	end        time.Time
}

func (r *hurriedReader) Read(data []byte) (int, error) {
	_ = r.connection.SetReadDeadline(time.Now().Add(min(r.stall, time.Until(r.end)))) // Read fails too
	return r.ReadCloser.Read(data)
}
