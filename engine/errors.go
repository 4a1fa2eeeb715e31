package engine

import (
	"errors"
	"fmt"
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
