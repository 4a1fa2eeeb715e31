package pareto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// The front is compared with what it was this many times n+1 trials before.
	windowPerVariable = 50
	// The hypervolume is measured up to this value of each objective, where the ideal is 0 and the nadir 1.
	reference = 1.1
	// A difference in an objective is negligible below these fractions of its value and of its spread.
	negligibleOfValue  = 1e-12
	negligibleOfSpread = 1e-10
	// A start that is absurdly bad must not make the end careless, so a spread counts up to this much beyond the value.
	maxSpread = 1e3
	// Points that are nearer than this many spans are the same place.
	samePlace = 1e-6
)

// comparison is the front at one moment, and how much it had grown since the moment before.
type comparison struct {
	trials, requests int
	front            [][]float64
	gain             float64 // as a fraction of its hypervolume
}

// progress follows how fast the front improves.
type progress struct {
	tolerance float64
	window    int

	iterations int // attempts
	attempts   int // since the last batch
	trials     int // points that were planned and evaluated, and batches for which no new point was found
	unitsDue   int // the count of trials at which the ranges are measured again

	last      [3]comparison // the newest first
	checks    int
	checkEnds int // the count of requests at which the present check is dropped

	lowest, highest []float64 // of each objective, over all points
	first           []float64 // the objectives at the first feasible point
	unbounded       bool
}

func newProgress(task *states.Task, settings engine.Settings) progress {
	return progress{
		tolerance: settings.Real("tolerance"), window: windowPerVariable * (task.Dimension() + 1),
		lowest:  slices.Repeat([]float64{math.Inf(1)}, task.Objectives),
		highest: slices.Repeat([]float64{math.Inf(-1)}, task.Objectives),
	}
}

func (p *progress) see(point *sample) {
	for j, v := range point.Objectives {
		p.lowest[j] = min(p.lowest[j], v)
		p.highest[j] = max(p.highest[j], v)
	}
}

func (p *progress) seeOnFront(point *sample, space problem.Space) {
	if p.first == nil {
		p.first = point.Objectives
	}
	for j, v := range point.Objectives {
		p.unbounded = p.unbounded || ending.Unbounded(space, p.first[j], point.X, v)
	}
}

// spread returns the size of the changes in objective j that the run has seen, for a front that is at that value.
func (p *progress) spread(j int, value float64) float64 {
	if p.highest[j] == p.lowest[j] {
		return 1
	}
	return min(p.highest[j]-p.lowest[j], maxSpread+math.Abs(value))
}

func (p *progress) negligible(j int, value float64) float64 {
	return negligibleOfValue*math.Abs(value) + negligibleOfSpread*p.spread(j, value)
}

// Review measures, once in each window of trials, how much the front's hypervolume has grown.
func (s *Search) Review() engine.Event {
	if p := &s.progress; p.trials < p.last[0].trials+p.window && !p.unbounded {
		return Improving
	}
	return s.compare()
}

// compare sets the front beside that of the last comparison, both in the present front's ranges.
func (s *Search) compare() engine.Event {
	p := &s.progress
	now := comparison{trials: p.trials, requests: s.task.Requests()}
	for _, member := range s.front.Items() {
		now.front = append(now.front, member.Objectives)
	}
	ideal, nadir := front.UsefulExtent(now.front)
	agree := s.objectivesAgree()
	for j, v := range ideal {
		if agree || nadir[j]-v <= p.negligible(j, v) {
			nadir[j] = v + p.spread(j, v)
		}
	}
	// The difference can be negative only where one hypervolume is exact and the other an estimate.
	now.gain = math.Abs(1 - front.Hypervolume(p.last[0].front, ideal, nadir, reference)/front.Hypervolume(now.front, ideal, nadir, reference))
	p.last = [...]comparison{now, p.last[0], p.last[1]}
	switch {
	case p.unbounded:
		return Unbounded
	case now.gain < p.tolerance:
		return Level
	}
	return Improving
}

// Ideal returns a test for points that are as good as any of the front in every objective, but for rounding. If one
// passes, the objectives do not conflict. Where the whole front is in one place, only a jump fails the test.
func (s *Search) Ideal() func(objectives []float64) bool {
	members := s.front.Items()
	if len(members) == 0 {
		return func([]float64) bool { return false }
	}
	ofSpread := samePlace
	if slices.ContainsFunc(members, func(p *sample) bool { return scale.MaxDistance(p.X, members[0].X, s.spans) > samePlace }) {
		ofSpread = 0
	}
	ideal, _ := front.Extent(s.front.Values())
	return func(objectives []float64) bool {
		for j, v := range objectives {
			if v-ideal[j] > s.progress.negligible(j, v)+ofSpread*s.progress.spread(j, v) {
				return false
			}
		}
		return true
	}
}

func (s *Search) objectivesAgree() bool { return slices.ContainsFunc(s.front.Values(), s.Ideal()) }
