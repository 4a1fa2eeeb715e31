// Package journal keeps every evaluation of a problem in a file, so that a run that was stopped can be resumed.
//
// Resuming is a replay: solve [Journal.Problem] again, and each point that is in the file is answered from it.
// Replayed points count as evaluations of the run, so its result equals that of an unbroken one.
package journal

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/problem"
)

// Journal is an open journal file. Its methods may be called from several goroutines.
type Journal struct {
	problem  *problem.Problem
	evaluate problem.Evaluator
	file     *file

	mutex    sync.Mutex
	contents *contents
	retry    bool
	counts   Counts
}

// Counts says what a journal held when it was opened, and how much of that has been used.
type Counts struct {
	Recorded         int // points in the file
	Outdated         int // values that came from a program whose file has changed since
	Replayed         int // recorded points that have been asked for
	ReplayedFailures int // those of them that had failed
}

// Open creates the journal of a problem, or reads the one that is there, and locks it until [Journal.Close].
//
// It drops a torn last line. It refuses a file that is damaged elsewhere, in use, or for a problem of another
// [problem.Problem.Identity], and leaves that file as it was.
func Open(path string, p *problem.Problem) (*Journal, error) {
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	box, err := p.AsBlackBox()
	if err != nil {
		return nil, err
	}
	j := &Journal{evaluate: box.Evaluate}
	box.Evaluate = j.replayOrRecord
	j.problem = p.WithBlackBox(box)

	_, revision := p.Program.Revision()
	j.contents = newContents(newHeader(p.Name, p.Identity(), len(space.Start), box.Outputs()), revision)
	if j.file, err = openFile(path, j.contents); err != nil {
		return nil, err
	}
	j.counts = Counts{Recorded: len(j.contents.points), Outdated: j.contents.outdated}
	j.retry = j.contents.neverWorked()
	return j, nil
}

// Problem returns a copy of the problem whose evaluations go through the journal. Each is on disk before it is
// used. One that its context cuts off is not recorded, and a write that fails ends the run.
func (j *Journal) Problem() *problem.Problem { return j.problem }

// ID returns a random name that the journal was given when it was created.
func (j *Journal) ID() string { return j.contents.header.ID }

// RetryFailed makes the failures in the file count as unknown points, which are evaluated again when asked for.
func (j *Journal) RetryFailed() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.retry = true
}

// Counts returns the counts so far.
func (j *Journal) Counts() Counts {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.counts
}

// Close releases the file. All that was evaluated is on disk already.
func (j *Journal) Close() error { return j.file.close() }

func (j *Journal) replayOrRecord(ctx context.Context, x, y []float64) error {
	key := keyOf(x)
	if known, failure := j.replay(key, y); known {
		return failure
	}
	if err := j.file.broken(); err != nil {
		return problem.Abort(err) // pay for nothing that cannot be kept
	}
	line := beginEntry(x) // the function may change x
	failure := j.contain(ctx, x, y)
	if failure != nil && (ctx.Err() != nil || problem.IsAbort(failure)) {
		return failure
	}
	if err := j.file.append(endEntry(line, y, failure)); err != nil {
		return problem.Abort(err)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.contents.remember(key, y, failure, true)
	return failure
}

func (j *Journal) contain(ctx context.Context, x, y []float64) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return j.evaluate(ctx, x, y)
}

func (j *Journal) replay(key string, y []float64) (known bool, failure error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	o, known := j.contents.points[key]
	if !known {
		return false, nil
	}
	failure = j.contents.recall(o, y)
	if o.used {
		return true, failure
	}
	failed := hasFailed(y, failure)
	if failed && j.retry {
		fillUnknown(y)
		return false, nil
	}
	o.used = true
	j.contents.points[key] = o
	j.counts.Replayed++
	if failed {
		j.counts.ReplayedFailures++
	}
	return true, failure
}

func hasFailed(y []float64, failure error) bool {
	return failure != nil || slices.ContainsFunc(y, func(v float64) bool { return !isFinite(v) })
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func fillUnknown(y []float64) {
	for i := range y {
		y[i] = math.NaN()
	}
}

func keyOf(x []float64) string {
	key := make([]byte, 0, 64)
	for _, v := range x {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	return string(key)
}
