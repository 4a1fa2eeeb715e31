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
func (r *runner) ask(ctx context.Context, e *evaluation, values []float64) (err error) {
	j := e.job
	if j.stream != nil {
		if err := r.exchange(ctx, e, values); !errors.Is(err, errGone) {
			return err
		}
	}
	if j.stream, err = r.start(e); err != nil {
		return err
	}
	defer time.AfterFunc(longSilence, r.noteSilence).Stop()
	return r.exchange(ctx, e, values)
}

func (r *runner) noteSilence() {
	r.silenceNoted.Do(func() {
		r.note(fmt.Sprintf("no answer from the program after %v; unless it is just slow, make it flush its output after each line, and check that it prints %s",
			longSilence, r.expectedLine()))
	})
}

// exchange sends a line and reads the answer. After any failure the process is ended, as it may be out of step.
func (r *runner) exchange(ctx context.Context, e *evaluation, values []float64) error {
	p := e.job.stream
	e.process = p
	line := e.point.line()
	uninterrupted := context.AfterFunc(ctx, p.stop)
	p.send(line)
	answered, fault := r.nextAnswer(e, values)
	inTime := uninterrupted()
	doubled := r.holdsAnswer(p)
	if inTime && answered && fault == "" && p.output.ended && !doubled {
		p.answers++
		if r.report == nil {
			p.printed.reset()
			p.complaints.reset()
		}
		return nil
	}
	e.job.stream = nil
	p.dismiss()
	switch {
	case !inTime:
		return r.timedOut(e)
	case doubled:
		return problem.Abort(r.failed(e, "printed two lines of numbers for one point, so answers cannot be matched to points"))
	case answered && fault == "" && p.succeeded(): // with no line ending, which after a crash would be half an answer
		return nil
	case answered && p.output.ended:
		return r.failed(e, fault)
	case p.answers > 0 && p.unread >= len(line):
		return errGone
	}
	return r.failed(e, p.ending()+" before it answered")
}

// nextAnswer reads up to the next line that is an answer, or else to the end of the output.
func (r *runner) nextAnswer(e *evaluation, values []float64) (answered bool, fault string) {
	p := e.process
	for p.output.next() {
		if p.output.cut {
			continue
		}
		if count, stray := readNumbers(p.output.line, values); stray == nil && r.takesBareNumbers(p) {
			if count != len(values) {
				return true, "answered with " + spelling.Count(count, "number")
			}
			if r.report != nil {
				e.results = r.sources[0].inOrder(values, "a line of numbers")
			}
			return true, ""
		}
		e.results = r.namedAnswer(p, p.output.line)
		if e.results != nil {
			p.answersByName = true
			if fault := r.store(e.results, values); fault != "" {
				return true, "answered, but " + fault
			}
			return true, ""
		}
	}
	return false, ""
}

// takesBareNumbers reports whether a line of numbers is an answer. A process answers in one way all its life.
func (r *runner) takesBareNumbers(p *process) bool {
	return len(r.sources[0].stated) == 0 && !p.answersByName
}

// namedAnswer reads a line that has every output by its stated reader, or that is a JSON object of just the outputs.
// Nothing less will do, since a stream may print any other line as a log.
func (r *runner) namedAnswer(p *process, line []byte) (results []result) {
	out := r.sources[0]
	if len(out.stated) > 0 {
		if results, fault := out.readStated(line); fault == "" {
			return results
		}
		return nil
	}
	if p.answers > 0 && !p.answersByName || !bytes.Contains(line, []byte("{")) {
		return nil
	}
	parsed, _ := parseJSON(bytes.TrimFunc(withoutColours(line), isSeparator)) // what is no JSON is no object
	object, _ := parsed.(map[string]jsonValue)
	for _, o := range out.sought {
		member, has := object[o.Name]
		if !has || len(object) != len(out.sought) {
			return nil
		}
		results = append(results, result{o, reading{quantity: jsonQuantity(member), source: "a JSON object"}})
	}
	return results
}

// holdsAnswer reports whether another answer has arrived already.
func (r *runner) holdsAnswer(p *process) bool {
	for line := range bytes.Lines(p.output.waiting()) {
		count, stray := readNumbers(line, nil)
		if bytes.HasSuffix(line, []byte("\n")) && (count > 0 && stray == nil && r.takesBareNumbers(p) || r.namedAnswer(p, line) != nil) {
			return true
		}
	}
	return false
}
