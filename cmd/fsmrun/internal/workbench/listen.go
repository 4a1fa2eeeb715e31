package workbench

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

// Site is where a server listens, and what it asks of its visitors.
type Site struct {
	Address string
	Token   string // empty only on loopback
}

// NewSite reads an address such as 127.0.0.1:8080, :8080, 8080 or localhost. A bare port is on loopback. On any
// other address, a token is made up if none is given.
func NewSite(address, token string) (Site, error) {
	address = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(address), "http://"), "/")
	if strings.Trim(address, "0123456789") == "" {
		address = "127.0.0.1:" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
		port = "0"
	}
	if _, err := strconv.ParseUint(cmp.Or(port, "0"), 10, 16); err != nil {
		return Site{}, fmt.Errorf("the port must be from 0 to 65535, not %q; write the address as in 127.0.0.1:8080", port)
	}
	if token == "" && !isLoopback(host) {
		token = rand.Text()
	}
	return Site{net.JoinHostPort(host, cmp.Or(port, "0")), token}, nil
}

// URL returns what to open in a browser, once the listener has its port.
func (s Site) URL(bound net.Addr) string {
	host, _, _ := net.SplitHostPort(s.Address)
	_, port, _ := net.SplitHostPort(bound.String())
	if host == "" || net.ParseIP(host).IsUnspecified() {
		name, _ := os.Hostname()
		host = cmp.Or(name, "localhost")
	}
	address := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port), Path: "/"}
	if s.Token != "" {
		address.RawQuery = url.Values{"token": {s.Token}}.Encode()
	}
	return address.String()
}

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	const longestHeader = 10 * time.Second
	server := &http.Server{
		Handler: s, ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: longestHeader, ReadTimeout: longestRequest, IdleTimeout: longestRequest,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
