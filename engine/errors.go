package engine

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
)

// ErrBusy is what an action, an observer or another goroutine gets when it steps a run that is inside a step.
var ErrBusy = errors.New("the run is already inside a step")

// Fault ends a run whose action panicked or returned an event that its state does not declare.
type Fault struct {
	Machine string // a path, such as penbar/nm
	State   string
	Cause   string
}

func (f *Fault) Error() string {
	return fmt.Sprintf("machine %s, state %s: %s", f.Machine, f.State, f.Cause)
}

// placeOfPanic returns " (at FILE:LINE)" for the panic that its caller, a deferred function, has recovered. If a
// library raised the panic, the place of the action that called it follows.
func placeOfPanic() string {
	const deepest = 200
	const ownFrames = 3 // runtime.Callers, this function and its caller
	callers := make([]uintptr, deepest)
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers)])
	var places []string
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if strings.Contains(frame.Function, "fsmrun/engine.") {
			break
		}
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/runtime/") {
			places = append(places, fmt.Sprintf("%s:%d", frame.File, frame.Line))
		}
	}
	switch len(places) {
	case 0:
		return ""
	case 1:
		return " (at " + places[0] + ")"
	}
	return " (at " + places[0] + ", reached from " + places[len(places)-1] + ")"
}
