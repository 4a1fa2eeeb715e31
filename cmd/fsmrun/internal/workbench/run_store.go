package workbench

import (
	"net/http"
	"slices"
	"strconv"
	"sync"
)

// runStore holds the server's runs, the oldest first.
type runStore struct {
	mutex  sync.Mutex
	runs   []*run
	lastID int
}

// add gives a run its id. When the store is full, the oldest run that has ended and is not precious makes room.
func (s *runStore) add(r *run) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.runs) == maxRunsKept {
		oldest := slices.IndexFunc(s.runs, func(r *run) bool { return !r.precious && !r.running() })
		if oldest < 0 {
			return refuse(http.StatusTooManyRequests, "the server keeps at most %d runs, and does not drop those of a program; "+
				"download what you need and start it again, or send DELETE /api/runs/ID", maxRunsKept)
		}
		s.runs[oldest].discard()
		s.runs = slices.Delete(s.runs, oldest, oldest+1)
	}
	s.lastID++
	r.id = s.lastID
	s.runs = append(s.runs, r)
	return nil
}

func (s *runStore) all() []*run {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.runs)
}

func (s *runStore) find(request *http.Request) (*run, error) {
	for _, r := range s.all() {
		if strconv.Itoa(r.id) == request.PathValue("id") {
			return r, nil
		}
	}
	return nil, refuse(http.StatusNotFound, "there is no run %q; the server keeps the last %d", request.PathValue("id"), maxRunsKept)
}

func (s *runStore) remove(r *run) {
	s.mutex.Lock()
	i := slices.Index(s.runs, r)
	if i >= 0 {
		s.runs = slices.Delete(s.runs, i, i+1)
	}
	s.mutex.Unlock()
	if i >= 0 {
		r.discard()
	}
}

func (s *runStore) clear() {
	for _, r := range s.all() {
		s.remove(r)
	}
}

// ofRun gives a route the run that its path names.
func ofRun[T any](s *Server, compute func(*http.Request, *run) (T, error)) func(*http.Request) (T, error) {
	return func(request *http.Request) (value T, err error) {
		r, err := s.runs.find(request)
		if err != nil {
			return value, err
		}
		return compute(request, r)
	}
}

// summary is a run in a list.
type summary struct {
	ID      int    `json:"id"`
	Title   string `json:"title"`
	Running bool   `json:"running"`
}

func (r *run) summary() summary { return summary{r.id, r.title(), r.running()} }

func (s *Server) listRuns(*http.Request) ([]summary, error) {
	list := []summary{}
	for _, r := range s.runs.all() {
		list = append(list, r.summary())
	}
	return list, nil
}

func (s *Server) deleteRun(_ *http.Request, r *run) (summary, error) {
	s.runs.remove(r)
	return r.summary(), nil
}
