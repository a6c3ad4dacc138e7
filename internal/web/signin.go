package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// signInLasts is a working day.
const signInLasts = 12 * time.Hour

// isToken compares hashes, so that not even the token's length shows in the time taken.
func (s *Server) isToken(offered string) bool {
	got, want := sha256.Sum256([]byte(strings.TrimSpace(offered))), sha256.Sum256([]byte(s.config.Token))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// pass is what a browser keeps in place of the token: its end, signed. So there is no list of
// sessions, and a new token ends them all.
func (s *Server) pass(end int64) string {
	mac := hmac.New(sha256.New, []byte(s.config.Token))
	fmt.Fprintf(mac, "deskpricer until %d", end)
	return fmt.Sprintf("%d.%x", end, mac.Sum(nil))
}

func (s *Server) isPass(offered string) bool {
	digits, _, _ := strings.Cut(offered, ".")
	end, err := strconv.ParseInt(digits, 10, 64)
	return err == nil && hmac.Equal([]byte(offered), []byte(s.pass(end))) && time.Now().Unix() < end
}

// cookieName has the port, as two desks on one machine share their cookies.
func (s *Server) cookieName() string { return fmt.Sprint("deskpricer_", s.address.Port) }

func (s *Server) setCookie(w http.ResponseWriter, value string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: s.cookieName(), Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: s.tls != nil, SameSite: http.SameSiteLaxMode,
	})
}

func (s *Server) isSignedIn(r *http.Request) bool {
	if s.config.Token == "" {
		return true
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return s.isToken(token)
	}
	cookie, err := r.Cookie(s.cookieName())
	return err == nil && s.isPass(cookie.Value)
}

type signInForm struct{ Next, Complaint string }

func (s *Server) requireToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case s.isSignedIn(r):
			next.ServeHTTP(w, r)
		case r.Method == http.MethodPost:
			s.askForToken(w, r, signInForm{Next: "/", Complaint: "You were not signed in, so nothing was done."})
		default:
			s.askForToken(w, r, signInForm{Next: r.URL.Path})
		}
	})
}

func (s *Server) askForToken(w http.ResponseWriter, r *http.Request, form signInForm) {
	w.Header().Set("WWW-Authenticate", `Bearer realm="deskpricer"`)
	if !isBrowser(r) && r.URL.Path != "/" {
		s.refuse(w, r, refusal{http.StatusUnauthorized, "This desk needs its token. Send the header Authorization: Bearer TOKEN, or sign in."})
	} else if err := s.show(w, r, http.StatusUnauthorized, "signin", form); err != nil {
		s.refuse(w, r, err)
	}
}

// ownPage matches the paths that a sign-in may lead on to.
var ownPage = regexp.MustCompile(`^/runs(?:/[\w-]+){0,2}$`)

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) error {
	r.Body = http.MaxBytesReader(w, r.Body, largestForm)
	next := r.PostFormValue("next")
	if !ownPage.MatchString(next) {
		next = "/"
	}
	if s.config.Token != "" && !s.isToken(r.PostFormValue("token")) {
		s.log.Warn("a sign-in was refused", "from", r.RemoteAddr)
		s.askForToken(w, r, signInForm{Next: next, Complaint: "That is not this desk's token."})
		return nil
	}
	s.setCookie(w, s.pass(time.Now().Add(signInLasts).Unix()), int(signInLasts.Seconds()))
	http.Redirect(w, r, next, http.StatusSeeOther)
	return nil
}

func (s *Server) signOut(w http.ResponseWriter, r *http.Request) error {
	s.setCookie(w, "", -1)
	http.Redirect(w, r, "/", http.StatusSeeOther)
	return nil
}
