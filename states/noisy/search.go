// Package noisy holds the actions of the machine for problems whose values are random. After a first descent by auto,
// it samples an ellipsoid around its centre, fits a quadratic to each output by robust regression, and steps on those.
// Repeats of the centre measure the noise. The ellipsoid is kept as large as the quadratics can follow, since the
// further apart the points are, the less the noise matters.
//
// Its constants were chosen on the problems of TestNoisyBeatsTheMeanOfCMAES, with other seeds.
package noisy

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/auto"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// What the actions report.
const (
	Noisy     engine.Event = "noisy"     // repeats of a point differ
	Exact     engine.Event = "exact"     // they do not
	Ended     engine.Event = "ended"     // there is nothing to go on from, or nothing left to gain
	Violated  engine.Event = "violated"  // the step breaks a constraint that has no noise
	Confirmed engine.Event = "confirmed" // the step is not clearly worse
	Worse     engine.Event = "worse"     // it is, or it fails
)

const (
	// The first descent may take this share of the budget.
	descentShare = 0.3
	// It ends after this many times n+1 evaluations without a gain.
	descentPatience = 4
	// So many equal results show that there is no noise. Fewer would often agree by chance, where a result is a count.
	firstRepeats = 8
	// firstRadius is the size of the first ellipsoid, in scales.
	firstRadius = 0.4
)

// Search is the data of the machine.
type Search struct {
	whole    *states.Task // shows each point to see
	settings engine.Settings
	luckiest problem.Point
	lastGain int     // the count of requests when that was found
	first    float64 // the first value

	descent     *auto.Search
	descentEnds int // the count of requests
	learnt      merit.Handover
	verdict     states.Outcome

	task             *states.Task // of the variables that are no choices
	labels           []float64    // a whole point that has the choices' present labels
	region           ellipsoid
	samples          samples
	fit              fit
	centre           []float64
	atCentre, atStep samples // the repeats there, and at the end of the latest step
	raced            int     // the count of requests when the labels last raced
	step             step

	iterations int
}

// New returns a search from the task's start. The settings are auto's.
func New(task *states.Task, settings engine.Settings) *Search {
	s := &Search{settings: settings}
	s.luckiest.Fail()
	s.whole = task.Watching(s.see)
	return s
}

func (s *Search) see(p *problem.Point) {
	if s.luckiest.Failed() {
		s.first = p.F
	}
	if p.Beats(&s.luckiest, s.whole.Tolerance) {
		s.luckiest.Set(p)
		s.lastGain = s.whole.Requests()
	}
}

// others returns the task of moving the variables that are no choices, from the whole point x.
func (s *Search) others(x []float64) *states.Task {
	return s.whole.Over(x, func(i int) bool { return s.whole.Domain(i).Choices == nil })
}

// Recall looks for the last point that an earlier run repeated, and goes on from there if there is one.
func (s *Search) Recall() engine.Event {
	var last problem.Point
	for p := range s.whole.Known(0) {
		if !p.Failed() && slices.Equal(p.X, last.X) && p.F != last.F {
			s.luckiest.Set(p)
		}
		last.Set(p)
	}
	if !s.luckiest.Failed() || s.others(s.whole.Start).Dimension() == 0 {
		return Noisy
	}
	return engine.Done
}

// BeginDescent starts auto, which is the quickest while the changes in f are well above the noise.
func (s *Search) BeginDescent() *auto.Search {
	s.descentEnds = s.whole.Requests() + int(descentShare*float64(s.whole.EvaluationsLeft()))
	s.descent = auto.New(s.others(s.whole.Start), s.settings)
	return s.descent
}

// DescentIsOver reports whether auto has stopped gaining, has had its share, or has come to its first stop.
func (s *Search) DescentIsOver() bool {
	idles := s.whole.Requests()-s.lastGain > descentPatience*(s.whole.Dimension()+1)
	return !s.luckiest.Failed() && (idles || s.whole.Requests() >= s.descentEnds || s.descent.Handover().Task != nil)
}

// EndDescent keeps the coordinates that auto has learnt.
func (s *Search) EndDescent(descent *auto.Search) engine.Event {
	s.learnt = descent.Handover()
	s.verdict = descent.Outcome()
	if s.luckiest.Failed() || s.verdict.Status == states.Unbounded {
		s.labels = s.whole.Start
		return Ended
	}
	return engine.Done
}

// Repeat evaluates the best point again and again, to see whether there is noise.
func (s *Search) Repeat() engine.Event {
	from := s.whole.Start
	if !s.luckiest.Failed() {
		from = s.luckiest.X
	}
	s.beginAt(slices.Clone(from))
	s.atCentre = s.repeat(s.centre, max(firstRepeats, s.whole.Jobs))
	s.step.expected = s.luckiest.F
	if s.samples.anyNoise() || s.whole.HasChoices() || len(s.atCentre) < 2 {
		return Noisy
	}
	s.centre = nil
	return Exact
}

// beginAt starts the regression at a whole point, with the archive's points that have its labels.
func (s *Search) beginAt(x []float64) {
	s.labels = x
	s.task = feasible.GuardPart(s.others(x))
	s.centre = slices.Clone(s.task.Start)
	s.samples = samples{}
	for p := range s.task.Known(0) {
		s.samples.add(p)
	}
	if s.region.Basis != nil {
		return
	}
	if s.learnt.Scales == nil {
		s.learnt.Scales = scale.Initial(s.task)
	}
	s.region = newEllipsoid(s.task, s.learnt.Coordinates(), firstRadius)
}

// repeat evaluates x that many times, and returns the results that have a value.
func (s *Search) repeat(x []float64, count int) []*problem.Point {
	points := make([]*problem.Point, count)
	for k := range points {
		points[k] = &problem.Point{X: slices.Clone(x)}
	}
	return s.evaluate(points)
}

func (s *Search) evaluate(points []*problem.Point) []*problem.Point {
	s.task.EvaluateAll(points)
	for _, p := range points {
		s.samples.add(p)
	}
	return slices.DeleteFunc(points, (*problem.Point).Failed)
}

// BeginRest starts auto again, on a problem that has turned out to have no noise.
func (s *Search) BeginRest() *auto.Search { return auto.New(s.whole.From(s.luckiest.X), s.settings) }

// EndRest makes its verdict that of the whole.
func (s *Search) EndRest(rest *auto.Search) engine.Event {
	s.verdict = rest.Outcome()
	s.verdict.Message += "; repeats of a point all agreed, so there seems to be no noise"
	return engine.Done
}

// wholePoint puts the present labels among the other variables.
func (s *Search) wholePoint(x []float64) []float64 {
	whole := slices.Clone(s.labels)
	for i := range whole {
		if s.whole.Domain(i).Choices == nil && len(x) > 0 {
			whole[i] = x[0]
			x = x[1:]
		}
	}
	return whole
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	if s.centre == nil || s.fit.outputs == nil {
		return engine.Vars{s.whole.ShowPoint("x", s.luckiest.X), s.whole.ShowValue("fx", s.luckiest.F)}
	}
	return engine.Vars{
		s.task.ShowPoint("x", s.centre), s.task.ShowValue("fx", s.step.expected),
		engine.Number("noise", s.fit.outputs[0].noise), engine.Number("residual", s.fit.outputs[0].Residual),
		engine.Count("points", s.fit.points), s.task.ShowDirections("region", s.region.Region(1)),
	}
}

// Outcome returns how the search stands. Its point is the one believed best, which the run then samples.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Status: s.verdict.Status, Message: s.verdict.Message, Iterations: s.iterations}
	switch {
	case s.centre != nil:
		outcome.X = s.wholePoint(s.centre)
		outcome.F = s.step.expected
	case !s.luckiest.Failed():
		outcome.X = s.luckiest.X
		outcome.F = s.luckiest.F
	case s.verdict.X != nil && linear.AllFinite(s.verdict.X):
		outcome.X = s.wholePoint(s.verdict.X)
		outcome.F = s.verdict.F
	}
	return outcome
}
