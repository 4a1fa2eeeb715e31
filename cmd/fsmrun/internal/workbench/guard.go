package workbench

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// isLoopback reports whether a host, with or without a port, can only mean this computer.
func isLoopback(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	address, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// guard keeps out other sites' pages, and with a token everyone who lacks it.
func guard(token string, next http.Handler) http.Handler {
	return handle(func(w http.ResponseWriter, r *http.Request) error {
		for name, value := range map[string]string{
			"Cache-Control":                "no-store",
			"Content-Security-Policy":      "frame-ancestors 'none'", // a page has the rest of its policy in its head
			"Cross-Origin-Resource-Policy": "same-origin",
			"Referrer-Policy":              "same-origin",
			"X-Content-Type-Options":       "nosniff",
		} {
			w.Header().Set(name, value)
		}
		switch {
		case token == "" && !isLoopback(r.Host): // a site can point its own name at 127.0.0.1
			return refuse(http.StatusForbidden, "this server answers only as localhost, not as %q; start it with --token to use another name", r.Host)
		case isForeign(r):
			return refuse(http.StatusForbidden, "a page from another site may not use this server")
		case token != "" && !admit(w, r, token):
			w.Header().Set("WWW-Authenticate", "Bearer")
			return refuse(http.StatusUnauthorized, `this server needs its token: open the URL that it printed, or send "Authorization: Bearer TOKEN"`)
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// isForeign reports whether a browser made the request for another site. A link from there to the page is harmless.
func isForeign(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" && site != "same-origin" && site != "none" && r.URL.Path != "/" {
		return true
	}
	origin := r.Header.Get("Origin")
	from, err := url.Parse(origin)
	return origin != "" && (err != nil || !strings.EqualFold(from.Host, r.Host))
}

// admit looks for the token. One that comes in the address is put in a cookie, for the page's own requests.
func admit(w http.ResponseWriter, r *http.Request, token string) bool {
	matches := func(offered string) bool { return subtle.ConstantTimeCompare([]byte(offered), []byte(token)) == 1 }
	// Cookies ignore the port, so each server on a host needs a name of its own.
	name := fmt.Sprintf("fsmrun-%.4x", sha256.Sum256([]byte(r.Host)))
	if matches(r.URL.Query().Get("token")) {
		http.SetCookie(w, &http.Cookie{Name: name, Value: url.QueryEscape(token), Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
		return true
	}
	if cookie, err := r.Cookie(name); err == nil {
		if offered, err := url.QueryUnescape(cookie.Value); err == nil && matches(offered) {
			return true
		}
	}
	scheme, offered, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && matches(offered)
}
