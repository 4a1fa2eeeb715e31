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
	minima          []*problem.Point // at which a descent converged
	rough           bool             // some descent met a kink, noise or failures
	answer          ending           // of the round that found the best point
}

// patient reports whether another restart is worth its cost.
func (h *history) patient() bool {
	return h.fruitless < min(minPatience+patiencePerSign*h.signs, maxPatience)
}

// countMinima counts the distinct places at which descents have converged.
func (h *history) countMinima(scales []float64) (count int) {
	for i, p := range h.minima {
		if !slices.ContainsFunc(h.minima[:i], func(earlier *problem.Point) bool { return merit.Near(p.X, earlier.X, scales) }) {
			count++
		}
	}
	return count
}
