// Package workbench shows runs in a browser: served, with routes that start and step them, or as one-file reports.
//
// Every run is read from its trace, whether it is going on or was opened from a file. The page holds a run's points
// and path, and asks for one frame at a time; the server keeps no cursor, so any number of pages may watch one run.
package workbench

//go:generate go test -run TestBrowserPicture -picture ../../../../docs/images/workbench.png

import (
	"context"
	"net/http"
	"time"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// Server is the workbench's routes and the runs that they have made. Close it after use.
type Server struct {
	handler http.Handler
	runs    runStore
	given   *given // nil if the command line gave no problem

	// Limits that a test could not wait for.
	longestRun time.Duration
	roomPerRun int64

	life  context.Context
	end   context.CancelFunc
	seats chan struct{} // one for each run that is going on
	views chan struct{}
}

// given is the problem of the command line, the only one that may run a program.
type given struct {
	problem  *problem.Problem
	request  request // of its first run; later runs inherit its limits
	jobs     int
	seat     chan struct{} // a program may not be safe to run twice at once
	finished func(machines.Result)
}

// New returns a server with no runs. Without a token it answers only requests that are addressed to loopback.
func New(token string) *Server {
	s := &Server{
		longestRun: longestRun, roomPerRun: roomPerRun,
		seats: make(chan struct{}, maxRunsAtOnce), views: make(chan struct{}, maxViewsAtOnce),
	}
	s.life, s.end = context.WithCancel(context.Background())
	routes := http.NewServeMux()
	for pattern, handler := range map[string]http.Handler{
		"GET /{$}":                     handle(servePage),
		"GET /api/setup":               answer(s.setup),
		"POST /api/check":              s.inTurn(answer(s.check)),
		"POST /api/solve":              answer(s.solve),
		"GET /api/runs":                answer(s.listRuns),
		"POST /api/runs":               answer(s.startRun),
		"POST /api/traces":             s.inTurn(answer(s.upload)),
		"GET /api/runs/{id}":           s.inTurn(answer(ofRun(s, describeRun))),
		"DELETE /api/runs/{id}":        answer(ofRun(s, s.deleteRun)),
		"POST /api/runs/{id}/stop":     answer(ofRun(s, stopRun)),
		"POST /api/runs/{id}/move":     s.inTurn(answer(ofRun(s, moveInRun))),
		"POST /api/runs/{id}/progress": s.inTurn(answer(ofRun(s, progressOfRun))),
		"POST /api/runs/{id}/field":    s.inTurn(answer(ofRun(s, fieldOfRun))),
		"GET /api/runs/{id}/results":   s.inTurn(answer(ofRun(s, resultsOfRun))),
		"GET /api/runs/{id}/trace":     handle(s.downloadTrace),
		"GET /api/runs/{id}/report":    s.inTurn(handle(s.downloadReport)),
		"/":                            handle(noSuchRoute),
	} {
		routes.Handle(pattern, handler)
	}
	s.handler = guard(token, routes)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(s.life, cancel)()
	s.handler.ServeHTTP(w, r.WithContext(ctx))
}

// Close interrupts the runs that are going on, waits for them, and frees all traces.
func (s *Server) Close() {
	s.end()
	for range maxRunsAtOnce {
		s.seats <- struct{}{}
	}
	s.runs.clear()
}

// inTurn makes a request wait while too many others are at work, and limits its time.
func (s *Server) inTurn(next http.Handler) http.Handler {
	return handle(func(w http.ResponseWriter, r *http.Request) error {
		ctx, cancel := context.WithTimeout(r.Context(), longestRequest)
		defer cancel()
		select {
		case s.views <- struct{}{}:
			defer func() { <-s.views }()
			next.ServeHTTP(w, r.WithContext(ctx))
			return nil
		case <-ctx.Done():
			return refuse(http.StatusServiceUnavailable, "the server is too busy; try again")
		}
	})
}

func noSuchRoute(_ http.ResponseWriter, r *http.Request) error {
	return refuse(http.StatusNotFound, "there is no route %s %s; to solve a problem, POST it to /api/solve", r.Method, r.URL.Path)
}
