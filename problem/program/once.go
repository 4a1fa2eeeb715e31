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
func (r *runner) runOnce(ctx context.Context, j *job, x, outputs []float64) error {
	command, err := r.commandFor(j, x)
	if err != nil {
		return problem.Abort(fmt.Errorf("cannot write the program's input file: %w", err))
	}
	p, err := r.start(j, command)
	if err != nil {
		return err
	}
	uninterrupted := context.AfterFunc(ctx, p.stop)
	if r.spec.Input == inputStdin {
		p.sendLast(pointLine(x))
	}
	fault := r.spec.readAnswer(p.output, outputs, func() { p.answered.Store(true) })
	p.finish()
	if !uninterrupted() {
		return r.timedOut(p, x)
	}
	if !p.succeeded() {
		return r.failed(p, x, p.ending())
	}
	if r.spec.NOMAD != nil && r.spec.NOMAD.AnswerFile {
		fault = r.readAnswerFile(p, r.inputFile(j)+answerSuffix, outputs)
	}
	if fault != "" {
		return r.failed(p, x, p.ending()+", but "+fault)
	}
	return nil
}

func (r *runner) commandFor(j *job, x []float64) ([]string, error) {
	switch r.spec.Input {
	case inputArgs:
		return r.withPoint(x), nil
	case inputFile:
		path := r.inputFile(j)
		if err := os.Remove(path + answerSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		return append(slices.Clone(r.spec.Command), path), os.WriteFile(path, pointLine(x), 0o600)
	}
	return r.spec.Command, nil
}

// inputFile is named after the run too, because programs often make scratch files of the same name elsewhere.
func (r *runner) inputFile(j *job) string {
	return filepath.Join(r.folder, fmt.Sprintf("point-%d-%d.txt", os.Getpid(), j.number))
}

// readAnswerFile also makes the file's text the output that a failure shows.
func (r *runner) readAnswerFile(p *process, path string, outputs []float64) (fault string) {
	file, err := os.Open(path)
	if err != nil {
		return "wrote no file INPUT" + answerSuffix
	}
	defer closeQuietly(file)
	p.printed.reset()
	return r.spec.readAnswer(newLines(io.TeeReader(file, &p.printed)), outputs, func() {})
}
