package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

const answerSuffix = ".output"

// runOnce evaluates a point with a process of its own.
func (r *runner) runOnce(ctx context.Context, e *evaluation, values []float64) (err error) {
	if r.furnishing != nil {
		if err := r.furnish(e); err != nil {
			return err
		}
	}
	if e.command, err = r.commandFor(e); err != nil {
		return problem.Abort(fmt.Errorf("cannot write the program's input file: %w", err))
	}
	p, err := r.start(e)
	if err != nil {
		return err
	}
	e.process = p
	uninterrupted := context.AfterFunc(ctx, p.stop)
	if r.spec.Input == inputStdin {
		p.sendLast(e.point.line())
	}
	fault := r.readOutput(e, values)
	p.finish()
	if !uninterrupted() {
		return r.timedOut(e)
	}
	if !p.succeeded() {
		return r.failed(e, p.ending())
	}
	if r.spec.NOMAD != nil && r.spec.NOMAD.AnswerFile {
		fault = r.readAnswerFile(p, r.inputFile(e.job)+answerSuffix, values)
	}
	if fault == "" && r.spec.NOMAD == nil {
		fault = r.readRest(e, values)
	}
	if fault != "" {
		return r.failed(e, p.ending()+", but "+fault)
	}
	if r.spec.NOMAD != nil {
		e.results = r.sources[0].inOrder(values, "the first line that fits")
	}
	return nil
}

// readOutput reads standard output as it comes.
func (r *runner) readOutput(e *evaluation, values []float64) (fault string) {
	p := e.process
	seen := func() { p.answered.Store(true) }
	if r.spec.NOMAD != nil {
		return r.spec.NOMAD.readAnswer(p.output, values, seen)
	}
	e.results, fault = r.sources[0].seek(p.output, seen)
	return fault
}

// readRest reads what had to wait until the program had ended.
func (r *runner) readRest(e *evaluation, values []float64) (fault string) {
	if len(e.process.captured.data) > largestResult {
		return fmt.Sprintf("printed more than the limit of %d MiB for output that is searched", largestResult>>20)
	}
	results, fault := r.sources[0].readStated(e.process.captured.data)
	e.results = append(e.results, results...)
	for _, file := range r.sources[1:] {
		if fault == "" {
			results, fault = file.readFile(e.folder)
			e.results = append(e.results, results...)
		}
	}
	if fault != "" {
		return fault
	}
	return r.store(e.results, values)
}

func (r *runner) commandFor(e *evaluation) ([]string, error) {
	switch r.spec.Input {
	case inputArgs:
		return r.withPoint(e.point), nil
	case inputFile:
		path := r.inputFile(e.job)
		if err := os.Remove(path + answerSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		return append(slices.Clone(r.spec.Command), path), os.WriteFile(path, e.point.line(), 0o600)
	}
	return r.spec.Command, nil
}

// inputFile is named after the run too, because programs often make scratch files of the same name elsewhere.
func (r *runner) inputFile(j *job) string {
	return filepath.Join(r.folder, fmt.Sprintf("point-%d-%d.txt", os.Getpid(), j.number))
}

// readAnswerFile also makes the file's text the output that a failure shows.
func (r *runner) readAnswerFile(p *process, path string, values []float64) (fault string) {
	file, err := os.Open(path)
	if err != nil {
		return "wrote no file INPUT" + answerSuffix
	}
	defer closeQuietly(file)
	p.printed.reset()
	return r.spec.NOMAD.readAnswer(newLines(io.TeeReader(file, &p.printed)), values, func() {})
}
