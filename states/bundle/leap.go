package bundle

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A stretch of the trail is this many iterations for each variable and one more.
	stretchPerVariable = 1.5
	// The search creeps when a stretch gains this share of the one before, in nearly the same direction,
	steadyGain   = 0.6
	steadyCosine = 0.7
	// and this many times what one step promises.
	stepsPerStretch = 2.0
	// The first leap is this many stretches long, and one that follows at once is longer than it by a factor.
	firstLeap  = 4.0
	leapGrowth = 1.5
	// The valley's floor is looked for within this share of the leap.
	landingRadius = 0.1
	// A leap has landed when the hope is below this share of the gain that it was made for, or after so many stretches.
	landedHope     = 0.2
	longestLanding = 2.5
	// Another follows at once if it brought this share of that gain.
	leapAgain = 0.3
)

// trail is where the centre has been. On the floor of a sharp, curved valley every step is short, as the cuts know
// only its tangent. The trail shows where the valley is going.
type trail struct {
	marks      []*problem.Point // the last three
	iterations int              // since the last mark or leap
	reach      float64          // of the next leap, in lengths between the last two marks
	takeOff    *problem.Point   // of the leap in hand; nil if there is none
	expected   float64          // its gain
}

func (t *trail) mark(p *problem.Point) {
	t.marks = append(t.marks[max(0, len(t.marks)-2):], p.Clone())
	t.iterations = 0
}

// Pace marks the trail, and watches for steady creeping and for the end of a leap.
func (s *Search) Pace() engine.Event {
	t := &s.trail
	t.iterations++
	stretches := float64(t.iterations) / (stretchPerVariable * float64(len(s.step)+1))
	onFloor := s.hope < landedHope*t.expected && t.iterations > len(s.step) || s.hope <= s.minHope()
	switch {
	case t.takeOff != nil && (onFloor || stretches > longestLanding):
		return s.land()
	case t.takeOff != nil || stretches < 1:
		return engine.Done
	}
	t.mark(s.centre())
	if s.creeps() {
		t.reach = firstLeap
		return Creeping
	}
	return engine.Done
}

func (s *Search) creeps() bool {
	marks := s.trail.marks
	if len(marks) < 3 {
		return false
	}
	before, last := s.stretches()
	gain := s.drop(marks[1], marks[2])
	return gain > steadyGain*s.drop(marks[0], marks[1]) && gain > stepsPerStretch*max(s.hope, s.minHope()) &&
		linear.Dot(before, last) > steadyCosine*linear.Norm(before)*linear.Norm(last)
}

// stretches returns the steps between the three marks.
func (s *Search) stretches() (before, last []float64) {
	marks := s.trail.marks
	return s.frame.Offset(s.work[0], marks[1].X, marks[0].X), s.frame.Offset(s.work[1], marks[2].X, marks[1].X)
}

func (s *Search) drop(from, to *problem.Point) float64 {
	return s.penalty.merit(from) - s.penalty.merit(to)
}

func (s *Search) land() engine.Event {
	t := &s.trail
	gain := s.drop(s.trail.takeOff, s.centre())
	if gain > leapAgain*t.expected {
		t.mark(s.centre())
		t.takeOff = nil
		t.reach = leapGrowth
		s.leapt = true
		return Creeping
	}
	s.endLeap()
	if gain < 0 {
		return Overshot
	}
	return engine.Done
}

// endLeap forgets the trail, and goes back if a leap has left the centre higher than it was.
func (s *Search) endLeap() {
	if lowest := s.lowest(); lowest != s.centre() {
		s.moveCentre(lowest)
	}
	s.trail = trail{}
}

func (s *Search) lowest() *problem.Point {
	if takeOff := s.trail.takeOff; takeOff != nil && s.drop(takeOff, s.centre()) < 0 {
		return takeOff
	}
	return s.centre()
}

// Leap moves the centre along the parabola through the marks, although that is uphill, to descend from there.
func (s *Search) Leap() engine.Event {
	t := &s.trail
	p := s.run.Batch(1)[0]
	first, second := s.stretches()
	before := linear.Norm(first)
	last := linear.Norm(second)
	ahead := t.reach * last
	for i, v := range t.marks[2].X {
		slope := (v - t.marks[1].X[i]) / last
		earlier := (t.marks[1].X[i] - t.marks[0].X[i]) / before
		p.X[i] = v + ahead*(slope+(slope-earlier)*(ahead+last)/(before+last))
	}
	t.expected = t.reach * s.drop(t.marks[1], t.marks[2])
	t.takeOff = t.marks[2]
	t.iterations = 0
	s.run.Task.Evaluate(p)
	if p.Failed() {
		p = t.takeOff
	}
	s.moveCentre(p)
	s.hope = max(t.expected, s.drop(p, t.takeOff))
	s.length = landingRadius * ahead
	s.metric.Clear()
	s.metric.AddDiagonal(s.hope / (s.length * s.length))
	return engine.Done
}

// moveCentre puts the centre, and the next cut, at a point that no step led to.
func (s *Search) moveCentre(p *problem.Point) {
	s.centre().Set(p)
	s.line.only(p)
	s.history = nil
}
