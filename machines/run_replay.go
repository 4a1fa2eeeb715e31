package machines

import (
	"context"
	"errors"
	"sync"

	"github.com/fsmrun/fsmrun/problem"
)

// replayHolds rehearses the run on the recorded answers alone, with nobody watching. The replay holds if the machine
// asks for all of them before it needs a new one. Knowing this beforehand, the run pays nothing on a path that it
// would have to leave, and its observers see one path only.
func (r *Run) replayHolds(ctx context.Context, past problem.Past) bool {
	recorded := &recording{answers: past.Replay, asked: problem.NewArchive(len(r.gate.Space().Start), 0)}
	split := r.stated.BlackBox.Split()
	split.Measure = recorded.measure
	split.History = noHistory{}
	unwatched := *r.config
	unwatched.recorders = nil
	unwatched.observers = nil
	unwatched.onEvaluate = nil
	rehearsal := &Run{config: &unwatched, plan: r.plan}
	if rehearsal.openGate(r.stated.WithBlackBox(r.stated.BlackBox.WithSplit(split))) != nil {
		return false
	}
	rehearsal.gate.Bind(ctx)
	rehearsal.reuse(past)
	err := rehearsal.chooseStart(past.Retry)
	if rehearsal.engine == nil && err == nil {
		err = rehearsal.startMachine()
	}
	for err == nil && rehearsal.gate.Refusal() == nil && !recorded.missed && !rehearsal.engine.Done() && recorded.asked.Len() < past.Replay.Len() {
		err = rehearsal.engine.Step(ctx)
	}
	if err == nil && rehearsal.engine.Done() {
		rehearsal.gate.CheckLastFailures()
	}
	if rehearsal.task.Stochastic && !recorded.missed && rehearsal.Done() {
		rehearsal.sampleAnswer()
	}
	endedByLimit := !recorded.missed && gateStatus(rehearsal.gate.Closed()) != ""
	return endedByLimit || recorded.asked.Len() == past.Replay.Len()
}

// noHistory keeps a rehearsal from changing the journal. It is not nil, as the gate must behave as it does with one.
type noHistory struct{ problem.History }

func (noHistory) Withdraw([]problem.Measurement) error { return nil }

// recording answers a rehearsal.
type recording struct {
	mutex          sync.Mutex
	answers, asked *problem.Archive
	missed         bool
}

// measure fails a point that it lacks, and does not end the run, since the rest of the batch may be there.
func (r *recording) measure(ctx context.Context, x, raw []float64) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	m, found := r.answers.Find(x, problem.CallOf(ctx).Repeat)
	if !found {
		r.missed = true
		return errors.New("the point is not recorded")
	}
	r.asked.Add(m)
	copy(raw, m.Raw)
	return m.Failure
}
