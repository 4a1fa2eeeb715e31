package cli

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// startServe runs the command on loopback, and returns the URL that it prints and a function that ends it.
func startServe(t *testing.T, args ...string) (url string, end func() (stderr string)) {
	ctx, cancel := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	var stderr bytes.Buffer
	root := Root()
	root.SetArgs(append([]string{"serve"}, args...))
	root.SetOut(stdout)
	root.SetErr(&stderr)
	ended := make(chan error, 1)
	go func() {
		err := root.ExecuteContext(ctx)
		stdout.CloseWithError(err)
		ended <- err
	}()
	line, err := bufio.NewReader(printed).ReadString('\n')
	if !regexp.MustCompile(`^http://127\.0\.0\.1:\d+/(\?token=\w+)?\n$`).MatchString(line) {
		t.Fatalf("it printed %q: %v", line, err)
	}
	return strings.TrimSpace(line), func() string {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
		return stderr.String()
	}
}

func fetch(t *testing.T, method, url, body string) (status int, text string) {
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(data)
}

func TestServeRunsItsProblemAndOpensTheTraceAgain(t *testing.T) {
	t.Setenv(tokenVariable, "")
	url, end := startServe(t, "S208", "-m", "hj", "--max-evals", "9")
	if _, got := fetch(t, http.MethodPost, url+"api/solve", `{"given": true, "machine": "cs"}`); !strings.Contains(got, `"evaluations":9,`) {
		t.Errorf("the command line's budget was not kept: %s", got)
	}
	fetch(t, http.MethodPost, url+"api/runs/1/stop", "")
	_, recorded := fetch(t, http.MethodGet, url+"api/runs/1/trace", "")
	if stderr := end(); !strings.Contains(stderr, "S208") {
		t.Errorf("the terminal got no result: %q", stderr)
	}

	path := filepath.Join(t.TempDir(), "run.jsonl")
	if err := os.WriteFile(path, []byte(recorded), 0o600); err != nil {
		t.Fatal(err)
	}
	url, end = startServe(t, path)
	defer end()
	if _, got := fetch(t, http.MethodGet, url+"api/runs/1", ""); !strings.Contains(got, `"fsmrun run S208 -m hj --max-evals 9"`) {
		t.Errorf("got %.300s", got)
	}
}

func TestServeTakesItsTokenFromTheEnvironment(t *testing.T) {
	t.Setenv(tokenVariable, "sesame")
	url, end := startServe(t)
	defer end()
	with, _ := fetch(t, http.MethodGet, url, "")
	without, _ := fetch(t, http.MethodGet, strings.TrimSuffix(url, "?token=sesame"), "")
	if with != http.StatusOK || without != http.StatusUnauthorized {
		t.Errorf("status %d with the token and %d without", with, without)
	}
}
