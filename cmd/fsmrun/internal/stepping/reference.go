package stepping

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

const (
	namePattern     = `[\pL_][\pL\p{Nd}_]*`
	selectorPattern = `\.` + namePattern + `|\[\s*\d+\s*\]`
	// reference: name {'.' name | '[' index ']'}
	referencePattern = namePattern + `(?:` + selectorPattern + `)*`
)

var (
	selector       = regexp.MustCompile(selectorPattern)
	wholeReference = regexp.MustCompile(`^` + referencePattern + `$`)
)

// runVariables are what every step has, whatever its machine shows.
var runVariables = []string{"f", "violation", "best_x", "evaluations", "seq"}

// Reference names a variable or a part of one: step, x[2], simplex[1][2], last.f. Indexes start at 1.
// A variable of the problem stands for its value at the best point, unless a machine uses that name.
type Reference struct {
	text      string
	name      string
	selectors []string // ".f" or "[2]"
}

func (r Reference) String() string { return r.text }

// Refer reads a reference. It refuses a name that no machine of the run can have, and says whether one has shown it.
func (s *Session) Refer(text string) (r Reference, seen bool, err error) {
	known, complete := s.Variables()
	if name, found := pick(known, text); found {
		return Reference{text: name, name: name}, true, nil
	}
	for i, name := range s.log.Header().Get("problem.names").Items {
		if name.String() == text {
			return Reference{text: text, name: "best_x", selectors: []string{fmt.Sprintf("[%d]", i+1)}}, true, nil
		}
	}
	if !wholeReference.MatchString(text) {
		return r, false, fmt.Errorf("%q is not a variable, or a part of one such as x[1]", text)
	}
	r = Reference{text: text, name: text[:strings.IndexAny(text+".", ".[")], selectors: selector.FindAllString(text, -1)}
	if slices.ContainsFunc(r.selectors, func(selector string) bool { return selector[0] == '[' && indexIn(selector) == 0 }) {
		return r, false, fmt.Errorf("%s: indexes start at 1", text)
	}
	if name, found := pick(known, r.name); found {
		r.name = name
		return r, true, nil
	}
	if complete {
		return r, false, fmt.Errorf("there is no variable %q; there are %s", r.name, strings.Join(known, ", "))
	}
	return r, false, nil
}

// Variables returns the names that are known so far, and whether no machine is left that could show others.
func (s *Session) Variables() (names []string, complete bool) {
	_, ended := s.log.Result()
	complete = true
	for i, machine := range s.log.Machines() {
		shown := s.log.Variables(machine.Name)
		if i == 0 && s.live != nil {
			shown = append(shown, namesOf(s.live.atStart)...)
		}
		names = append(names, shown...)
		complete = complete && (ended || len(shown) > 0)
	}
	for _, frame := range s.Cursor().Stack {
		vars, _ := frame.Vars() // whoever reads the value gets the error
		names = append(names, namesOf(vars)...)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(runVariables, name) })
	slices.Sort(names)
	return slices.Concat(runVariables, slices.Compact(names)), complete
}

func namesOf(vars engine.Vars) (names []string) {
	for _, v := range vars {
		names = append(names, v.Name)
	}
	return names
}

// Value returns the value at a step, from the innermost machine that has the variable.
// It is of [engine.KindNull] if there is none.
func (r Reference) Value(step trace.Step) (engine.Var, error) {
	value, err := lookUp(step, r.name)
	for _, selector := range r.selectors {
		value = part(value, selector)
	}
	value.Name = r.text
	return value, err
}

// changes reports whether the transition from one step to the next changed the value. Entering or leaving a machine
// that has a variable of the same name does not.
func (r Reference) changes(before, after trace.Step) (bool, error) {
	before.Stack = []trace.Frame{after.Previous}
	after.Stack = after.Stack[len(after.Stack)-1:]
	was, wasErr := r.Value(before)
	is, isErr := r.Value(after)
	return len(trace.Changed(engine.Vars{was}, engine.Vars{is})) > 0, errors.Join(wasErr, isErr)
}

func lookUp(step trace.Step, name string) (engine.Var, error) {
	// A machine that is no optimiser has no best point, and may use these names for itself.
	switch hasBest := !math.IsNaN(step.F); {
	case name == "f" && hasBest:
		return engine.Number(name, step.F), nil
	case name == "violation" && hasBest:
		return engine.Number(name, step.Violation), nil
	case name == "best_x" && hasBest:
		x, err := step.X()
		return engine.List(name, x), err
	case name == "evaluations":
		return engine.Count(name, step.Evaluations), nil
	case name == "seq":
		return engine.Count(name, step.Seq), nil
	}
	for _, frame := range slices.Backward(step.Stack) {
		if vars, err := frame.Vars(name); err != nil || len(vars) > 0 {
			return vars.Get(name), err
		}
	}
	return engine.Null(name), nil
}

// indexIn reads "[2]". An index too large for an int comes out as the largest one.
func indexIn(selector string) int {
	index, _ := strconv.Atoi(strings.TrimSpace(strings.Trim(selector, "[]")))
	return index
}

func part(whole engine.Var, selector string) engine.Var {
	if name, isField := strings.CutPrefix(selector, "."); isField {
		return whole.Items.Get(name)
	}
	switch i := indexIn(selector) - 1; {
	case i < len(whole.List):
		return engine.Number("", whole.List[i])
	case i < len(whole.Table):
		return engine.List("", whole.Table[i])
	case i < len(whole.Items):
		return whole.Items[i]
	}
	return engine.Null("")
}
