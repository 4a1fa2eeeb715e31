// Package journal keeps every measurement of a problem in a file, so that nothing is paid for twice.
//
// Solve [Journal.Problem] in place of the problem. A run with the settings of the last one is resumed by a replay: the
// machine starts again, each point that is in the file is answered from it and counts as an evaluation, and so the
// result equals that of an unbroken run. With other settings, auto and its parts go on from the best recorded point.
package journal

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/problem"
)

// Journal is an open journal file. Its methods may be called from several goroutines.
type Journal struct {
	path    string
	problem *problem.Problem
	measure problem.Evaluator
	file    *file

	mutex    sync.Mutex
	contents *contents
	pending  []byte           // lines that go before the next entry, so that a run that measures nothing leaves no mark
	asked    *problem.Archive // the points that have been asked for since the file was opened
	retry    bool
	note     func(string)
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
// [problem.Problem.MeasurementIdentity], and leaves that file as it was.
func Open(path string, p *problem.Problem) (*Journal, error) {
	c, err := newContents(p)
	if err != nil {
		return nil, err
	}
	j := &Journal{path: path, contents: c, asked: problem.NewArchive(len(c.names), 0), note: func(string) {}}
	if j.file, err = openFile(path, c); err != nil {
		return nil, err
	}
	split := c.box.Split()
	j.measure = split.Measure
	split.Measure = j.replayOrRecord
	split.History = history{j}
	j.problem = p.WithBlackBox(c.box.WithSplit(split))

	if c.format == 1 {
		j.pending = c.header.line()
	}
	if c.run != nil && !c.run.Problem.Choices.equal(labelsOf(p)) {
		history{j}.beginRun([]byte("{}"), 0) // so that no entry ever stands under another run's labels
	}
	j.counts = Counts{Recorded: c.valid(c.earlier, c.current).Len(), Outdated: c.outdated}
	j.retry = c.neverWorked()
	return j, nil
}

// Problem returns a copy of the problem whose measurements go through the journal. Each is on disk before it is
// used. One that its context cuts off is not recorded, and a write that fails ends the run.
func (j *Journal) Problem() *problem.Problem { return j.problem }

// ID returns a random name that the journal was given when it was created.
func (j *Journal) ID() string { return j.contents.header.ID }

// RetryFailed makes the failures in the file count as unknown points. A machine that goes on from the archive tries
// them again first, and any other when it asks for them.
func (j *Journal) RetryFailed() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.retry = true
}

// OnNote sets the function that is told, in a sentence, when a run goes on from the archive and why.
// It must not use the journal.
func (j *Journal) OnNote(note func(string)) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.note = note
}

// Counts returns the counts so far.
func (j *Journal) Counts() Counts {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.counts
}

// HasValues reports whether any point in the file had a value when it was opened.
func (j *Journal) HasValues() bool { return j.contents.successes > 0 }

// Close releases the file. All that was evaluated is on disk already.
func (j *Journal) Close() error { return j.file.close() }

func (j *Journal) replayOrRecord(ctx context.Context, x, raw []float64) error {
	call := problem.CallOf(ctx)
	if known, failure := j.replay(x, raw, call); known {
		return failure
	}
	if err := j.file.broken(); err != nil {
		return problem.Abort(err) // pay for nothing that cannot be kept
	}
	point := slices.Clone(x) // the function may change x
	failure := call.Measure(ctx, j.contain, x, raw)
	if failure != nil && (ctx.Err() != nil || problem.IsAbort(failure)) {
		return failure
	}
	m := problem.Measurement{X: point, Raw: raw, Failure: failure, Call: *call}
	if err := j.record(m, entryLine(m)); err != nil {
		return problem.Abort(err)
	}
	return failure
}

func (j *Journal) contain(ctx context.Context, x, raw []float64) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return j.measure(ctx, x, raw)
}

// record puts a measurement in memory and in the file in one order, and waits until it is on disk.
func (j *Journal) record(m problem.Measurement, line []byte) error {
	j.mutex.Lock()
	end, err := j.file.write(append(j.pending, line...))
	if err == nil {
		j.pending = nil
		j.contents.current.Add(m)
		j.asked.Add(m)
	}
	j.mutex.Unlock()
	if err != nil {
		return err
	}
	return j.file.sync(end)
}

func (j *Journal) replay(x, raw []float64, call *problem.Call) (known bool, failure error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	m, known := j.contents.find(x, call.Repeat)
	if !known {
		return false, nil
	}
	if _, again := j.asked.Find(x, call.Repeat); !again {
		failed := j.contents.hasFailed(m)
		if failed && j.retry {
			return false, nil
		}
		j.asked.Add(m)
		j.counts.Replayed++
		if failed {
			j.counts.ReplayedFailures++
		}
	}
	copy(raw, m.Raw)
	call.Took = m.Took
	return true, m.Failure
}
