package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// These were chosen on the benchmark's six standard classes, from five starts.
const (
	// The search ends after this many restarts in a row that gain nothing, and more for each sign of another minimum.
	minPatience     = 2
	patiencePerSign = 2
	maxPatience     = 10
)

// maxMinima bounds the work of comparing a point with the known minima, which would grow with a global search.
const maxMinima = 1000

// history is what the finished rounds have shown.
type history struct {
	began        int // the run's count of requests at the start
	rounds       int
	firstCost    int // the requests of the first round
	costOfAnswer int // those up to its last gain

	restartedBefore bool             // by the earlier runs in the archive
	restarts        int              // begun so far
	fruitless       int              // rounds in a row that did not beat the best point
	signs           int              // rounds that ended at another level than the best point
	minima          []*problem.Point // the distinct places at which descents converged
	rough           bool             // some descent met a kink, noise or failures
	answer          ending           // of the round that found the best point
}

// patient reports whether another restart is worth its cost.
func (h *history) patient() bool {
	return h.fruitless < min(minPatience+patiencePerSign*h.signs, maxPatience)
}

// noteMinimum keeps p, unless a minimum that is as good is known at that place.
func (h *history) noteMinimum(p *problem.Point, m *merit.Merit, scales []float64) {
	switch i := slices.IndexFunc(h.minima, func(known *problem.Point) bool { return merit.Near(p.X, known.X, scales) }); {
	case i >= 0 && m.Of(p) < m.Of(h.minima[i]):
		h.minima[i] = p.Clone()
	case i < 0 && len(h.minima) < maxMinima:
		h.minima = append(h.minima, p.Clone())
	}
}
