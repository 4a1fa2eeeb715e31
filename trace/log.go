package trace

import (
	"fmt"
	"io"
	"iter"
	"maps"
	"math"
	"os"
	"slices"
	"sort"
	"sync"

	"github.com/fsmrun/fsmrun/engine"
)

// Log is a trace that has been checked and indexed. It reads steps from its source when they are asked for.
// Several goroutines may use it at once. Treat what it returns as read-only.
type Log struct {
	source source
	file   *os.File // if Open opened it
	header *header

	mutex sync.RWMutex
	index index
}

// Open reads a trace file. A trace that was cut off opens up to its last whole line; any other damage is an error
// that names the line. Close the log after use.
func Open(path string) (log *Log, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a plain file", path)
	}
	if err == nil {
		log, err = Read(path, file, info.Size())
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	log.file = file
	return log, nil
}

// Read is [Open] for the first size bytes of any source, such as a [bytes.Reader]. The name is for messages.
func Read(name string, from io.ReaderAt, size int64) (*Log, error) {
	l := &Log{source: source{name: name, bytes: from}}
	head := make([]byte, max(0, min(size, int64(len("\ufeff")))))
	if err := l.source.readFull(head, 0); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l.source.charset = detectCharset(head)
	if err := l.source.detectNewline(size); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	lines := lineReader{source: &l.source, at: place{int64(len(l.source.charset.mark)), 1}, end: size}
	text, first, err := lines.next()
	if err != nil {
		return nil, err
	}
	if len(text) == 0 {
		return nil, fmt.Errorf("%s: the trace is empty", name)
	}
	if l.header, err = readHeader(text); err != nil {
		return nil, l.source.fault(first.place, err)
	}
	root := l.startOf(l.header.machines[0].Name)
	l.index = newIndex(Step{
		Machine: root.Machine, Transition: engine.Transition{To: root.State}, F: math.NaN(), Violation: math.NaN(),
		Stack: []Frame{root}, Previous: root, log: l, before: lines.at, after: lines.at,
	})
	if err := l.Grow(size); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Log) startOf(path string) Frame {
	frame := Frame{Machine: path, log: l}
	if machine := l.Machine(path); machine != nil {
		frame.State = machine.Initial
	}
	return frame
}

// Grow takes in what has been appended to the source, which now has that size.
func (l *Log) Grow(size int64) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.index.grow(size)
}

// Close closes the file that [Open] opened. For a log from [Read] it does nothing.
func (l *Log) Close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}

// Header returns the run line without its kind and its machines: format, machine, problem, parameters, seed, limits.
func (l *Log) Header() engine.Vars { return l.header.vars }

// Machines returns the declarations of the run line, the outermost first.
func (l *Log) Machines() []*engine.Declaration { return l.header.machines }

// Machine returns the declaration of a name such as nm or a path such as penbar/nm, or nil if the trace has none.
func (l *Log) Machine(path string) *engine.Declaration { return l.header.byName[lastName(path)] }

// Len returns the number of transitions.
func (l *Log) Len() int {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	return l.index.last.Seq
}

// Result returns the result line without its kind, and whether there is one: a run that goes on or was killed has none.
func (l *Log) Result() (result engine.Vars, ended bool) {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	return l.index.result, l.index.ended
}

// Uses returns how often the machine of that name took each of its edges.
func (l *Log) Uses(machine string) map[engine.Transition]int {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	return maps.Clone(l.index.usage[machine].edges)
}

// Variables returns the sorted names that the machine of that name has shown. They are gathered from a sample of its
// transitions that includes the first use of each edge.
func (l *Log) Variables(machine string) []string {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	return slices.Sorted(maps.Keys(l.index.usage[machine].variables))
}

// At returns a step from 0 to [Log.Len].
func (l *Log) At(seq int) (Step, error) {
	for step, err := range l.Steps(seq) {
		return step, err
	}
	return Step{}, fmt.Errorf("there is no step %d: the trace has 0 to %d", seq, l.Len())
}

// Steps gives the steps from one to the last in order, faster than [Log.At] would.
func (l *Log) Steps(from int) iter.Seq2[Step, error] {
	return func(yield func(Step, error) bool) {
		mark, last := l.markBefore(from)
		if from < 0 || from > last.Seq || mark.Seq == from && !yield(mark, nil) || mark.Seq == last.Seq {
			return
		}
		for w := l.walkFrom(mark, last.after.offset); w.step.Seq < last.Seq; {
			kind, err := w.advance()
			if kind == "" && err == nil {
				err = fmt.Errorf("%s has changed since it was opened", l.source.name)
			}
			if err != nil {
				yield(Step{}, err)
				return
			}
			if kind == kindTransition && w.step.Seq >= from && !yield(w.step.clone(), nil) {
				return
			}
		}
	}
}

// markBefore returns the nearest step at or before seq that is in memory, and the last step.
func (l *Log) markBefore(seq int) (mark, last Step) {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	marks := l.index.marks
	last = l.index.last
	if seq >= last.Seq {
		return last.clone(), last
	}
	after := sort.Search(len(marks), func(i int) bool { return marks[i].Seq > seq })
	return marks[max(after-1, 0)].clone(), last
}

// Evaluations gives the evaluations that were made after a step, in order. After step 0 that is all of them.
func (l *Log) Evaluations(after Step) iter.Seq2[Evaluation, error] {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	return l.evaluations(after.after, l.index.walker.lines.at.offset, after.logged, after.Seq+1)
}
