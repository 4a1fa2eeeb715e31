package problem

import (
	"context"
	"math"
	"reflect"
	"sync"
)

// Split is a black box in two parts: a measurement that is costly, and a formula above it that is free.
// Only the measurement is cached, journalled and sent to workers, so a change to the formula costs no evaluation.
type Split struct {
	// Outputs names the raw outputs, one name for each number. A list has a name for each entry, as in "sag[3]".
	Outputs []string
	// Measure fills in the raw outputs at x. Errors and concurrency are as for any [Evaluator].
	Measure Evaluator
	// Formula computes the y of an [Evaluator] from a point and its raw outputs, and changes neither. It may be
	// called from several goroutines at once. If it is nil, there are no Outputs, and Measure fills in y itself.
	Formula func(x, raw, y []float64)
	// History is what earlier runs have measured, or nil. Package journal sets it.
	History History
}

// joined is a split, and the Evaluate function that was made of it.
type joined struct {
	Split
	evaluate Evaluator
}

// Split returns the two parts of the black box. One that was not made by [BlackBox.WithSplit], or whose Evaluate has
// been replaced since, is all measurement and has no formula.
func (b BlackBox) Split() Split {
	// Functions cannot be compared, but their reflect.Values are equal just if they hold the same closure.
	if b.joined != nil && reflect.ValueOf(b.Evaluate) == reflect.ValueOf(b.joined.evaluate) {
		return b.joined.Split
	}
	return Split{Measure: b.Evaluate}
}

// WithSplit returns a copy of the black box whose Evaluate measures and then applies the formula.
// Its constraints must keep their meaning.
func (b BlackBox) WithSplit(split Split) BlackBox {
	form := b.formGetter()
	b.Evaluate = split.Measure
	b.joined = nil
	if split.Formula != nil {
		b.Evaluate = split.join()
	}
	if split.Formula != nil || split.History != nil {
		b.joined = &joined{split, b.Evaluate}
	}
	return b.withForm(form)
}

// WithMeasure returns a copy of the black box that has another measurement under the same formula.
func (b BlackBox) WithMeasure(measure Evaluator) BlackBox {
	split := b.Split()
	split.Measure = measure
	return b.WithSplit(split)
}

// WithoutFormula returns a copy of the black box that is all measurement: its raw outputs are its y.
func (b BlackBox) WithoutFormula() BlackBox {
	if b.Split().Formula == nil {
		return b
	}
	get := b.formGetter()
	return b.WithSplit(Split{Measure: b.Evaluate}).withForm(func() form {
		// The rest of the form is in terms of raw outputs, which are now hidden.
		return form{cheap: get().cheap, evaluateCheap: get().evaluateCheap}
	})
}

// RawOutputs returns how many numbers the measurement fills in.
func (b BlackBox) RawOutputs() int {
	if split := b.Split(); split.Formula != nil {
		return len(split.Outputs)
	}
	return b.Outputs()
}

// HasValue reports whether a point with these raw outputs has a finite objective and constraints.
func (b BlackBox) HasValue(x, raw []float64) bool {
	y := raw
	split := b.Split()
	if split.Formula != nil {
		y = make([]float64, b.Outputs())
	}
	return split.apply(x, raw, y) == nil
}

// apply computes y, which is raw itself if there is no formula, and says why if the point has no value.
func (s *Split) apply(x, raw, y []float64) (err error) {
	if s.Formula != nil {
		defer panicAsError(&err)
		fillNaN(y)
		s.Formula(x, raw, y)
	}
	return checkFinite(y)
}

func (s Split) join() Evaluator {
	buffers := sync.Pool{New: func() any { return new([]float64) }}
	return func(ctx context.Context, x, y []float64) error {
		buffer := buffers.Get().(*[]float64)
		defer buffers.Put(buffer)
		*buffer = append(append((*buffer)[:0], x...), make([]float64, len(s.Outputs))...)
		ownX := (*buffer)[:len(x):len(x)] // since Measure may change it
		raw := (*buffer)[len(x):]
		fillNaN(raw)
		if err := s.Measure(ctx, ownX, raw); err != nil {
			return err
		}
		s.Formula(x, raw, y)
		return nil
	}
}

// fillNaN makes sure that an output that was forgotten fails the point.
func fillNaN(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
