package merit

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// Handover is what a part is given to carry on from where another stopped.
type Handover struct {
	Task   *states.Task
	Start  *problem.Point // evaluated already; a part copies it
	Merit  *Merit         // shared with the giver, who sees any change to it
	Scales []float64
	Frame  Frame   // empty for the variables' own axes in their scales: see [Handover.Coordinates]
	Radius float64 // the length of a sensible first step, in the frame
}

// Coordinates returns a frame that the part may change. It takes n² memory, so a part for large n uses the scales.
func (h Handover) Coordinates() Frame {
	if h.Frame.Basis == nil {
		return NewFrame(h.Scales)
	}
	return h.Frame.Clone()
}

// Open evaluates the task's start, and returns the handover with which a part begins when it runs alone.
func Open(task *states.Task, radius float64) Handover {
	h := Handover{
		Task: task, Start: &problem.Point{X: slices.Clone(task.Start)},
		Merit: New(task), Scales: scale.Initial(task), Radius: radius,
	}
	task.Evaluate(h.Start)
	h.Merit.Begin(h.Start)
	return h
}

// Report is what a part gives back. It can be asked for at any moment, as a trial may drop the part early.
type Report struct {
	Point   *problem.Point // the best by the merit, never worse than the start; it belongs to the part
	Verdict Verdict
}

// Verdict says why a part stopped.
type Verdict string

// The verdicts. A part that has not stopped by itself has the empty one.
const (
	Unfinished Verdict = ""
	Converged  Verdict = "converged" // its own test was met
	Stalled    Verdict = "stalled"   // it makes no more progress, but its test was not met
	Unbounded  Verdict = "unbounded" // the objective falls without end
	Rough      Verdict = "rough"     // the function has a kink or a jump here
	Noisy      Verdict = "noisy"     // differences between near points mean nothing
	Flat       Verdict = "flat"      // near points have the very same value
	Blocked    Verdict = "blocked"   // too many evaluations fail here
	Known      Verdict = "known"     // it is heading for a minimum that was found before
	Grid       Verdict = "grid"      // its steps have become finer than a stepped variable's grid
)
