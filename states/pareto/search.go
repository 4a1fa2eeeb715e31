// Package pareto holds the actions of the machine for several objectives. It keeps the gaps of the front, takes the
// one that promises the most hypervolume, and fills it by a trust-region step on quadratic models of every output.
//
// Its constants were chosen on bench's class fronts.
package pareto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// What the actions report.
const (
	Step      engine.Event = "step"      // try the gap by a step on the models
	Mutate    engine.Event = "mutate"    // redraw one variable
	Cross     engine.Event = "cross"     // combine two points of the front
	Restart   engine.Event = "restart"   // descend from a random point
	Promising engine.Event = "promising" // the models expect a gain
	Unsure    engine.Event = "unsure"    // the models need a point in some direction
	NoGain    engine.Event = "no_gain"   // the models expect none
	Improving engine.Event = "improving" // the hypervolume still grows
	Level     engine.Event = "level"     // it grows by less than the tolerance
	Unbounded engine.Event = "unbounded" // an objective falls without end
)

const (
	// A variable's span is the width of its box, but at most this many times the size that its start suggests, since
	// a box may be wide only because its author wanted no bound. Without a box it is the second number of sizes.
	maxSpan  = 20
	openSpan = 4
	// firstRadius is the length of the first steps, in spans.
	firstRadius = 0.2
)

// Search is the data of the machine.
type Search struct {
	task    *states.Task // shows each point to record
	forAuto engine.Settings
	spans   []float64

	points   points
	front    front.Set[*sample]
	nearest  problem.Point // the least violating point, while none is feasible
	gaps     gaps          // nil until the first is chosen
	units    units
	models   *models // nil until the first fit
	moves    moves
	progress progress

	current    *attempt   // the one being planned
	planned    []*attempt // those that have a point to evaluate
	unfinished []*attempt // those that go on with another step
	batch      []*sample  // what the last batch gave, with nil for each point that failed
	verdict    states.Outcome
}

// New returns a search from the task's start. Where it runs auto on a single objective, it uses forAuto.
func New(task *states.Task, settings, forAuto engine.Settings) *Search {
	s := &Search{forAuto: forAuto, spans: scale.Initial(task), moves: newMoves(task), progress: newProgress(task, settings)}
	s.task = task.Watching(func(p *problem.Point) { s.batch = append(s.batch, s.record(p)) })
	for i, size := range s.spans {
		s.spans[i] = min(openSpan*size, scale.MaxUnit)
		if scale.Boxed(task, i) {
			s.spans[i] = min(task.Upper[i]-task.Lower[i], maxSpan*size, scale.MaxUnit)
		}
	}
	s.points = newPoints(s.spans)
	s.nearest.Fail()
	return s
}

func (s *Search) feasible(p *sample) bool { return p.Violation <= s.task.Tolerance }

// record takes in every point that is evaluated, by this machine or by one inside it. It returns nil if that failed.
func (s *Search) record(p *problem.Point) *sample {
	s.points.claim(p.X)
	if p.Failed() {
		return nil
	}
	kept := s.points.add(p)
	s.progress.see(kept)
	size := len(s.front.Items())
	if size == 0 && p.Beats(&s.nearest, 0) {
		s.nearest.Set(p)
	}
	kept.joined = s.feasible(kept) && s.front.Add(kept.Objectives, func() *sample { return kept })
	if !kept.joined {
		return kept
	}
	kept.near = s.points.recent
	s.progress.seeOnFront(kept, s.task.Space)
	if len(s.front.Items()) <= size {
		s.moves.donor = kept
	}
	if s.gaps != nil {
		kept.gain = s.gaps.split(kept, &s.units)
	}
	return kept
}

// Start takes in the points that have been paid for already. Unless those are enough, it evaluates the start and two
// points along each axis.
func (s *Search) Start() engine.Event {
	for p := range s.task.Known(0) {
		s.record(p)
	}
	if len(s.points.recent) > 2*len(s.spans) {
		return engine.Done
	}
	star := []*problem.Point{{X: slices.Clone(s.task.Start)}}
	var moved []int // the variable in which each further point differs from the start
	for i := range s.spans {
		for _, value := range s.besideStart(i) {
			x := slices.Clone(s.task.Start)
			x[i] = value
			if s.task.Snap(x) && x[i] != s.task.Start[i] && s.points.claim(x) {
				star = append(star, &problem.Point{X: x})
				moved = append(moved, i)
			}
		}
	}
	results := s.evaluate(star)
	for k, i := range moved {
		s.moves.variables[i].see(results[0], results[1+k])
	}
	return engine.Done
}

// besideStart returns two values of variable i: one on each side of the start, or both on the side that has room.
func (s *Search) besideStart(i int) [2]float64 {
	start := s.task.Start[i]
	reach := max(firstRadius*s.spans[i], s.task.Step[i])
	switch {
	case start+reach/2 > s.task.Upper[i]:
		return [...]float64{start - reach, start - 2*reach}
	case start-reach/2 < s.task.Lower[i]:
		return [...]float64{start + reach, start + 2*reach}
	}
	return [...]float64{start + reach, start - reach}
}

// evaluate returns a sample for each point, or nil where it failed.
func (s *Search) evaluate(points []*problem.Point) []*sample {
	s.batch = nil
	s.task.EvaluateAll(points)
	return s.batch[:len(points)] // any spare points come after them
}

// anyMember returns a random point of the front.
func (s *Search) anyMember() *sample { return s.anyOf(nil) }

// anyOf returns a random one of the points, or of the front if there are none.
func (s *Search) anyOf(points []*sample) *sample {
	if len(points) == 0 {
		points = s.front.Items()
	}
	return points[s.task.Random.IntN(len(points))]
}
