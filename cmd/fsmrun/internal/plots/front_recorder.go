package plots

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// Front is a [machines.Recorder] that keeps the front of a run's result, to draw it. The evaluations would not do, since
// points of earlier runs may be on the front too.
type Front struct {
	title  string
	result machines.Tradeoffs
}

// NewFront returns a chart that waits for a result.
func NewFront(title string) *Front { return &Front{title: title} }

// Begin does nothing.
func (*Front) Begin([]*engine.Declaration, engine.Vars) error { return nil }

// Transition does nothing.
func (*Front) Transition(engine.Record, int) error { return nil }

// Evaluation does nothing.
func (*Front) Evaluation([]float64, float64, float64, error) error { return nil }

// End takes the front.
func (f *Front) End(result engine.Vars) error {
	f.result.Compromise = int(result.Get("compromise").Number)
	for _, o := range result.Get("objectives").Items {
		f.result.Objectives = append(f.result.Objectives, machines.Objective{
			Name: o.Items.Get("name").Text, Maximize: o.Items.Get("maximize").Number != 0, Best: int(o.Items.Get("best").Number),
		})
	}
	for _, p := range result.Get("front").Items {
		f.result.Front = append(f.result.Front, machines.FrontPoint{F: p.Items.Get("f").List})
	}
	return nil
}
