package filter

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// An entry that violates no constraint by more than this may be chosen for its value.
const nearlyFeasible = 1e-4

// front is the filter: points of which none is as good as another in both f and h, by rising h.
// The measure of each record is its h.
type front []*direct.Record

func dominates(a, b *direct.Record) bool { return a.F <= b.F && a.Measure <= b.Measure }

func (f front) bars(trial *direct.Record) bool {
	return slices.ContainsFunc(f, func(entry *direct.Record) bool { return dominates(entry, trial) })
}

// insert adds a copy of the trial and drops the entries that it dominates.
func (f *front) insert(trial *direct.Record) {
	entry := new(direct.Record)
	entry.Keep(&trial.Point, trial.Iteration, trial.Measure)
	*f = slices.DeleteFunc(*f, func(old *direct.Record) bool { return dominates(entry, old) })
	place, _ := slices.BinarySearchFunc(*f, entry, func(a, b *direct.Record) int { return cmp.Compare(a.Measure, b.Measure) })
	*f = slices.Insert(*f, place, entry)
}

// choice returns the lowest nearly feasible entry, else the least violating. Of an empty filter it is empty.
func (f front) choice() *direct.Record {
	chosen := new(direct.Record)
	chosen.Fail()
	for _, entry := range f {
		if entry.Beats(&chosen.Point, nearlyFeasible) {
			chosen = entry
		}
	}
	return chosen
}

// showPairs makes a table of each entry's f and h.
func (f front) showPairs(task *states.Task) engine.Var {
	rows := make([][]float64, len(f))
	for i, entry := range f {
		rows[i] = []float64{task.ShowValue("", entry.F).Number, entry.Measure}
	}
	return engine.Table("filter", rows)
}

// showEntries makes a list of the whole entries.
func (f front) showEntries(task *states.Task) engine.Var {
	entries := make(engine.Vars, len(f))
	for i, entry := range f {
		entries[i] = entry.Show(task, "", "h")
	}
	return engine.Series("filter", entries...)
}

// newMeasure returns h, which is 0 exactly at feasible points and +Inf at failed ones.
func newMeasure(task *states.Task, settings engine.Settings) func(*problem.Point) float64 {
	kind := settings.Choice("measure")
	power := settings.Real("power")
	return func(p *problem.Point) float64 {
		if p.Violation == 0 {
			return 0
		}
		h := math.Inf(1)
		switch kind {
		case "n1":
			h = direct.SumOfViolations(task, p, 1)
		case "n2":
			h = math.Sqrt(direct.SumOfViolations(task, p, 2))
		case "np":
			h = direct.SumOfViolations(task, p, power)
		}
		return max(h, math.SmallestNonzeroFloat64) // a power of a tiny violation underflows
	}
}
