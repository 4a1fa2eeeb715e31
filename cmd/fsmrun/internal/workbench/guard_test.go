package workbench

import (
	"net"
	"net/http"
	"strings"
	"testing"
)

func TestOnlyLoopbackNamesAreAnswered(t *testing.T) {
	s := newServer(t)
	for host, want := range map[string]int{
		"localhost:8080": 200, "LOCALHOST": 200, "127.0.0.1:1": 200, "127.8.8.8": 200, "[::1]:8080": 200, "[::1]": 200,
		"rebound.example:8080": 403, "localhost.example": 403, "127.0.0.1.example": 403, "192.0.2.1:8080": 403, "0.0.0.0": 403,
	} {
		for _, path := range []string{"/", "/api/runs"} {
			if got := call(s, http.MethodGet, path, "", "Host", host).Code; got != want {
				t.Errorf("Host %s, %s: status %d, want %d", host, path, got, want)
			}
		}
	}
}

func TestOtherSitesAreRefused(t *testing.T) {
	s := newServer(t)
	for _, c := range []struct {
		header, value string
		want          int
	}{
		{"Origin", "http://localhost:8080", 200}, {"Sec-Fetch-Site", "same-origin", 200}, {"Sec-Fetch-Site", "none", 200},
		{"Origin", "http://other.example", 403}, {"Origin", "http://localhost:9", 403}, {"Origin", "null", 403},
		{"Origin", "http://localhost:8080.example", 403}, {"Sec-Fetch-Site", "cross-site", 403}, {"Sec-Fetch-Site", "same-site", 403},
	} {
		if got := call(s, http.MethodPost, "/api/solve", `{"problem": "S208", "machine": "nm"}`, c.header, c.value).Code; got != c.want {
			t.Errorf("%s: %s: status %d, want %d", c.header, c.value, got, c.want)
		}
	}
	if got := call(s, http.MethodGet, "/", "", "Sec-Fetch-Site", "cross-site").Code; got != http.StatusOK {
		t.Errorf("a link to the page: status %d", got)
	}
}

func TestTokenIsNeededOnEveryRoute(t *testing.T) {
	const (
		token = "s3cret; é"
		host  = "lab.example:8080"
	)
	s := New(token)
	defer s.Close()
	for _, path := range []string{"/", "/api/setup", "/api/runs/1/trace", "/nothing", "/?token=", "/?token=s3cret"} {
		refusalOf(t, call(s, http.MethodGet, path, "", "Host", host), http.StatusUnauthorized)
		refusalOf(t, call(s, http.MethodGet, path, "", "Authorization", "Bearer wrong"), http.StatusUnauthorized)
	}
	opened := call(s, http.MethodGet, "/?token=s3cret%3B+%C3%A9", "", "Host", host)
	cookie := must(http.ParseSetCookie(opened.Header().Get("Set-Cookie")))
	if opened.Code != http.StatusOK || !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode {
		t.Fatalf("the printed URL gave status %d and the cookie %v", opened.Code, cookie)
	}
	for _, proof := range [][2]string{{"Cookie", cookie.Name + "=" + cookie.Value}, {"Authorization", "Bearer " + token}} {
		if got := call(s, http.MethodGet, "/api/runs", "", "Host", host, proof[0], proof[1]).Code; got != http.StatusOK {
			t.Errorf("with %s: status %d", proof[0], got)
		}
		refusalOf(t, call(s, http.MethodGet, "/api/runs", "", "Host", host, proof[0], proof[1], "Origin", "http://other.example"), http.StatusForbidden)
	}
}

func TestPageHasStrictPolicy(t *testing.T) {
	response := call(newServer(t), http.MethodGet, "/", "")
	page := response.Body.String()
	for _, want := range []string{"default-src &#39;none&#39;", "script-src &#39;sha256-", "require-trusted-types-for"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, unwanted := range []string{"unsafe-", "innerHTML", "insertAdjacentHTML", "https://", " src="} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
	if got := response.Header().Get("Content-Security-Policy"); got != "frame-ancestors 'none'" {
		t.Errorf("the page may be framed: %q", got)
	}
}

func TestAnyAddressButLoopbackGetsAToken(t *testing.T) {
	for typed, want := range map[string]struct {
		address  string
		hasToken bool
	}{
		"127.0.0.1:0": {"127.0.0.1:0", false}, "8080": {"127.0.0.1:8080", false}, "": {"127.0.0.1:0", false},
		"localhost": {"localhost:0", false}, "http://localhost:81/": {"localhost:81", false}, "[::1]:80": {"[::1]:80", false},
		":8080": {":8080", true}, "0.0.0.0:80": {"0.0.0.0:80", true}, "::": {"[::]:0", true}, "lab.example": {"lab.example:0", true},
	} {
		if got := must(NewSite(typed, "")); got.Address != want.address || (len(got.Token) > 20) != want.hasToken {
			t.Errorf("%q: got %+v, want %+v", typed, got, want)
		}
	}
	if _, err := NewSite("localhost:99999", ""); err == nil {
		t.Error("port 99999 was accepted")
	}
	if got := must(NewSite("lab.example:0", "a b")).URL(&net.TCPAddr{Port: 81}); got != "http://lab.example:81/?token=a+b" {
		t.Errorf("the URL is %s", got)
	}
}
