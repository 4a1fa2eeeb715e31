package machines

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Method is a machine as a method for gonum's [optimize.Minimize]. The zero value runs the default machine.
//
// It reports a major iteration to gonum each time the best point improves. Only then does gonum look at its Runtime
// setting, so give [MaxTime] for a hard limit. To leave the decision to stop to the machine alone, set gonum's
// Converger to [optimize.NeverTerminate]. gonum's Concurrent setting is the number of jobs.
// A machine that has converged gives [optimize.MethodConverge], and one that has stalled [optimize.StepConvergence].
type Method struct {
	Options      []Option
	Lower, Upper []float64 // nil for no bounds

	status optimize.Status
	err    error
}

// Uses says that only function values are needed.
func (m *Method) Uses(optimize.Available) (optimize.Available, error) {
	return optimize.Available{}, nil
}

// Init readies the method for a run, and takes all the tasks on offer.
func (m *Method) Init(_, tasks int) int {
	m.status = optimize.NotTerminated
	m.err = nil
	return min(tasks, maxJobs)
}

// Status says why the machine stopped.
func (m *Method) Status() (optimize.Status, error) { return m.status, m.err }

// Run is called by gonum.
func (m *Method) Run(operations chan<- optimize.Task, results <-chan optimize.Task, tasks []optimize.Task) {
	start := slices.Clone(tasks[0].X)
	link := gonumLink{operations: operations, results: results, tasks: tasks, best: optimize.Location{X: start, F: math.Inf(1)}}
	defer link.shutDown()
	dialogue, err := AskTell(&problem.Problem{Start: start, Lower: m.Lower, Upper: m.Upper}, append(slices.Clone(m.Options), Jobs(len(tasks)))...)
	if err != nil {
		m.status = optimize.Failure
		m.err = err
		return
	}
	defer dialogue.Close()
	for xs := dialogue.AskAll(); len(xs) > 0 && !link.stopped && err == nil; xs = dialogue.AskAll() {
		for _, f := range link.evaluate(xs) {
			err = errors.Join(err, dialogue.Tell(f))
		}
	}
	result, trouble := dialogue.Result()
	m.status, m.err = gonumStatus(result, errors.Join(err, trouble))
}

func gonumStatus(result Result, err error) (optimize.Status, error) {
	status, known := map[states.Status]optimize.Status{
		states.Converged:      optimize.MethodConverge,
		states.Stalled:        optimize.StepConvergence,
		states.Target:         optimize.FunctionThreshold,
		states.MaxIterations:  optimize.IterationLimit,
		states.MaxEvaluations: optimize.FunctionEvaluationLimit,
		states.MaxTime:        optimize.RuntimeLimit,
		states.Unbounded:      optimize.FunctionNegativeInfinity,
	}[result.Status]
	switch {
	case err != nil:
		return optimize.Failure, err
	case !known:
		return optimize.Failure, errors.New(result.Message)
	}
	return status, nil
}

// gonumLink keeps gonum's protocol of two channels.
type gonumLink struct {
	operations chan<- optimize.Task
	results    <-chan optimize.Task
	tasks      []optimize.Task
	best       optimize.Location
	unreported bool // the best point has not been a major iteration yet
	stopped    bool // gonum has ended the run
}

// evaluate returns the value of each point, or nothing if gonum ends the run meanwhile.
func (l *gonumLink) evaluate(xs [][]float64) []float64 {
	for i, x := range xs {
		copy(l.tasks[i].X, x)
		l.operations <- optimize.Task{ID: i, Op: optimize.FuncEvaluation, Location: l.tasks[i].Location}
	}
	for range xs {
		l.receive()
		if l.stopped {
			return nil
		}
	}
	values := make([]float64, len(xs))
	for i := range xs {
		values[i] = l.tasks[i].F
	}
	if l.unreported {
		l.report()
		l.receive()
	}
	return values
}

func (l *gonumLink) receive() { l.take(<-l.results) }

func (l *gonumLink) take(task optimize.Task) {
	l.stopped = l.stopped || task.Op == optimize.PostIteration
	if task.Op == optimize.FuncEvaluation && task.F < l.best.F && !math.IsInf(task.F, -1) {
		l.best = optimize.Location{X: slices.Clone(task.X), F: task.F}
		l.unreported = true
	}
}

func (l *gonumLink) report() {
	l.unreported = false
	l.operations <- optimize.Task{Op: optimize.MajorIteration, Location: new(l.best)}
}

// shutDown reads gonum's last results, which may hold a better point, before it closes the operations.
func (l *gonumLink) shutDown() {
	if !l.stopped {
		l.operations <- optimize.Task{Op: optimize.MethodDone, Location: new(l.best)}
	}
	for task := range l.results {
		l.take(task)
	}
	if l.unreported {
		l.report() // gonum takes major iterations even after it has stopped
	}
	close(l.operations)
}
