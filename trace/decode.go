package trace

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/fsmrun/fsmrun/engine"
)

// record is the members of a line that the reader knows, each still as JSON.
type record struct {
	kind, format, machines                           []byte
	seq, machine, from, event, to, evaluations, vars []byte
	x, f, objectives, outputs, violation, failure    []byte
}

func (r *record) split(text []byte) error {
	*r = record{}
	return eachMember(text, func(name, value []byte) {
		switch string(name) {
		case "kind":
			r.kind = unquote(value)
		case "format":
			r.format = value
		case "machines":
			r.machines = value
		case "seq":
			r.seq = value
		case "machine":
			r.machine = unquote(value)
		case "from":
			r.from = unquote(value)
		case "event":
			r.event = unquote(value)
		case "to":
			r.to = unquote(value)
		case "evaluations":
			r.evaluations = value
		case "vars":
			r.vars = value
		case "x":
			r.x = value
		case "f":
			r.f = value
		case "objectives":
			r.objectives = value
		case "outputs":
			r.outputs = value
		case "violation":
			r.violation = value
		case "error":
			r.failure = unquote(value)
		}
	})
}

// score decodes what ranks an evaluation.
func (r *record) score() (f, violation float64, err error) {
	f, isF := decodeNumber(r.f)
	violation, isViolation := decodeNumber(r.violation)
	if !isF || !isViolation {
		return 0, 0, errors.New(`an evaluation needs the numbers "f" and "violation"`)
	}
	return f, violation, nil
}

func decodeCount(name string, value []byte) (int, error) {
	count, err := strconv.Atoi(string(value))
	if err != nil || count < 0 {
		return 0, fmt.Errorf("%q must be a whole number from 0 up", name)
	}
	return count, nil
}

func decodeNumber(value []byte) (float64, bool) {
	switch string(value) {
	case `"NaN"`, `"+Inf"`, `"-Inf"`:
		value = unquote(value)
	}
	if len(value) == 0 || value[0] == '"' || value[0] == '[' || value[0] == '{' {
		return 0, false
	}
	number, err := strconv.ParseFloat(string(value), 64)
	return number, err == nil
}

func decodeList(value []byte) ([]float64, bool) { return decodeEach(value, decodeNumber) }

func decodeEach[T any](value []byte, decode func([]byte) (T, bool)) (items []T, ok bool) {
	if len(value) == 0 || value[0] != '[' {
		return nil, false
	}
	items = []T{}
	ok = true
	err := eachItem(value, func(_, text []byte) {
		if ok {
			var item T
			item, ok = decode(text)
			items = append(items, item)
		}
	})
	return items, ok && err == nil
}

// decodeVar gives what engine.Var's own decoder does, but is quick for numbers, points and sets of points.
func decodeVar(name string, value []byte) (engine.Var, error) {
	const largestPlain = 1e15 // beyond it, a whole number may keep its digits
	if number, is := decodeNumber(value); is && -largestPlain <= number && number <= largestPlain {
		return engine.Number(name, number), nil
	}
	if list, is := decodeList(value); is {
		return engine.List(name, list), nil
	}
	if table, is := decodeEach(value, decodeList); is {
		return engine.Table(name, table), nil
	}
	v := engine.Var{Name: name}
	err := v.UnmarshalJSON(value)
	return v, err
}

// decodeVars decodes the members of an object that are wanted.
func decodeVars(object []byte, wanted func(name []byte) bool) (vars engine.Vars, err error) {
	if len(object) == 0 || string(object) == "null" {
		return nil, nil
	}
	scanErr := eachMember(object, func(name, value []byte) {
		if err == nil && wanted(name) {
			var v engine.Var
			v, err = decodeVar(string(name), value)
			vars = append(vars, v)
		}
	})
	return vars, errors.Join(scanErr, err)
}
