// Package sweep finds starts from which a descent may reach a lower minimum than any known. It shares its
// evaluations among three ways, each of which suits a kind of landscape that the others handle badly.
package sweep

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/cmaes"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The events of the search. The first three name its ways.
const (
	Axes    engine.Event = "axes"   // for variables that each have several dips of their own
	Spread  engine.Event = "spread" // for a few wide basins in no order
	Cloud   engine.Event = "cloud"  // for many small dips on a large trend
	More    engine.Event = "more"
	Found   engine.Event = "found"
	Nothing engine.Event = "nothing"
)

var ways = [...]engine.Event{Axes, Cloud, Spread}

// shares are the ways' parts of the evaluations.
var shares = [len(ways)]float64{1, 2, 2}

const (
	// Where a variable has no bound, the sweep reaches this many times its size from the best point.
	reachInSizes = 3.0
	// A descent's first radius, in scales, from a point that is in a dip already, and from one that is just low.
	fromDip    = 0.01
	fromSample = 0.3
)

// Search is the data of the machine. One search serves all the sweeps of a run.
type Search struct {
	h            merit.Handover // its start is the best point known
	minima       []*problem.Point
	lower, upper []float64 // of the box that is swept

	way      int
	spent    [len(ways)]int // requests, with those of the descents that followed
	since    int            // the run's count of requests when the account was opened; -1 while none is
	handicap [len(ways)]int // counts as spent, in choosing
	turns    [len(ways)]int
	scan     scan
	samples  []*sample
	batch    []*problem.Point

	found  *problem.Point
	radius float64
}

// New returns a search that has swept nothing yet.
func New() *Search { return &Search{since: -1} }

// Resume prepares the next sweep. The handover's start is the best point, and minima are where descents have ended.
func (s *Search) Resume(h merit.Handover, minima []*problem.Point) *Search {
	s.h = h
	s.minima = minima
	s.found = h.Start
	s.radius = fromSample
	s.batch = nil
	s.lower = slices.Clone(h.Task.Lower)
	s.upper = slices.Clone(h.Task.Upper)
	for i, v := range h.Start.X {
		if !linear.Finite(s.upper[i] - s.lower[i]) {
			reach := reachInSizes * max(h.Scales[i], math.Abs(v))
			s.lower[i] = max(s.lower[i], v-reach)
			s.upper[i] = min(s.upper[i], v+reach)
		}
	}
	return s
}

// Settle charges the requests since the last sweep began to its way, and returns those of all the sweeps.
func (s *Search) Settle() (requests int) {
	if s.since >= 0 {
		s.spent[s.way] += s.h.Task.Requests() - s.since
		s.since = -1
	}
	for _, spent := range s.spent {
		requests += spent
	}
	return requests
}

// Found returns the start for the next descent, and a first radius for it.
func (s *Search) Found() (start *problem.Point, radius float64) { return s.found, s.radius }

// TestSeparable moves half of the variables, the other half, and then both, the first time. Unless the two changes in f
// add up, scans of single variables wait until the other ways have had their turns.
func (s *Search) TestSeparable() engine.Event {
	const (
		slack = 1e-3 // of the changes
		wait  = 30   // times n+1 evaluations
	)
	from := s.h.Start
	if s.turns != [len(ways)]int{} || len(from.X) < 2 {
		return engine.Done
	}
	s.batch = []*problem.Point{from.Clone(), from.Clone(), from.Clone()}
	for i := range from.X {
		v := s.within(i, s.h.Task.Random.Float64())
		s.batch[i%2].X[i] = v
		s.batch[2].X[i] = v
	}
	s.h.Task.EvaluateAll(s.batch)
	a := s.batch[0].F - from.F
	b := s.batch[1].F - from.F
	if !(math.Abs(s.batch[2].F-from.F-a-b) <= slack*(math.Abs(a)+math.Abs(b))) {
		s.handicap[0] = wait * (len(from.X) + 1)
	}
	return engine.Done
}

// Choose picks the way that is furthest behind its share.
func (s *Search) Choose() engine.Event {
	s.Settle()
	s.way = 0
	for way := range ways {
		if float64(s.spent[way]+s.handicap[way])/shares[way] < float64(s.spent[s.way]+s.handicap[s.way])/shares[s.way] {
			s.way = way
		}
	}
	s.since = s.h.Task.Requests()
	s.scan.axis = 0
	s.spent[s.way]++ // so that a way that can evaluate nothing still gives up its turn
	s.turns[s.way]++
	return ways[s.way]
}

// BeginCloud starts CMA-ES over the box, with the usual population at first, and then twice the last.
func (s *Search) BeginCloud() *cmaes.Search {
	return cmaes.Sweep(s.h, s.turns[s.way]-1)
}

// EndCloud takes its best point.
func (s *Search) EndCloud(part *cmaes.Search) engine.Event {
	if p := part.Report().Point; !p.Failed() {
		s.found = p
		s.radius = fromDip
	}
	return engine.Done
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	task := s.h.Task
	tried := make([][]float64, len(s.batch))
	for i, p := range s.batch {
		tried[i] = p.X
	}
	vars := engine.Vars{task.ShowPoint("x", s.found.X), task.ShowValue("fx", s.found.F), task.ShowPoints("population", tried)}
	for way, name := range ways {
		vars = append(vars, engine.Count("spent_on_"+string(name), s.spent[way]))
	}
	return vars
}

// Outcome returns the start that has been found.
func (s *Search) Outcome() states.Outcome { return states.Outcome{X: s.found.X, F: s.found.F} }

// compare orders points as answers, the best first.
func (s *Search) compare(p, q *problem.Point) int {
	switch tolerance := s.h.Task.Tolerance; {
	case p.Beats(q, tolerance):
		return -1
	case q.Beats(p, tolerance):
		return 1
	}
	return 0
}

// within returns the value that lies a share of the way across the box in variable i.
func (s *Search) within(i int, share float64) float64 { return s.lower[i]*(1-share) + s.upper[i]*share }
