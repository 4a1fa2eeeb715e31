// Package bundle is a proximal bundle method with a variable metric, after Lukšan and Vlček (1998), on finite
// differences. It keeps cuts, which are linearisations, from both sides of a kink, and so can step along it.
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

// Search is the data of the machine. Steps and gradients are in the coordinates of its frame, which has an axis for
// each continuous variable.
type Search struct {
	run    *part.Run
	centre *problem.Point // the stability centre, which is the run's point
	frame  merit.Frame

	bundle     bundle
	metric     metric
	penalty    penalty
	subproblem subproblem
	line       line
	trail      trail
	history    history

	step      step
	unsolved  bool    // rounding has beaten the subproblem
	steepness float64 // of the cuts that were active in it
	ratio     float64 // of the full step's actual reduction to its predicted one

	failedTests, skippedCuts int  // in a row
	leapt                    bool // a leap has succeeded in this descent
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings))
}

// Continue returns a search in the handover's frame. It sets its own penalty, and holds the stepped variables.
func Continue(h merit.Handover) *Search { return newSearch(part.Continue(h, nestedIterations)) }

func newSearch(run *part.Run) *Search {
	frame := continuousFrame(run)
	s := &Search{run: run, centre: run.Point, frame: frame, metric: newMetric(frame), penalty: newPenalty(run.Task)}
	s.step.d = make([]float64, len(frame.Inverse))
	s.subproblem = newSubproblem(run, frame, &s.bundle, s.metric.b, &s.penalty)
	s.line = line{run: run, frame: frame, d: s.step.d}
	s.trail = trail{frame: frame, penalty: &s.penalty}
	return s
}

func (s *Search) beginDescent() {
	s.bundle = bundle{}
	s.history = nil
	s.steepness = 0
	s.step.length = s.run.Radius
	s.leapt = false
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

// Report returns the lowest centre and the verdict.
func (s *Search) Report() merit.Report {
	return merit.Report{Point: s.trail.lowest(s.centre), Verdict: s.run.Report().Verdict}
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	measures := engine.Vars{engine.Count("cuts", len(s.bundle.cuts)), engine.Number("hope", s.step.predicted), engine.Number("length", s.step.length)}
	if s.run.Constrained() {
		measures = append(measures, engine.Number("penalty", s.penalty.rho), engine.List("multipliers", s.penalty.multipliers))
	}
	return measures
}

// Vars returns what watchers see. Their poll is the points of the active cuts.
func (s *Search) Vars() engine.Vars {
	var active [][]float64
	for _, c := range s.bundle.cuts {
		if c.active() {
			active = append(active, c.x)
		}
	}
	var trial []float64
	if s.line.chosen != nil {
		trial = s.line.chosen.X
	}
	return s.run.Vars(append(engine.Vars{
		s.run.Task.ShowPoint("trial", trial), s.run.Task.ShowPoints("poll", active),
		engine.Number("ratio", s.ratio), engine.Number("multiple", s.line.alpha), engine.Flag("leaping", s.trail.origin != nil),
	}, s.measures()...)...)
}
