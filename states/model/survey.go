package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// The lines of a survey are this share of the clearance apart, so that all of them meet the same wall.
	spacingShare = 1e-2
	minSpacing   = 1e-10
	// A line's bracket grows by this factor until it holds the edge. Past that many spacings there is no plane.
	gallop          = 8.0
	steepest        = 1e4
	maxBlindSurveys = 3
)

// Survey is the data of the machine that measures the edge of a region in which evaluations fail: first where one
// line crosses it, then where lines beside that one do.
type Survey struct {
	search    *Search
	good      problem.Point // the last point on the first line that did not fail
	bad       []float64     // the first that did
	direction []float64     // of the lines, of length 1 in the frame
	spacing   float64       // between them, in the frame
	pivot     int           // the variable that has no line of its own
	lines     []line
	precision float64 // the angle to which the tilt is measured
	lost      bool
}

// line is the first line, moved in one variable. Places on it are in spacings from where the first meets the edge.
type line struct {
	variable  int
	move      float64
	good, bad float64 // the bracket of the edge; infinite until found
	next      float64
}

// BeginSurvey starts from the step that has just failed.
func (s *Search) BeginSurvey() *Survey {
	v := &Survey{search: s, good: *s.centre().Clone(), bad: slices.Clone(s.evaluator.tried[0].X)}
	v.precision = linear.Clamp(tiltPerResolution*s.region.Resolution, finestTilt, coarsestTilt)
	if others := s.evaluator.tried[1:]; len(others) > 0 {
		s.learnBelow(others, math.Inf(-1))
	}
	return v
}

// EndSurvey keeps the wall, and moves to it if that is better. A wall that was known to be there counts as the step's end.
func (s *Search) EndSurvey(v *Survey) engine.Event {
	s.trial.ratio = (s.merit.Of(s.centre()) - s.merit.Of(&v.good)) / s.trial.predictedReduction
	s.learn([]*problem.Point{&v.good})
	if v.lost {
		s.hidden.blindSurveys++
		if s.hidden.blindSurveys >= maxBlindSurveys {
			return s.end(merit.Blocked)
		}
		return s.resize(s.region.Radius / 2)
	}
	w := v.wall()
	familiar := s.continuesWall(w)
	s.addWall(w)
	s.hidden.blindSurveys = 0
	if familiar {
		return s.resize(linear.Norm(s.trial.step))
	}
	return Paid
}

// Retreat finds a line across the edge that is clear of the bounds and the known walls.
func (v *Survey) Retreat() engine.Event {
	s := v.search
	room := clearance * linear.Norm(s.trial.step)
	if p := v.clearOf(s.trial.step, room); p == nil || !v.note(p) {
		p = v.clearOf(make([]float64, s.n), room)
		if p != nil && !p.Failed() {
			v.good.Set(p)
		}
	}
	length := v.gap()
	v.direction = linear.Scale(make([]float64, s.n), 1/length, linear.Sum(s.x, v.bad, -1, v.good.X))
	v.spacing = max(spacingShare*min(length, room), minSpacing)
	return engine.Done
}

// clearOf evaluates the nearest point to the step d that has the room. It returns nil if d has it.
func (v *Survey) clearOf(d []float64, room float64) *problem.Point {
	s := v.search
	moved := slices.Clone(d)
	s.subproblem.KeepClear(moved, room, trust.NoCut)
	if slices.Equal(moved, d) {
		return nil
	}
	s.plan(moved)
	return s.evaluate()[0]
}

// note narrows the bracket on the first line by a point, and reports whether that has a value.
func (v *Survey) note(p *problem.Point) (good bool) {
	if p.Failed() {
		copy(v.bad, p.X)
		return false
	}
	v.good.Set(p)
	return true
}

func (v *Survey) gap() float64 { return v.search.distance(v.bad, v.good.X) }

// Bisect halves the bracket on the first line, or cuts it finer when there are jobs for that.
func (v *Survey) Bisect() engine.Event {
	s := v.search
	before := v.gap()
	span := linear.Sum(s.x, v.bad, -1, v.good.X)
	for k := range s.evaluator.width {
		linear.Sum(s.evaluator.next(), v.good.X, float64(k+1)/float64(s.evaluator.width+1), span)
	}
	for _, p := range s.evaluate() {
		if !v.note(p) {
			break
		}
	}
	if gap := v.gap(); gap > v.precision*v.spacing/2 && gap < before {
		return Wide
	}
	v.layLines()
	return engine.Done
}

// layLines starts a line for each variable but the one that the first line moves most, which follows from the others.
func (v *Survey) layLines() {
	task := v.search.task
	most := 0.0
	for i, column := range v.search.surrogate.Inverse.Transposed() {
		stretch := linear.Norm(column)
		move := v.spacing / stretch
		if x := v.good.X[i]; task.Upper[i]-x < x-task.Lower[i] {
			move = -move
		}
		v.lines = append(v.lines, line{variable: i, move: move, good: math.Inf(-1), bad: math.Inf(1), next: v.precision})
		if share := math.Abs(v.direction[i]) * stretch; share > most {
			v.pivot = i
			most = share
		}
	}
	v.lines = slices.Delete(v.lines, v.pivot, v.pivot+1)
}

// Tilt narrows the bracket on each of the other lines. Where they meet the edge tells how it lies.
func (v *Survey) Tilt() engine.Event {
	s := v.search
	open := v.openLines()
	v.lost = !linear.Finite(1/v.direction[v.pivot]) || slices.ContainsFunc(open, func(l *line) bool { return math.Abs(l.next) > steepest })
	if v.lost || len(open) == 0 {
		return engine.Done
	}
	for _, l := range open {
		linear.Sum(s.evaluator.next(), v.good.X, l.next*v.spacing, v.direction)[l.variable] += l.move
	}
	for i, p := range s.evaluate() {
		open[i].note(p.Failed())
	}
	return Wide
}

// openLines returns those whose brackets are still too wide. The steeper the edge, the wider they may stay.
func (v *Survey) openLines() (open []*line) {
	const bracket = 2.5 // in precisions: a line's first two points are one to either side
	steepness := 1.0
	for _, l := range v.lines {
		steepness = max(steepness, l.good, -l.bad)
	}
	for i := range v.lines {
		if l := &v.lines[i]; l.bad-l.good > bracket*v.precision*steepness {
			open = append(open, l)
		}
	}
	return open
}

// note narrows the bracket and picks the next place. It looks right beside 0 first, as most variables have no part in a wall.
func (l *line) note(failed bool) {
	if failed {
		l.bad = l.next
	} else {
		l.good = l.next
	}
	switch {
	case linear.Finite(l.bad - l.good):
		l.next = (l.good + l.bad) / 2
	case failed && l.next > 0:
		l.next = -l.next
	default:
		l.next *= gallop
	}
}

// wall returns the plane through the edge on every line, scaled so that its slope along them is 1.
func (v *Survey) wall() *trust.Cut {
	w := &trust.Cut{Point: v.good.X, Normal: make([]float64, len(v.direction)), TiltError: tiltError * v.precision}
	for _, l := range v.lines {
		w.Normal[l.variable] = -(l.good + l.bad) / 2 * v.spacing / l.move
	}
	w.Normal[v.pivot] = (1 - linear.Dot(w.Normal, v.direction)) / v.direction[v.pivot]
	return w
}

// Vars returns what watchers see.
func (v *Survey) Vars() engine.Vars {
	task := v.search.task
	return engine.Vars{
		task.ShowPoint("x", v.good.X), task.ShowValue("fx", v.good.F), task.ShowPoint("trial", v.bad),
		engine.Number("gap", v.gap()), engine.Count("open_lines", len(v.openLines())),
	}
}
