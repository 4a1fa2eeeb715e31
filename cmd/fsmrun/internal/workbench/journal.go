package workbench

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
)

// A journal holds evaluations but no transitions. It is shown as a run of this machine, one step for each.
var journalChart = &engine.Declaration{
	Name: "journal", Doc: "The evaluations of a journal, in the order in which they finished", Initial: "evaluate",
	States:      []engine.StateInfo{{Name: "evaluate", Doc: "Show the next evaluation"}, {Name: "end", Doc: "There are no more", Final: true}},
	Transitions: []engine.Transition{{From: "evaluate", Event: "next", To: "evaluate"}, {From: "evaluate", Event: "none_left", To: "end"}},
}

// journalRun copies a journal's evaluations into a history, scored by the formula of the journal's last run.
type journalRun struct {
	name    string
	history *stepping.History

	mutex   sync.Mutex
	reader  *journal.Reader
	problem *problem.Problem
	gate    *problem.Gate
	copied  int
	failed  int
	took    time.Duration
}

// ShowJournal keeps the evaluations of a journal, in at most room bytes, and follows the file as runs add to it.
func (s *Server) ShowJournal(path string, room int64) error {
	j, err := readJournal(path, filepath.Base(path), room)
	if err != nil {
		return err
	}
	r := j.run()
	r.clock = func() clock {
		j.mutex.Lock()
		defer j.mutex.Unlock()
		return clock{Follows: true, Used: j.took.Seconds(), Quiet: quietFor(path)}
	}
	return s.follow(r, func() (bool, error) {
		err := j.catchUp()
		if errors.Is(err, errRestated) {
			err = errors.Join(fmt.Errorf("%s %w, so it was opened again as a new run in the list", j.name, err), s.ShowJournal(path, room))
		}
		return false, err
	})
}

var errRestated = errors.New("has a new run with another objective, or other constraints or choices")

func readJournal(path, name string, room int64) (*journalRun, error) {
	reader, err := journal.Read(path)
	if err != nil {
		return nil, err
	}
	j := &journalRun{name: name, reader: reader, history: stepping.NewHistory(room)}
	j.problem, _ = reader.Problem()
	if j.gate, err = j.newGate(); err != nil {
		return nil, err
	}
	header, err := j.header()
	if err == nil {
		err = j.history.Begin([]*engine.Declaration{journalChart}, header)
	}
	if err == nil {
		err = j.copyNew()
	}
	if err != nil {
		return nil, errors.Join(err, j.history.Close())
	}
	return j, nil
}

func (j *journalRun) newGate() (*problem.Gate, error) {
	return problem.NewGate(j.problem, j.reader.Rules())
}

func (j *journalRun) run() *run {
	r := newRun(j.history.Log(), j.history)
	r.name = j.name
	r.interim = j.explain
	return r
}

// header describes the journal's problem as a run of it would, with the seconds as one more output.
func (j *journalRun) header() (engine.Vars, error) {
	var usual headerRecorder
	if _, err := machines.Start(j.problem, machines.Record(&usual)); err != nil {
		return nil, err
	}
	stated := slices.DeleteFunc(usual.header.Get("problem").Items, func(v engine.Var) bool { return v.Name == "outputs" })
	stated = append(stated, engine.Texts("outputs", append(slices.Clone(j.gate.Outputs()), "seconds")))
	return engine.Vars{
		engine.Text("machine", journalChart.Name), engine.Group("problem", stated...),
		engine.Group("limits", engine.Number("feasibility_tol", j.gate.Rules().Tolerance)),
	}, nil
}

// headerRecorder keeps the header of a run that is started but never stepped.
type headerRecorder struct {
	machines.Recorder
	header engine.Vars
}

func (h *headerRecorder) Begin(_ []*engine.Declaration, header engine.Vars) error {
	h.header = header.Clone()
	return nil
}

func (j *journalRun) catchUp() error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if err := j.reader.Update(); err != nil {
		return err
	}
	if p, _ := j.reader.Problem(); p.Identity() != j.problem.Identity() || p.Maximize != j.problem.Maximize || !reflect.DeepEqual(p.Domains, j.problem.Domains) {
		return errRestated
	}
	return j.copyNew()
}

func (j *journalRun) copyNew() error {
	for m := range j.reader.Archive().Since(j.copied) {
		j.copied++
		j.took += m.Took
		step := engine.Record{Seq: j.copied, Machine: journalChart.Name, Transition: journalChart.Transitions[0]}
		if err := errors.Join(j.copyOne(m), j.history.Transition(step, j.copied)); err != nil {
			return err
		}
	}
	return j.history.Flush()
}

func (j *journalRun) copyOne(m problem.Measurement) error {
	p := problem.Point{X: m.X}
	failure := m.Failure
	if failure == nil {
		failure = j.gate.Score(&p, m.Raw)
	}
	outputs := slices.Repeat([]float64{math.NaN()}, len(j.gate.Outputs())+1)
	if m.Failure == nil {
		copy(outputs, m.Raw[:len(j.gate.Outputs())])
	}
	if m.Took > 0 {
		outputs[len(outputs)-1] = m.Took.Seconds()
	}
	j.history.Outputs(outputs)
	if failure != nil {
		j.failed++
		return j.history.Evaluation(m.X, math.NaN(), math.Inf(1), failure)
	}
	if objectives := j.gate.UserValues(p.Objectives); len(objectives) > 1 {
		return j.history.EvaluationOfSeveral(m.X, objectives, p.Violation)
	}
	return j.history.Evaluation(m.X, j.gate.UserValue(p.F), p.Violation, nil)
}

// explain returns the journal's best point in the form of a result.
func (j *journalRun) explain() (result engine.Var) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	gate, err := j.newGate()
	if err != nil {
		return result
	}
	gate.Reuse(j.reader.Archive(), 0)
	best := gate.Best()
	if best.Failed() {
		return result
	}
	message := "the best point in " + j.name
	if gate.Stochastic() {
		message = "the luckiest single value in " + j.name + ", which is not the run's answer"
	}
	text, err := json.Marshal(machines.Result{
		Machine: journalChart.Name, Message: message, Domains: gate.Space().Domains,
		X: best.X, Names: gate.Space().Names, F: gate.UserValue(best.F), Violation: best.Violation,
		Feasible: best.Violation <= gate.Rules().Tolerance, Evaluations: j.copied, Failures: j.failed, Explanation: gate.Explain(best),
	})
	if err != nil || result.UnmarshalJSON(text) != nil {
		return engine.Var{}
	}
	return result
}
