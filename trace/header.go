package trace

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

var errNotTrace = errors.New(`this is not a trace: its first line is not a JSON object of kind "run"`)

// header is the run line. It never changes once it is read.
type header struct {
	vars     engine.Vars
	machines []*engine.Declaration
	byName   map[string]*engine.Declaration
	edges    map[string]engine.Transition // by edgeKey

	sign, tolerance float64
}

func readHeader(text []byte) (*header, error) {
	var line record
	err := line.split(text)
	switch {
	case string(line.kind) != kindRun:
		return nil, errNotTrace
	case errors.Is(err, errUnfinished):
		return nil, errors.New("the trace is cut off in its first line, so it holds nothing")
	case err != nil:
		return nil, err
	}
	if err := checkFormat(line.format); err != nil {
		return nil, err
	}
	h := &header{sign: 1, byName: map[string]*engine.Declaration{}, edges: map[string]engine.Transition{}}
	if h.vars, err = decodeVars(text, allBut("kind", "machines")); err != nil {
		return nil, err
	}
	if h.vars.Get("problem.maximize").Number != 0 {
		h.sign = -1
	}
	h.tolerance = h.vars.Get("limits.feasibility_tol").Number
	return h, h.declare(line.machines)
}

func allBut(names ...string) func([]byte) bool {
	return func(name []byte) bool { return !slices.Contains(names, string(name)) }
}

func checkFormat(value []byte) error {
	version, err := decodeCount("format", value)
	switch {
	case err != nil || version == 0:
		return errors.New(`the run line needs a "format", which is a whole number from 1 up`)
	case version > format:
		return fmt.Errorf("the trace has format %d and this fsmrun reads only format %d: open it with a newer fsmrun", version, format)
	}
	return nil
}

func (h *header) declare(machines []byte) error {
	if json.Unmarshal(machines, &h.machines) != nil || len(h.machines) == 0 || slices.Contains(h.machines, nil) {
		return errors.New(`the run line needs "machines", a list of declarations`)
	}
	for _, machine := range h.machines {
		if err := machine.Validate(); err != nil {
			return err
		}
		if h.byName[machine.Name] != nil {
			return fmt.Errorf("machine %q is declared twice", machine.Name)
		}
		h.byName[machine.Name] = machine
		for _, edge := range machine.Transitions {
			h.edges[string(edgeKey(nil, machine.Name, []byte(edge.From), []byte(edge.Event)))] = edge
		}
	}
	return nil
}

// edgeKey joins names with a byte that UTF-8 never holds.
func edgeKey(key []byte, machine string, from, event []byte) []byte {
	const separator = 0xff
	key = append(append(key[:0], machine...), separator)
	key = append(append(key, from...), separator)
	return append(key, event...)
}

// beats ranks evaluations as a run does: the better value among feasible points, else the less violating.
func (h *header) beats(f, violation float64, best Step) bool {
	switch {
	case math.IsNaN(f):
		return false
	case math.IsNaN(best.F):
		return true
	case violation <= h.tolerance && best.Violation <= h.tolerance || violation == best.Violation:
		return h.sign*f < h.sign*best.F
	}
	return violation < best.Violation
}
