package cluster

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
)

// Access says how to reach the servers.
type Access struct {
	URL string // one or several, with commas between; may hold user:password@ or token@

	User, Password, Token string
	Credentials, NKey     string // files
	CA, Certificate, Key  string // files

}

// servers parses the URLs. Its errors never quote them: in a malformed one, a password could be anywhere.
func (a Access) servers() (servers []*url.URL, err error) {
	for text := range strings.SplitSeq(a.URL, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		server, err := url.Parse(text)
		if err != nil || server.Hostname() == "" || strings.Contains(server.Path+server.RawQuery+server.Fragment, "@") ||
			server.User != nil && len(servers) > 0 && servers[0].User == nil {
			return nil, errors.New("the NATS URL is malformed: write nats://HOST:PORT or nats://USER:PASSWORD@HOST:PORT, " +
				"and give a password with special characters in NATS_PASSWORD")
		}
		if !slices.Contains([]string{"nats", "tls", "ws", "wss"}, server.Scheme) {
			return nil, errors.New("the NATS URL must begin with nats://, tls://, ws:// or wss://")
		}
		servers = append(servers, server)
	}
	return servers, nil
}

// address is the servers as messages show them.
func address(servers []*url.URL) string {
	shown := make([]string, len(servers))
	for i, server := range servers {
		shown[i] = server.Scheme + "://" + server.Host
	}
	return strings.Join(shown, ",")
}

// redactor hides the secrets in text that comes from elsewhere, such as a program that prints its environment.
func (a Access) redactor(servers []*url.URL) *strings.Replacer {
	secrets := []string{a.Password, a.Token}
	for _, server := range servers {
		secret, hasPassword := server.User.Password()
		if !hasPassword {
			secret = server.User.Username() // a token
		}
		secrets = append(secrets, server.User.String(), secret)
	}
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, "[hidden]")
		}
	}
	return strings.NewReplacer(pairs...)
}

func (a Access) options() (options []nats.Option, err error) {
	if (a.Certificate == "") != (a.Key == "") {
		return nil, errors.New("a client certificate and its key must be given together")
	}
	if err := a.checkFiles(); err != nil {
		return nil, err
	}
	if a.NKey != "" {
		signer, err := nats.NkeyOptionFromSeed(a.NKey)
		if err != nil {
			return nil, fmt.Errorf("the NKey file cannot be used: %w", err)
		}
		options = append(options, signer)
	}
	for _, choice := range []struct {
		given  string
		option nats.Option
	}{
		{a.User, nats.UserInfo(a.User, a.Password)},
		{a.Token, nats.Token(a.Token)},
		{a.Credentials, nats.UserCredentials(a.Credentials)},
		{a.CA, nats.RootCAs(a.CA)},
		{a.Certificate, nats.ClientCert(a.Certificate, a.Key)},
	} {
		if choice.given != "" {
			options = append(options, choice.option)
		}
	}
	return options, nil
}

// checkFiles does not quote a path, in case the secret itself was given in its place.
func (a Access) checkFiles() error {
	for _, file := range [][2]string{
		{"credentials", a.Credentials}, {"NKey", a.NKey}, {"CA", a.CA}, {"certificate", a.Certificate}, {"key", a.Key},
	} {
		if _, err := os.Stat(file[1]); file[1] != "" && err != nil {
			return fmt.Errorf("the NATS %s file cannot be read: %w", file[0], errors.Unwrap(err))
		}
	}
	return nil
}
