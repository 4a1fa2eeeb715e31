package workbench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

const hostileName = `</script><img src=x onerror=alert(1)>`

func newServer(t testing.TB) *Server {
	s := New("")
	t.Cleanup(s.Close)
	return s
}

// call hands a request straight to the server; nothing is sent over a network.
func call(s *Server, method, path, body string, headers ...string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, "http://localhost:8080"+path, strings.NewReader(body))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	if host := request.Header.Get("Host"); host != "" {
		request.Host = host
	}
	response := httptest.NewRecorder()
	s.ServeHTTP(response, request)
	return response
}

// post requires that a request succeeds, and decodes the answer.
func post[T any](t testing.TB, s *Server, path, body string) (value T) {
	t.Helper()
	response := call(s, http.MethodPost, path, body)
	if err := json.Unmarshal(response.Body.Bytes(), &value); response.Code != http.StatusOK || err != nil {
		t.Fatalf("POST %s %.200s: status %d, %v: %.500s", path, body, response.Code, err, response.Body)
	}
	return value
}

// refusalOf requires that a response is a refusal with that status.
func refusalOf(t testing.TB, response *httptest.ResponseRecorder, status int) refusal {
	t.Helper()
	var answer struct{ Error refusal }
	if err := json.Unmarshal(response.Body.Bytes(), &answer); response.Code != status || err != nil || answer.Error.Message == "" {
		t.Fatalf("got status %d and %.500s, want a refusal with status %d", response.Code, response.Body, status)
	}
	return answer.Error
}

// watched starts a run, waits for its end, and returns it with its path.
func watched(t testing.TB, s *Server, body string) (*run, string) {
	t.Helper()
	id := post[struct{ ID int }](t, s, "/api/runs", body).ID
	r := lastRun(s)
	<-r.done
	return r, fmt.Sprint("/api/runs/", id)
}

func lastRun(s *Server) *run {
	runs := s.runs.all()
	return runs[len(runs)-1]
}

func jsonOf[T any](value T) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func traceOf(t testing.TB, p *problem.Problem, options ...machines.Option) []byte {
	t.Helper()
	var text bytes.Buffer
	if _, err := machines.Solve(t.Context(), p, append(options, machines.Record(trace.NewWriter(&text)))...); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func logOf(text []byte) *trace.Log {
	return must(trace.Read("test", bytes.NewReader(text), int64(len(text))))
}

const programFile = `name = "simulator"
minimize = "cost"
start = [0, 0]

[program]
command = ["simulator"]
outputs = ["cost"]
`

// simulator stands in for a slow program: each evaluation waits for a permit.
type simulator struct {
	permits chan struct{}
	calls   atomic.Int64
	results chan machines.Result
}

// giveSimulator starts a server's first run on a program, as the command line would.
func giveSimulator(t testing.TB, s *Server, options ...machines.Option) *simulator {
	t.Helper()
	sim := &simulator{permits: make(chan struct{}, 1000), results: make(chan machines.Result, maxRunsKept)}
	p := must(problem.Parse("sim.toml", []byte(programFile)))
	p.Connect(func(ctx context.Context, x, outputs []float64) error {
		select {
		case <-sim.permits:
		case <-ctx.Done():
			return ctx.Err()
		}
		sim.calls.Add(1)
		outputs[0] = (x[0]-2.3)*(x[0]-2.3) + 3*(x[1]+1.1)*(x[1]+1.1)
		return nil
	})
	if err := s.Give(p, append(options, machines.Use("nm")), func(result machines.Result) { sim.results <- result }); err != nil {
		t.Fatal(err)
	}
	return sim
}

func (s *simulator) permit(count int) {
	for range count {
		s.permits <- struct{}{}
	}
}
