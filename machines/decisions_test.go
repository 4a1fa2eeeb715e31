package machines_test

import (
	"bytes"
	"path"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// decisionWatcher compares what a machine shows just before each of its decisions with what it shows after.
type decisionWatcher struct {
	decisions map[[2]string]bool // by machine and state
	changed   map[[2]string]string
	checked   int

	before    []byte // the variables, if the last transition led to a decision
	evaluated bool   // since that transition
}

func (w *decisionWatcher) transition(record engine.Record) error {
	machine := path.Base(record.Machine)
	from := [2]string{machine, record.From}
	if w.decisions[from] && w.before != nil && record.Seq > 1 {
		w.checked++
		if after := showVars(record); w.evaluated {
			w.changed[from] = "it evaluated a point"
		} else if !bytes.Equal(after, w.before) {
			w.changed[from] = "its variables went from " + string(w.before) + " to " + string(after)
		}
	}
	w.before = nil
	w.evaluated = false
	if w.decisions[[2]string{machine, record.To}] {
		w.before = showVars(record)
	}
	return nil
}

func showVars(record engine.Record) []byte { return engine.Group("", record.Vars()...).AppendJSON(nil) }

func TestDecisionsChangeNothing(t *testing.T) {
	w := &decisionWatcher{decisions: map[[2]string]bool{}, changed: map[[2]string]string{}}
	declarations, _ := everyDeclaration()
	for _, declaration := range declarations {
		for _, state := range declaration.States {
			w.decisions[[2]string{declaration.Name, state.Name}] = state.Decision
		}
	}
	options := []machines.Option{
		machines.OnTransition(w.transition), machines.MaxEvaluations(300),
		machines.OnEvaluation(func(machines.Evaluation) error { w.evaluated = true; return nil }),
	}
	for _, machine := range machines.All() {
		for _, name := range []string{"S201", "B1", "S224", "hs6", "PVP-step", "SNL1", "petry_in1"} {
			p, err := problem.Lookup(name)
			if err != nil {
				t.Fatal(err)
			}
			if run, err := machines.Start(p, append(options, machines.UseMachine(machine))...); err == nil { // else it does not suit the machine
				if _, err := run.Finish(t.Context()); err != nil {
					t.Errorf("%s on %s: %v", machine.Name(), name, err)
				}
			}
		}
		if long {
			for _, runs := range tours[machine.Name()] {
				runs(t, machines.OnTransition(w.transition))
			}
		}
	}
	for decision, how := range w.changed {
		t.Errorf("%s: the decision %s changed something: %.600s", decision[0], decision[1], how)
	}
	if w.checked < 1000 {
		t.Errorf("only %d decisions were checked", w.checked)
	}
}
