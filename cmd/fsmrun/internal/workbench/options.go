package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// within fills the limits that a request leaves blank from another's.
func (req request) within(other request) request {
	req.MaxEvaluations = cmp.Or(req.MaxEvaluations, other.MaxEvaluations)
	req.MaxTime = cmp.Or(req.MaxTime, other.MaxTime)
	req.Target = cmp.Or(req.Target, other.Target)
	req.Stall = cmp.Or(req.Stall, other.Stall)
	req.FeasibilityTol = cmp.Or(req.FeasibilityTol, other.FeasibilityTol)
	req.Seed = cmp.Or(req.Seed, other.Seed)
	return req
}

func (req request) limits() ([]machines.Option, error) {
	var r optionReader
	readOption(&r, "max_evaluations", req.MaxEvaluations, typed.Count, machines.MaxEvaluations)
	readOption(&r, "max_time", req.MaxTime, req.readTime, machines.MaxTime)
	readOption(&r, "target", req.Target, typed.Number, machines.Target)
	readOption(&r, "stall", req.Stall, typed.Count, machines.Stall)
	readOption(&r, "feasibility_tol", req.FeasibilityTol, readTolerance, machines.FeasibilityTolerance)
	readOption(&r, "seed", req.Seed, typed.Seed, machines.Seed)
	return r.options, r.err
}

// optionReader keeps the first error.
type optionReader struct {
	options []machines.Option
	err     error
}

func readOption[T any](r *optionReader, field string, typedText text, read func(string) (T, error), option func(T) machines.Option) {
	if r.err != nil || typedText.trimmed() == "" {
		return
	}
	value, err := read(typedText.trimmed())
	if err != nil {
		r.err = badField(field, "%v", err)
	}
	r.options = append(r.options, option(value))
}

func (req request) readTime(text string) (time.Duration, error) {
	limit, err := typed.Duration(text)
	if err == nil && limit > longestRun && !req.Given {
		err = fmt.Errorf("a request may run for at most %v; give a longer run on the command line", longestRun)
	}
	return limit, err
}

func readTolerance(text string) (float64, error) {
	tolerance, err := typed.Number(text)
	if err == nil && tolerance < 0 {
		err = errors.New("it must be 0 or more")
	}
	return tolerance, err
}

// settings tries each parameter on its own machine, so that an error can name the one at fault.
func (req request) settings() ([]machines.Option, error) {
	machine, err := machines.Lookup(cmp.Or(req.Machine.trimmed(), machines.All()[0].Name()))
	if err != nil {
		return nil, badField("machine", "%v", err)
	}
	options := []machines.Option{machines.UseMachine(machine)}
	settings := machine.Declaration().Defaults()
	byFoldedName := func(a, b string) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a), strings.ToLower(b)), cmp.Compare(a, b))
	}
	for _, name := range slices.SortedFunc(maps.Keys(req.Set), byFoldedName) { // "inner" sorts before "inner.step"
		value, err := typed.Setting(machine.Name(), name, string(req.Set[name]))
		if err != nil {
			return nil, badField("set."+name, "%v", err)
		}
		if rest, nested := strings.CutPrefix(strings.ToLower(name), innerPrefix); nested && innerOf(settings) != nil {
			_, err = innerOf(settings).Declaration().Defaults().With(rest, value)
		} else {
			settings, err = settings.With(name, value)
		}
		if err != nil {
			return nil, badField("set."+name, "%v", err)
		}
		options = append(options, machines.Set(name, value))
	}
	return options, nil
}

const innerPrefix = "inner."

// innerOf returns the machine that the settings put in a slot, or nil.
func innerOf(settings engine.Settings) *machines.Machine {
	inner, _ := machines.Lookup(settings.Vars().Get("inner").Text)
	return inner
}
