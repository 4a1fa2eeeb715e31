// Package bundle is a proximal bundle method with a variable metric, after Lukšan and Vlček (1998), on finite
// differences. It keeps tangent planes from both sides of a kink, and so can step along it.
package bundle

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The events of the search.
const (
	Failed                 = part.Failed
	Converged              = part.Converged
	Stalled                = part.Stalled
	Walking                = part.Walking
	Moved                  = part.Moved
	Good      engine.Event = "good"
	Fair      engine.Event = "fair"
	Bad       engine.Event = "bad"
	Creeping  engine.Event = "creeping"
	Overshot  engine.Event = "overshot"
	Doubtful  engine.Event = "doubtful"
	Outside   engine.Event = "outside"
)

const nestedIterations = 5000

// Search is the data of the machine. Steps and slopes are in the coordinates of its frame, which has an axis for
// each continuous variable.
type Search struct {
	run   *part.Run // its point is the centre
	frame merit.Frame
	tests int // that have failed in a row

	cuts    []*cut // the oldest first
	anchor  *cut   // the one at the centre
	metric  linear.Matrix
	penalty penalty
	program program

	step         []float64
	hope, length float64 // the fall in merit that the cuts promise for the step, and its length
	steepest     float64 // of the cuts that hold the step back
	line         line
	ratio        float64 // of the fall at the full step to the hope
	unsolved     bool    // rounding has beaten the subproblem
	spared       int     // cuts in a row that were not needed
	leapt        bool    // a leap has paid in this descent
	trail        trail
	history      []standing
	work         [3][]float64
}

// standing is enough of a centre to give its merit under any penalty, and what its step promised.
type standing struct{ f, violation, hope float64 }

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings))
}

// Continue returns a search in the handover's frame. It sets its own penalty, and holds the stepped variables.
func Continue(h merit.Handover) *Search { return newSearch(part.Continue(h, nestedIterations)) }

func newSearch(run *part.Run) *Search {
	s := &Search{run: run, frame: continuousFrame(run), penalty: newPenalty(run.Task)}
	k := len(s.frame.Inverse)
	s.work = [3][]float64(linear.Zeros(3, k))
	s.step = make([]float64, k)
	return s
}

func continuousFrame(run *part.Run) merit.Frame {
	n := len(run.Scales)
	free := run.Continuous()
	if len(free) == n {
		return run.Coordinates()
	}
	frame := merit.Frame{Basis: linear.Zeros(n, len(free)), Inverse: linear.Zeros(len(free), n)}
	for axis, i := range free {
		frame.Basis[i][axis] = run.Scales[i]
		frame.Inverse[axis][i] = 1 / run.Scales[i]
	}
	return frame
}

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Limit answers whether the search must end although it still gains.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Walk moves the stepped variables.
func (s *Search) Walk() engine.Event {
	s.endLeap()
	return s.run.Walk()
}

func (s *Search) centre() *problem.Point { return s.run.Point }

// Report returns the lowest centre and the verdict.
func (s *Search) Report() merit.Report {
	return merit.Report{Point: s.lowest(), Verdict: s.run.Report().Verdict}
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	measures := engine.Vars{engine.Count("cuts", len(s.cuts)), engine.Number("hope", s.hope), engine.Number("length", s.length)}
	if s.run.Constrained() {
		measures = append(measures, engine.Number("penalty", s.penalty.price), engine.List("multipliers", s.penalty.multipliers))
	}
	return measures
}

// Vars returns what watchers see. Their poll is the points of the cuts that hold the step back.
func (s *Search) Vars() engine.Vars {
	var binding [][]float64
	for _, c := range s.cuts {
		if c.binds() {
			binding = append(binding, c.x)
		}
	}
	var trial []float64
	if s.line.chosen != nil {
		trial = s.line.chosen.X
	}
	return s.run.Vars(append(engine.Vars{
		s.run.Task.ShowPoint("trial", trial), s.run.Task.ShowPoints("poll", binding),
		engine.Number("ratio", s.ratio), engine.Number("multiple", s.line.multiple), engine.Flag("leaping", s.trail.takeOff != nil),
	}, s.measures()...)...)
}
