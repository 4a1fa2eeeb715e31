// Package roots holds the actions of the search for every root of a system: one local solve after another, each
// judged and compared with the roots already found.
package roots

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/levenberg"
)

// The events of the search.
const (
	Failed  engine.Event = "failed"  // the start has no value
	Reached engine.Event = "reached" // the residuals are small
	Missed  engine.Event = "missed"
	Known   engine.Event = "known"
	Novel   engine.Event = "new"
)

const (
	usualTolerance = 1e-10
	usualRuns      = 100
	maxStarts      = 20_000
	// One start in this many is beside a known root.
	besideEvery = 4
	// A start is solved again this often, each time avoiding one more root.
	maxRetries = 2
	// This many singular roots are taken for a curve.
	maxSingular = 50
	// The search waits rarePatience times as long while a root has no more than rareHits, or the starts are over
	// rareSuccess times the hits.
	rareHits     = 2
	rareSuccess  = 3
	rarePatience = 3
	// A solve that comes within this fraction of each variable's size of a known root is going there.
	captureRadius = 1e-6
	// A point this many spans from meeting its equations may be a root, however large its residuals are.
	nearlyExact = 1e-10
)

// root is a point that was judged to be one.
type root struct {
	problem.Point
	hits       int
	variations []variation
	singular   bool
}

// Search is the data of the search.
type Search struct {
	task   *states.Task
	starts starts
	solver *levenberg.Solver
	judge

	start, reached problem.Point
	roots          []*root
	hit            *root       // the known root that the last solve ended at
	avoided        [][]float64 // the roots that this start has led to

	iterations          int
	usable, lastNewRoot int // the starts that had a value, and the last of them that gave a new root

	limit, patience, maxRoots int
	distance                  float64
}

// NewSearch returns the data for one run.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	s := &Search{
		task: task, starts: starts{task: task}, judge: newJudge(task, settings),
		limit: maxStarts, patience: settings.Whole("patience"), maxRoots: settings.Whole("max_roots"),
	}
	s.reached.Fail()
	if s.isBatch() {
		s.limit = usualRuns
		s.distance = usualDistance
	} else {
		s.solver = levenberg.New(task, settings.Real("difference_step"))
	}
	if !settings.IsAutomatic("max_iterations") {
		s.limit = settings.Whole("max_iterations")
	}
	if task.Dimension() == 0 {
		s.limit = 1
	}
	if !settings.IsAutomatic("distance") {
		s.distance = settings.Real("distance")
	}
	return s
}

// Start evaluates the next start. Roots often come in clusters, so some starts are beside a known root, and avoid it.
func (s *Search) Start() engine.Event {
	s.avoided = s.avoided[:0]
	if s.iterations%besideEvery == 0 && len(s.roots) > 0 {
		s.avoided = append(s.avoided, s.roots[s.task.Random.IntN(len(s.roots))].X)
		s.start.X = s.starts.beside(s.start.X, s.avoided[0])
	} else {
		s.start.X = s.starts.spread(s.start.X)
	}
	s.iterations++
	s.task.Evaluate(&s.start)
	if s.start.Failed() {
		return Failed
	}
	s.usable++
	s.noteSizes(&s.start)
	s.roots = slices.DeleteFunc(s.roots, func(r *root) bool { return s.underflows(r.variations) })
	return engine.Done
}

// Solve begins a local solve from the start.
func (s *Search) Solve() *levenberg.Solver {
	s.hit = nil
	return s.solver.From(&s.start, s.avoided)
}

// Captured reports whether the solve is so near a known root that finishing it would tell nothing.
func (s *Search) Captured() bool { return s.nearbyRoot() != nil }

func (s *Search) nearbyRoot() *root {
	if s.solver.Distance() < captureRadius {
		for _, r := range s.roots {
			if scale.MaxDistanceInBox(s.task, r.X, s.solver.At().X) < captureRadius {
				return r
			}
		}
	}
	return nil
}

// Solved says where the solve has ended.
func (s *Search) Solved(solver *levenberg.Solver) engine.Event {
	s.reached.Set(solver.At())
	s.hit = s.nearbyRoot()
	if s.hit != nil {
		return Known
	}
	if s.reached.Violation <= s.task.Tolerance && (s.reached.F < s.tolerance || solver.Distance() < nearlyExact) {
		return Reached
	}
	return Missed
}

// Probe tests whether the point reached is a root, and not just a place where the equations are small.
func (s *Search) Probe() engine.Event {
	s.variations = s.probeAround(&s.reached)
	s.singular = s.solver.Singular()
	if s.plain {
		return engine.Answer(s.reached.F < s.tolerance)
	}
	return engine.Answer(s.confirms(&s.reached, s.solver.Rounding) && s.solver.Correction() < sameRootProbes*s.probe)
}

// Compare looks for the point among the known roots.
func (s *Search) Compare() engine.Event {
	s.hit = nil
	least := math.Inf(1)
	for _, r := range s.roots {
		if gap := s.gap(r); gap < least {
			s.hit = r
			least = gap
		}
	}
	if s.hit != nil && (least < s.distance || s.distance == 0 && s.sameRoot(&s.hit.Point, &s.reached)) {
		return Known
	}
	return Novel
}

// gap is in the problem's own units if roots are told apart by a distance, else in sizes of the variables.
func (s *Search) gap(r *root) float64 {
	if s.distance > 0 {
		return s.separation(r)
	}
	return scale.MaxDistanceInBox(s.task, r.X, s.reached.X)
}

// Polish tries the round numbers beside the point.
func (s *Search) Polish() engine.Event {
	s.round(&s.reached)
	return engine.Done
}

// Keep adds the point to the roots.
func (s *Search) Keep() engine.Event {
	s.roots = append(s.roots, &root{Point: *s.reached.Clone(), hits: 1, variations: s.variations, singular: s.singular})
	s.lastNewRoot = s.usable
	return engine.Done
}

// Count notes one more hit on a known root.
func (s *Search) Count() engine.Event {
	s.hit.hits++
	return engine.Done
}

// Retry asks whether the start should be solved again.
func (s *Search) Retry() engine.Event {
	return engine.Answer(!s.isBatch() && len(s.avoided) < maxRetries)
}

// Avoid deflates the root that was hit, for the next solve.
func (s *Search) Avoid() engine.Event {
	s.avoided = append(s.avoided, s.hit.X)
	return engine.Done
}

// Enough asks whether a cap is reached, or new roots have stopped coming.
func (s *Search) Enough() engine.Event {
	return engine.Answer(s.onCurve() || len(s.roots) >= s.maxRoots || s.iterations >= s.limit || s.noNewRoots())
}

func (s *Search) onCurve() bool {
	singular := 0
	for _, r := range s.roots {
		if r.singular {
			singular++
		}
	}
	return singular >= maxSingular
}

// noNewRoots waits at least as long again as the last root took to find, and longer while roots are hard to hit.
func (s *Search) noNewRoots() bool {
	sinceNewRoot := s.usable - s.lastNewRoot
	hits := 0
	fewest := math.MaxInt
	for _, r := range s.roots {
		hits = hits + r.hits
		fewest = min(fewest, r.hits)
	}
	if fewest <= rareHits || s.usable > rareSuccess*hits {
		sinceNewRoot /= rarePatience
	}
	return !s.isBatch() && sinceNewRoot >= max(s.patience, s.lastNewRoot)
}
