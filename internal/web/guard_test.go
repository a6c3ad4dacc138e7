package web_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/watch"
)

const bearer = "Authorization: Bearer " + token

func TestEveryRouteButHealthNeedsTheToken(t *testing.T) {
	s := serve(t, watch.Web{Token: token + "\r\n"})
	run := s.price("secret.csv", goodBook, bearer)
	s.get("/healthz").want(http.StatusOK)
	for _, wrong := range []string{"X: y", bearer + "x", bearer[:len(bearer)-1], "Authorization: Bearer ", "Authorization: Basic " + token} {
		for _, path := range []string{"/", "/live", "/desk.js", "/runs", "/api/runs", "/templates/flat.xlsx", run, run + "/output", run + "/input", "/none"} {
			s.get(path+"?token="+url.QueryEscape(token), wrong, asBrowser).want(http.StatusUnauthorized, "!secret")
		}
		for _, path := range []string{"/verify", run + "/verify", run + "/replay", "/sign-out"} {
			s.post(path, "", wrong).want(http.StatusUnauthorized)
		}
		s.upload("b.csv", goodBook, wrong).want(http.StatusUnauthorized)
	}
	s.get("/", bearer).want(http.StatusOK, "secret.csv", "!b.csv")
	if log := s.logged(); strings.Contains(log, token) || strings.Contains(log, url.QueryEscape(token)) || strings.Count(log, "uploaded") != 1 {
		t.Errorf("the log has the token, or a refused upload:\n%s", log)
	}
}

func TestSigningIn(t *testing.T) {
	s := serve(t, watch.Web{Token: token})
	s.post("/sign-in", "token=a+near+miss", asBrowser).want(http.StatusUnauthorized, "not this desk's token")
	form := "token=" + url.QueryEscape(token)
	var cookie *http.Cookie
	for next, want := range map[string]string{"/runs": "/runs", "//other.test": "/", `/\other.test`: "/", "https://other.test/runs": "/"} {
		a := s.post("/sign-in", form+"&next="+url.QueryEscape(next)).want(http.StatusSeeOther)
		if got := a.header.Get("Location"); got != want {
			t.Errorf("%s leads to %s, want %s", next, got, want)
		}
		cookie, _ = http.ParseSetCookie(a.header.Get("Set-Cookie"))
	}
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || strings.Contains(cookie.Value, "token") {
		t.Errorf("the cookie is %v", cookie)
	}
	signed := func(key string, end time.Time) string {
		mac := hmac.New(sha256.New, []byte(key))
		fmt.Fprintf(mac, "deskpricer until %d", end.Unix())
		return fmt.Sprintf("%d.%x", end.Unix(), mac.Sum(nil))
	}
	soon := time.Now().Add(time.Hour)
	for value, status := range map[string]int{
		cookie.Value: 200, signed(token, soon): 200, signed(token, time.Now().Add(-time.Second)): 401, signed("old", soon): 401, "9" + cookie.Value: 401, "": 401,
	} {
		s.get("/", "Cookie: "+cookie.Name+"="+value).want(status)
	}
	if log := s.logged(); strings.Contains(log, "near") || !strings.Contains(log, "sign-in was refused") {
		t.Errorf("the log:\n%s", log)
	}
}

func TestWhatIsNotSafeDoesNotStart(t *testing.T) {
	for want, c := range map[string]watch.Config{
		"0.0.0.0:0 would open": {Web: watch.Web{Address: "0.0.0.0:0"}},
		" :0 would open":       {Web: watch.Web{Address: ":0", Token: " "}},
		"[::]:0 would open":    {Web: watch.Web{Address: "[::]:0", Hosts: []string{"desk"}}},
		"a host and a port":    {Web: watch.Web{Address: "8080"}},
		"give both":            {Web: watch.Web{Address: "127.0.0.1:0", Cert: "cert.pem"}},
		"cert.pem":             {Web: watch.Web{Address: "127.0.0.1:0", Cert: "cert.pem", Key: "key.pem"}},
		"--once":               {Web: watch.Web{Address: "127.0.0.1:0"}, Once: true},
	} {
		c.Desk = filepath.Join(t.TempDir(), "desk")
		if err := watch.Run(t.Context(), c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", c.Web, err, want)
		}
		if _, err := os.Stat(c.Desk); err == nil {
			t.Errorf("%+v has made the desk", c.Web)
		}
	}
}

func TestUnknownHostsAreRefused(t *testing.T) {
	s := serve(t, watch.Web{Hosts: []string{"Desk.Bank.test"}})
	for host, status := range map[string]int{
		"localhost:9000": 200, "[::1]:80": 200, "127.0.0.1": 200, "desk.bank.test.:443": 200,
		"other.test": 403, "localhost.other.test": 403, "127.0.0.1.other.test:80": 403, "192.0.2.1": 403, "0.0.0.0": 403, ":80": 403,
	} {
		s.get("/api/runs", "Host: "+host).want(status)
	}
	s.upload("b.csv", goodBook, "Host: other.test", "Origin: http://other.test").want(http.StatusForbidden, "--web-host")
}

func TestPostsFromOtherSitesAreRefused(t *testing.T) {
	s := serve(t, watch.Web{})
	for _, from := range []string{"Origin: http://other.test", "Origin: null", "Origin: http://127.0.0.1:1", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
		s.upload("b.csv", goodBook, from).want(http.StatusForbidden, "another site")
		s.post("/verify", "", from).want(http.StatusForbidden)
		s.post("/sign-in", "", from).want(http.StatusForbidden)
	}
	s.price("own.csv", goodBook, "Origin: "+s.url)
	if runs := s.runs(""); len(runs) != 1 {
		t.Errorf("%d runs", len(runs))
	}
}

func TestEveryAnswerHasThePolicy(t *testing.T) {
	s := serve(t, watch.Web{})
	run := s.price("b.csv", goodBook)
	for _, path := range []string{"/", "/runs", run, run + "/input", "/api/runs", "/none", "/healthz"} {
		a := s.get(path, asBrowser)
		policy := a.header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || a.header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s: %v", path, a.header)
		}
		if strings.Contains(a.body, "//") {
			t.Errorf("%s names another site", path)
		}
	}
}

func TestNothingFromABookBecomesMarkup(t *testing.T) {
	const tag = `<img src=x onerror=alert(1)>`
	s := serve(t, watch.Web{})
	s.price("b.csv", goodBook)
	run := s.price("b.csv", goodBook+tag+",call,"+tag+",1,100,0.05,0.2,"+tag+"\n"+tag+"2,call,90,1,100,0.05,0.2,USD\n")
	s.get(run).want(http.StatusOK, `strike is "`+tag, "added "+tag)
	s.put("inbox/"+tag+"\"\r\nX-Made-Up: yes.csv", tag+"\n")
	s.awaitText("/", "failed")
	failed := "/runs/" + s.runs("")[0].RunID
	for _, path := range []string{"/", "/live", "/runs", "/runs?name=" + url.QueryEscape(`">`+tag), "/runs?date=" + url.QueryEscape(tag), "/api/runs", run, failed, failed + "/output"} {
		if strings.Contains(s.get(path, asBrowser).body, "<img") {
			t.Errorf("%s has the tag", path)
		}
	}
	h := s.get(failed + "/input").want(http.StatusOK).header
	if want := `attachment; filename="_img src=x onerror=alert(1)____X-Made-Up_ yes.csv"`; h.Get("Content-Disposition") != want ||
		h.Get("Content-Type") != "application/octet-stream" {
		t.Errorf("the headers are %v", h)
	}
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // for its certificate, which is of 127.0.0.1 and example.com
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	check(t, err)
	c := watch.Web{Token: token, Cert: filepath.Join(t.TempDir(), "cert.pem"), Key: filepath.Join(t.TempDir(), "key.pem")}
	check(t, os.WriteFile(c.Cert, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o600))
	check(t, os.WriteFile(c.Key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	s := serve(t, c)
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	s.client.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}
	s.get(s.price("b.csv", goodBook, bearer), bearer, "Host: example.com").want(http.StatusOK, "10.45")
	if cookie := s.post("/sign-in", "token="+url.QueryEscape(token)).header.Get("Set-Cookie"); !strings.Contains(cookie, "Secure") {
		t.Errorf("the cookie is %s", cookie)
	}
	s.url = strings.Replace(s.url, "https", "http", 1)
	s.get("/healthz").want(http.StatusBadRequest)
}

func TestHealthFollowsTheScan(t *testing.T) {
	s := serve(t, watch.Web{})
	s.get("/healthz").want(http.StatusOK)
	twin := filepath.Join(s.dir, "INBOX")
	if os.Mkdir(twin, 0o777) != nil {
		t.Skip("this file system ignores case")
	}
	s.awaitText("/", "cannot read the desk")
	s.get("/healthz").want(http.StatusServiceUnavailable, "!INBOX")
	check(t, os.Remove(twin))
	booktest.Await(t, "health", func() bool { return s.get("/healthz").status == http.StatusOK })
}
