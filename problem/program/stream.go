package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// longSilence is how long a new stream may take over its first answer before the user is told to flush.
const longSilence = 10 * time.Second

var errGone = errors.New("the process had ended before it read the point")

// ask evaluates a point with the job's long-lived process, which it starts if there is none.
func (r *runner) ask(ctx context.Context, j *job, x, outputs []float64) (err error) {
	if j.stream != nil {
		if err := r.exchange(ctx, j, x, outputs); !errors.Is(err, errGone) {
			return err
		}
	}
	if j.stream, err = r.start(j, r.spec.Command); err != nil {
		return err
	}
	defer time.AfterFunc(longSilence, r.noteSilence).Stop()
	return r.exchange(ctx, j, x, outputs)
}

func (r *runner) noteSilence() {
	r.silenceNoted.Do(func() {
		r.note(fmt.Sprintf("no answer from the program after %v; unless it is just slow, make it flush its output after each line", longSilence))
	})
}

// exchange sends a line and reads the answer. After any failure the process is ended, as it may be out of step.
func (r *runner) exchange(ctx context.Context, j *job, x, outputs []float64) error {
	p := j.stream
	line := pointLine(x)
	uninterrupted := context.AfterFunc(ctx, p.stop)
	p.send(line)
	count := nextNumbers(p.output, outputs)
	inTime := uninterrupted()
	doubled := holdsNumbers(p.output.waiting())
	if inTime && count == len(outputs) && p.output.ended && !doubled {
		p.answers++
		p.printed.reset()
		p.complaints.reset()
		return nil
	}
	j.stream = nil
	p.dismiss()
	switch {
	case !inTime:
		return r.timedOut(p, x)
	case doubled:
		return problem.Abort(r.failed(p, x, "printed two lines of numbers for one point, so answers cannot be matched to points"))
	case count == len(outputs) && p.succeeded(): // with no line ending, which after a crash would be half an answer
		return nil
	case count > 0 && p.output.ended:
		return r.failed(p, x, "answered with "+spelling.Count(count, "number"))
	case p.answers > 0 && p.unread >= len(line):
		return errGone
	}
	return r.failed(p, x, p.ending()+" before it answered")
}

// nextNumbers reads up to the next line that holds only numbers and returns their count, or 0 at the end of the output.
func nextNumbers(output *lines, outputs []float64) int {
	for output.next() {
		if count, stray := readNumbers(output.line, outputs); stray == nil && !output.cut {
			return count
		}
	}
	return 0
}

func holdsNumbers(text []byte) bool {
	for line := range bytes.Lines(text) {
		if count, stray := readNumbers(line, nil); count > 0 && stray == nil && bytes.HasSuffix(line, []byte("\n")) {
			return true
		}
	}
	return false
}
