package journal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// Reader reads a journal of any problem. It neither locks nor changes the file, so a run may still be writing it.
type Reader struct {
	path    string
	decoder decoder
	sound   extent
	archive *problem.Archive
	run     *runLine
	labels  labels // the last run's, and then any that only earlier ones have
}

// Read reads what the journal holds so far.
func Read(path string) (*Reader, error) {
	r := &Reader{path: path}
	r.decoder.sink = r
	if err := r.Update(); err != nil {
		return nil, err
	}
	if r.archive == nil {
		return nil, fmt.Errorf("%s: the journal is empty", path)
	}
	return r, nil
}

// Update takes in the whole lines that have been added to the file since it was last read.
func (r *Reader) Update() (err error) {
	r.sound, err = readOnly(r.path, r.sound, &r.decoder)
	return err
}

func readOnly(path string, sound extent, into *decoder) (extent, error) {
	file, err := os.Open(path)
	if err != nil {
		return sound, fmt.Errorf("%s: cannot open the journal: %w", path, withoutPath(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return sound, fmt.Errorf("%s: a journal must be an ordinary file", path)
	}
	if sound, err = read(io.NewSectionReader(file, sound.size, max(0, info.Size()-sound.size)), sound, into); err != nil {
		return sound, fmt.Errorf("%s:%w", path, err)
	}
	return sound, nil
}

// Archive returns the measurements of all runs. [Reader.Update] adds to it.
func (r *Reader) Archive() *problem.Archive { return r.archive }

// Problem returns the problem as the last run stated it. It cannot measure, but its gate scores the archive.
//
// isComplete is false if the journal does not tell how to do that. Format 1 has no names, and does not say which
// constraints are equalities; and the formula of a problem that was written in Go is not recorded.
func (r *Reader) Problem() (p *problem.Problem, isComplete bool) {
	h := r.decoder.first
	d := description{Inequalities: h.Outputs - 1}
	if r.run != nil {
		d = r.run.Problem
	}
	if p, err := problem.ParseSelfContained(r.path, []byte(d.File)); err == nil && len(p.Names) == h.Variables {
		if len(d.Outputs) == 0 {
			p.BlackBox = new(p.BlackBox.WithoutFormula())
		}
		if p.BlackBox.RawOutputs() == h.Outputs {
			return p, true
		}
	}
	box := problem.BlackBox{Inequalities: d.Inequalities, Equalities: d.Equalities, Residuals: h.Outputs - 1 - d.Inequalities - d.Equalities}
	split := problem.Split{Measure: cannotMeasure}
	if len(d.Outputs) > 0 {
		box = problem.BlackBox{}
		split.Outputs = d.Outputs
		split.Formula = func(_, _, y []float64) { y[0] = math.NaN() }
	}
	p = &problem.Problem{Name: h.Problem, Names: d.Variables, Start: make([]float64, h.Variables), BlackBox: new(box.WithSplit(split))}
	return p, len(d.Outputs) == 0 && (r.run != nil || h.Outputs == 1)
}

// Rules returns the feasibility tolerance of the last run, or else the default one.
func (r *Reader) Rules() problem.Rules {
	settings := struct {
		Tolerance float64 `json:"feasibility_tol"`
		IsScaled  bool    `json:"scaled_tol"`
	}{Tolerance: 1e-6, IsScaled: true}
	if r.run != nil {
		_ = json.Unmarshal(r.run.Settings, &settings) // what cannot be read keeps its default
	}
	return problem.Rules{Tolerance: settings.Tolerance, ScaleTolerance: settings.IsScaled}
}

func cannotMeasure(context.Context, []float64, []float64) error {
	return problem.Abort(errors.New("a problem that was read from a journal cannot be evaluated"))
}

func (r *Reader) takeHeader(h header) error {
	r.archive = problem.NewArchive(h.Variables, h.Outputs)
	return nil
}

// takeRun puts the choices of the entries so far in the order of the new run.
func (r *Reader) takeRun(run *runLine) {
	isReordered := r.run != nil && !r.run.Problem.Choices.equal(run.Problem.Choices)
	if r.run == nil && run.Problem.Choices != nil || isReordered {
		before := r.labels
		r.labels = run.Problem.Choices.clone()
		archive := problem.NewArchive(r.archive.Shape())
		for m := range r.archive.Since(0) {
			m.X = slices.Clone(m.X)
			r.labels.adopt(m.X, before)
			archive.Add(m)
		}
		r.archive = archive
	}
	r.run = run
}

// Choices returns the labels of each variable that has any, and nil if the journal has none. After those of the last
// run come any that it had dropped.
func (r *Reader) Choices() [][]string { return r.labels.clone() }

func (r *Reader) takeEntry(m problem.Measurement) {
	if !isWithdrawn(m) {
		r.archive.Add(m)
	}
}
