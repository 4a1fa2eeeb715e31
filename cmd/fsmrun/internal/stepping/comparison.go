package stepping

import (
	"regexp"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

var comparedWord = regexp.MustCompile(`[\pL_][\pL\d_]*`)

// Comparison says which numbers decided a step's event, as in "compares trial_f = 4.2 with worst_f = 24.2". It is
// empty if the state declares none. vars are those of the step's machine.
func Comparison(log *trace.Log, step trace.Step, vars engine.Vars) string {
	text := StateOf(log.Machine(step.Machine), step.From).Compares
	if text == "" {
		return ""
	}
	valueOf := func(name string) engine.Var {
		if v := vars.Get(name); v.Kind != engine.KindNull {
			return v
		}
		return parameterOf(log, step, name)
	}
	var compared engine.Vars
	for _, word := range comparedWord.FindAllString(text, -1) {
		compared = append(compared, valueOf(word))
	}
	return "compares " + comparedWord.ReplaceAllStringFunc(text, func(word string) string {
		if v := valueOf(word); v.Kind != engine.KindNull {
			return word + " = " + distinctly(v, compared)
		}
		return word
	})
}

// parameterOf finds a parameter of the step's machine, if that is the one that the user chose or the one in its slot.
func parameterOf(log *trace.Log, step trace.Step, name string) engine.Var {
	for _, outer := range step.Stack[:len(step.Stack)-1] {
		if !StateOf(log.Machine(outer.Machine), outer.State).Slot {
			return engine.Null(name)
		}
	}
	name = strings.Repeat("inner.", len(step.Stack)-1) + name
	for _, parameter := range log.Header().Get("parameters").Items {
		if parameter.Name == name {
			return parameter
		}
	}
	return engine.Null(name)
}

// distinctly writes a value briefly, unless another number would then look the same.
func distinctly(v engine.Var, others engine.Vars) string {
	for _, other := range others {
		if other.Kind == engine.KindNumber && other.Number != v.Number && trace.Brief(other) == trace.Brief(v) {
			return v.String()
		}
	}
	return trace.Brief(v)
}
