package pareto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

const (
	// Beyond their own shares, the moves divide this much among themselves by what they have gained lately.
	earnedShare = 0.5
	// Each attempt multiplies the weight of those before it by this.
	memory = 0.97
	// Restarts are dear, and begin after about this many times n+1 evaluations.
	restartDelay = 25
)

// move is a way of looking for a point, and its record.
type move struct {
	event engine.Event
	least float64 // its share of the evaluations when it gains nothing

	share         float64
	due           float64 // the move whose due is lowest comes next, and each evaluation adds 1/share to it
	gained, spent float64 // sums in which older attempts count for less
}

// moves shares the evaluations among the ways of looking for a point.
type moves struct {
	all       []move
	variables []variable
	donor     *sample // the last point that dominated another of the front; nil if there is none
}

func newMoves(task *states.Task) moves {
	size := float64(task.Dimension() + 1)
	m := moves{all: []move{
		{event: Step, least: 0.4},
		{event: Mutate, least: 0.08, due: size},
		{event: Cross, least: 0.06},
		{event: Restart, least: 0.03, due: restartDelay * size},
	}}
	for range task.Dimension() {
		m.variables = append(m.variables, variable{phase: task.Random.Float64()})
	}
	return m
}

func (m *move) rate() float64 { return m.gained / (m.spent + 1) }

func (m *moves) next() engine.Event {
	total := 0.0
	first := &m.all[0]
	for k := range m.all {
		total += m.all[k].rate()
		if m.all[k].due < first.due {
			first = &m.all[k]
		}
	}
	first.share = first.least
	if total > 0 {
		first.share += earnedShare * first.rate() / total
	}
	first.due += 1 / first.share
	return first.event
}

// finish books what an attempt has gained, and the evaluations after its first.
func (m *moves) finish(a *attempt) {
	for k := range m.all {
		m.all[k].gained *= memory
		m.all[k].spent *= memory
	}
	own := &m.all[slices.IndexFunc(m.all, func(m move) bool { return m.event == a.move })]
	own.gained += min(a.gained, 1)
	own.spent += float64(a.spent)
	own.due += float64(max(0, a.spent-1)) / own.share
}
