package nomad

import (
	"errors"
	"math"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
)

const (
	// NOMAD counts a point as feasible when its violation h is below 1e-13, so this is just below that.
	usualHMin = 9e-14
	// roundingOnly is the least tolerance of one constraint. With 0, an answer on the boundary could miss by one bit.
	roundingOnly = 9e-14
)

// Limits are the stopping rules and settings that a file gives. Zero and nil mean that it gives none.
type Limits struct {
	Evaluations, Iterations, Jobs int
	Time                          time.Duration
	Seed                          *int64
	Target, Tolerance             *float64
}

func (e entry) finite() (float64, error) {
	w, err := e.only()
	if err != nil {
		return 0, err
	}
	v, err := number(w)
	if err == nil && (!isSet(v) || math.IsInf(v, 0)) {
		err = w.fault("%s must be a finite number", e.key.text)
	}
	return v, err
}

// count reads a limit, and returns 0 for none.
func (e entry) count() (int, error) {
	w, err := e.only()
	if err != nil {
		return 0, err
	}
	if _, err := typed.Count(w.text); errors.Is(err, typed.ErrPoint) {
		return 0, w.fault("%s %s: %v", e.key.text, w.quoted(), err)
	}
	switch v, err := number(w); {
	case err != nil:
		return 0, err
	case !isSet(v) || v == -1 || v >= math.MaxInt32:
		return 0, nil
	case v < 1 || v != math.Trunc(v):
		return 0, w.fault("%s must be a whole number from 1 up, not %s", e.key.text, w.quoted())
	default:
		return int(v), nil
	}
}

// readBudget keeps the least of the keys that bound the evaluations.
func (r *reader) readBudget(e entry) error {
	if e.key.is("LH_EVAL") && len(e.values) == 1 && e.values[0].is("0") {
		return nil
	}
	count, err := e.count()
	r.limitEvaluations(count)
	return err
}

func (r *reader) limitEvaluations(count int) {
	if count > 0 && (r.limits.Evaluations == 0 || count < r.limits.Evaluations) {
		r.limits.Evaluations = count
	}
}

// settleLimits sets the limits that depend on several keys.
func (r *reader) settleLimits() {
	r.limitEvaluations(int(min(int64(r.blocks)*int64(max(r.blockSize, 1)), math.MaxInt32)))
	if r.blocks == 0 && r.blockSize > 0 {
		r.ignored = append(r.ignored, "BB_MAX_BLOCK_SIZE")
	}
	_, given := r.seen["H_MIN"]
	if !given {
		r.hMin = usualHMin
	}
	if given || len(r.constraints) > 0 {
		r.limits.Tolerance = new(max(r.tolerance(), roundingOnly))
	}
}

func (r *reader) readTime(e entry) error {
	seconds, err := e.count()
	r.limits.Time = time.Duration(seconds) * time.Second
	return err
}

func (r *reader) readSeed(e entry) error {
	if w, err := e.only(); err == nil && (w.is("-1") || w.is("DIFF") || w.is("NONE")) {
		r.notes = append(r.notes, "SEED "+w.text+" is not used: a run is always repeatable, so vary --seed")
		return nil
	}
	v, err := e.finite()
	if err == nil && (v != math.Trunc(v) || math.Abs(v) > 1<<53) {
		return e.values[0].fault("SEED must be a whole number")
	}
	r.limits.Seed = new(int64(v))
	return err
}

func (r *reader) readTarget(e entry) error {
	if pieces := e.pieces(); len(pieces) == 3 && pieces[0].is("(") {
		e.values = pieces[1:2]
	}
	target, err := e.finite()
	r.aimAt(target)
	return err
}

func (r *reader) readStopIfFeasible(e entry) error {
	stop, err := e.boolean()
	if stop {
		r.aimAt(math.MaxFloat64)
	}
	return err
}

func (r *reader) aimAt(target float64) {
	if r.limits.Target == nil || target > *r.limits.Target {
		r.limits.Target = &target
	}
}

func (r *reader) readHMin(e entry) (err error) {
	if r.hMin, err = e.finite(); err == nil && r.hMin < 0 {
		return e.values[0].fault("H_MIN cannot be negative")
	}
	return err
}

func (r *reader) readNorm(e entry) error {
	w, err := e.only()
	r.norm = strings.ToUpper(w.text)
	if err == nil && r.norm != "L1" && r.norm != "L2" && r.norm != "LINF" {
		return w.fault("H_NORM must be L1, L2 or Linf, not %s", w.quoted())
	}
	return err
}

// tolerance returns the largest violation of each constraint at which NOMAD's h is sure to be within H_MIN.
func (r *reader) tolerance() float64 {
	share := r.hMin / float64(max(len(r.constraints), 1))
	switch {
	case r.hasExtremeBarrier:
		return 0
	case r.norm == "LINF":
		return r.hMin
	case r.norm == "L1":
		return share
	}
	return math.Sqrt(share)
}
