package nomad

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The kinds of variable, as numbers so that they are set like any vector.
const (
	continuous = iota
	integer
	binary
)

// variables is what the file says of them, with NOMAD's numbering from 0.
type variables struct {
	starts                                    [][]float64
	lower, upper, step, kinds, fixed, atStart []float64
}

func (r *reader) readVector(vector []float64, e entry) error {
	if !namesFile(e) {
		return r.assign(vector, e.key, e.pieces(), number)
	}
	points, err := r.readPoints(e)
	if err == nil && len(points) > 1 {
		return e.values[0].fault("%s holds more than one vector", e.values[0].text)
	}
	if err == nil {
		copy(vector, points[0])
	}
	return err
}

func kind(w word) (float64, error) {
	switch strings.ToUpper(w.text) {
	case "R", "REAL":
		return continuous, nil
	case "I", "INT", "INTEGER":
		return integer, nil
	case "B", "BIN", "BINARY":
		return binary, nil
	case "C", "CAT", "CATEGORICAL":
		return 0, w.fault("BB_INPUT_TYPE %s: categorical variables are not supported", w.text)
	}
	return 0, w.fault("BB_INPUT_TYPE must be R, I or B, not %s", w.quoted())
}

func (r *reader) readFixed(e entry) error {
	if len(e.values) == 1 && (e.values[0].is("*") || strings.Trim(e.values[0].text, "0123456789-") == "") {
		return r.assign(r.atStart, e.key, []word{e.values[0], {text: "1"}}, number)
	}
	return r.readVector(r.fixed, e)
}

// readStart adds a whole vector as one more start. Pieces go to the first start, or to the one whose number leads them.
func (r *reader) readStart(e entry) error {
	if namesFile(e) {
		points, err := r.readPoints(e)
		r.starts = append(r.starts, points...)
		return err
	}
	pieces := e.pieces()
	which := 0
	if len(pieces) > 0 && pieces[0].is("(") {
		which = len(r.starts)
	} else if len(pieces) == 3 || len(pieces) > 3 && pieces[1].is("(") {
		var err error
		if which, err = strconv.Atoi(pieces[0].text); err != nil || which < 0 || which > len(r.starts) {
			return pieces[0].fault("%s is not the number of a start, which would be from 0 to %d here; a whole vector goes in ( )", pieces[0].quoted(), len(r.starts))
		}
		pieces = pieces[1:]
	}
	if which == len(r.starts) {
		r.starts = append(r.starts, r.newVector())
	}
	return r.assign(r.starts[which], e.key, pieces, number)
}

// settleVariables turns types and fixed variables into bounds and steps.
func (r *reader) settleVariables() error {
	for i := range r.n {
		if err := r.settleRange(i); err != nil {
			return err
		}
		if err := r.settleFixed(i); err != nil {
			return err
		}
	}
	for _, start := range r.starts {
		if i := slices.IndexFunc(start, func(v float64) bool { return !isSet(v) || math.IsInf(v, 0) }); i >= 0 {
			return r.seen["X0"].fault("X0 gives variable %d no finite value; a whole vector goes in ( )", i)
		}
	}
	return nil
}

func (r *reader) settleRange(i int) error {
	if !isSet(r.lower[i]) || math.IsInf(r.lower[i], 0) {
		r.lower[i] = math.Inf(-1)
	}
	if !isSet(r.upper[i]) || math.IsInf(r.upper[i], 0) {
		r.upper[i] = math.Inf(1)
	}
	if !isSet(r.step[i]) {
		r.step[i] = 0
	}
	isWhole := r.kinds[i] == integer || r.kinds[i] == binary
	if r.step[i] < 0 || math.IsInf(r.step[i], 0) || isWhole && r.step[i] != math.Trunc(r.step[i]) {
		return r.seen["GRANULARITY"].fault("GRANULARITY %v does not suit variable %d", r.step[i], i)
	}
	if isWhole {
		r.step[i] = max(r.step[i], 1)
	}
	if r.kinds[i] == binary {
		r.lower[i] = max(r.lower[i], 0)
		r.upper[i] = min(r.upper[i], 1)
	}
	if r.lower[i] > r.upper[i] {
		return cmp.Or(r.seen["LOWER_BOUND"], r.seen["UPPER_BOUND"]).fault("the lower bound %v of variable %d is above its upper bound %v", r.lower[i], i, r.upper[i])
	}
	return nil
}

func (r *reader) settleFixed(i int) error {
	key := r.seen["FIXED_VARIABLE"]
	value := r.fixed[i]
	if isSet(r.atStart[i]) && !isSet(value) {
		if len(r.starts) == 0 || !isSet(r.starts[0][i]) {
			return key.fault("FIXED_VARIABLE fixes variable %d at its X0, but X0 gives it no value", i)
		}
		value = r.starts[0][i]
	}
	if !isSet(value) {
		return nil
	}
	if value < r.lower[i] || value > r.upper[i] || math.IsInf(value, 0) {
		return key.fault("FIXED_VARIABLE puts variable %d at %v, outside its bounds", i, value)
	}
	r.lower[i] = value
	r.upper[i] = value
	r.step[i] = 0
	for _, start := range r.starts {
		start[i] = value
	}
	return nil
}
