package auto

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// trial is a search that must beat a rival within an allowance, or be dropped. The zero value is no trial.
type trial struct {
	rival *problem.Point // nil once it is beaten
	until int            // the run's count of requests
}

func (t *trial) see(p *problem.Point, by *merit.Merit) {
	if t.rival != nil && by.Beats(p, t.rival) {
		t.rival = nil
	}
}

func (t *trial) over(requests int) bool { return t.rival != nil && requests >= t.until }
