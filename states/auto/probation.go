package auto

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// probation is the time in which a search must beat a rival, or be dropped. The zero value sets no such condition.
type probation struct {
	rival *problem.Point // nil once it is beaten
	until int            // the run's count of requests
}

func (t *probation) see(p *problem.Point, by *merit.Merit) {
	if t.rival != nil && by.Beats(p, t.rival) {
		t.rival = nil
	}
}

// behind reports whether the rival has yet to be beaten.
func (t *probation) behind() bool { return t.rival != nil }

// failed reports whether the time is up, and the rival still stands.
func (t *probation) failed(requests int) bool { return t.behind() && requests >= t.until }
