package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	surveyShare = 1e-2
	leastSurvey = 1e-10
	gallop      = 8.0
	steepest    = 1e4
	sameWall    = 0.9
	mostBlind   = 3
)

// survey measures a wall: first where one line crosses it, then where lines beside that one do.
type survey struct {
	good      problem.Point // the last point on the line that did not fail
	bad       []float64     // the first that did
	direction []float64     // of the line, of length 1 in the frame
	spacing   float64       // between the lines, in the frame
	lines     []line
	failures  int // steps that failed
	blind     int // surveys that found no wall
}

// line is the survey's line moved in one variable. Lengths along it are in spacings.
type line struct {
	variable  int
	move      float64
	good, bad float64 // the bracket of the wall; infinite until found
	next      float64
}

// Retreat finds a line across the new wall that is clear of the known ones.
func (s *Search) Retreat() engine.Event {
	v, room := &s.survey, clearance*linear.Norm(s.step)
	v.bad = append(v.bad[:0], s.tried[0].X...)
	v.good.Set(&s.near.centre.Point)
	copy(s.other, s.step)
	if !s.tryClear(room) {
		clear(s.other)
		bad := slices.Clone(v.bad)
		s.tryClear(room)
		copy(v.bad, bad)
	}
	length := s.between(v.bad, v.good.X)
	v.direction = linear.Scale(linear.Resize(v.direction, s.n), 1/length, linear.Sum(s.x, v.bad, -1, v.good.X))
	v.spacing = max(surveyShare*min(length, room), leastSurvey)
	return engine.Done
}

func (s *Search) between(a, b []float64) float64 { return linear.Norm(s.near.Offset(s.other, a, b)) }

// tryClear evaluates the step s.other once it is clear of walls and bounds, and reports whether that succeeded.
func (s *Search) tryClear(room float64) bool {
	before := slices.Clone(s.other)
	if s.sub.keepClear(s.other, room, -1); slices.Equal(before, s.other) {
		return false
	}
	s.plan(s.other)
	return s.survey.note(s.evaluate()[0])
}

func (v *survey) note(p *problem.Point) (good bool) {
	if p.Failed() {
		copy(v.bad, p.X)
		return false
	}
	v.good.Set(p)
	return true
}

// Bisect narrows the bracket of the wall on the line.
func (s *Search) Bisect() engine.Event {
	v := &s.survey
	gap, width := linear.Sum(s.x, v.bad, -1, v.good.X), s.between(v.bad, v.good.X)
	for k := range s.width {
		linear.Sum(s.nextPoint(), v.good.X, float64(k+1)/float64(s.width+1), gap)
	}
	for _, p := range s.evaluate() {
		if !v.note(p) {
			break
		}
	}
	if left := s.between(v.bad, v.good.X); left > tiltError*v.spacing/2 && left < width {
		return Wide
	}
	s.layLines()
	return engine.Done
}

// layLines starts a line for each variable but the one that the first line moves most, which follows from the others.
func (s *Search) layLines() {
	v := &s.survey
	v.lines = v.lines[:0]
	pivot, most := 0, 0.0
	for i := range s.n {
		stretch := 0.0
		for _, row := range s.near.Inverse {
			stretch = math.Hypot(stretch, row[i])
		}
		move := v.spacing / stretch
		if x := v.good.X[i]; s.task.Upper[i]-x < x-s.task.Lower[i] {
			move = -move
		}
		v.lines = append(v.lines, line{variable: i, move: move, good: math.Inf(-1), bad: math.Inf(1), next: tiltError})
		if share := math.Abs(v.direction[i]) * stretch; share > most {
			pivot, most = i, share
		}
	}
	v.lines[0], v.lines[pivot] = v.lines[pivot], v.lines[0]
}

// Tilt narrows the bracket on each line beside the first, which tells how the wall lies.
func (s *Search) Tilt() engine.Event {
	v := &s.survey
	precision := 1.0
	for _, l := range v.lines[1:] {
		precision = max(precision, l.good, -l.bad)
	}
	var open []*line
	for i := range v.lines[1:] {
		if l := &v.lines[i+1]; l.bad-l.good > 2.5*tiltError*precision {
			if math.Abs(l.next) > steepest {
				return s.loseWall()
			}
			open = append(open, l)
		}
	}
	if len(open) == 0 {
		return s.raiseWall()
	}
	for _, l := range open {
		linear.Sum(s.nextPoint(), v.good.X, l.next*v.spacing, v.direction)[l.variable] += l.move
	}
	for i, p := range s.evaluate() {
		open[i].note(p.Failed())
	}
	return Wide
}

func (l *line) note(failed bool) {
	if failed {
		l.bad = l.next
	} else {
		l.good = l.next
	}
	switch {
	case math.IsInf(l.bad, 1):
		l.next *= gallop
	case !math.IsInf(l.good, -1):
		l.next = (l.good + l.bad) / 2
	case l.next > 0:
		l.next = -l.next
	default:
		l.next *= gallop
	}
}

func (s *Search) loseWall() engine.Event {
	s.learn([]*problem.Point{&s.survey.good})
	if s.survey.blind++; s.survey.blind >= mostBlind {
		return s.end(merit.Blocked)
	}
	s.radius = max(s.resolution, s.radius/2)
	return Missed
}

func (s *Search) raiseWall() engine.Event {
	v := &s.survey
	w := &wall{touch: slices.Clone(v.good.X), normal: make([]float64, s.n), tested: true}
	for _, l := range v.lines[1:] {
		w.normal[l.variable] = -(l.good + l.bad) / 2 * v.spacing / l.move
	}
	pivot := v.lines[0].variable
	w.normal[pivot] = (1 - linear.Dot(w.normal, v.direction)) / v.direction[pivot]
	familiar := slices.ContainsFunc(s.sub.walls, func(old *wall) bool { return old.binds && s.cosine(old, w) > sameWall })
	s.addWall(w)
	s.ratio = (s.merit.Of(&s.near.centre.Point) - s.merit.Of(&v.good)) / s.hope
	s.learn([]*problem.Point{&v.good})
	v.blind = 0
	if !familiar {
		return engine.Done
	}
	if s.resize(linear.Norm(s.step)); s.ratio > fairRatio {
		return engine.Done
	}
	return Missed
}
