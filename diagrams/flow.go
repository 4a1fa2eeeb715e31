package diagrams

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// How hard Graphviz tries to keep an edge short and upright.
const (
	loopPull   = 1
	branchPull = 3
	mainPull   = 30
)

// pulls weighs each arrow so that the main path runs straight down and loops go round it. An arrow is a loop if a
// search from the initial state meets it while still inside its target. The main path is the longest without loops.
func pulls(states, initial int, arrows []arrow) []int {
	exits := make([][]int, states)
	for i, a := range arrows {
		exits[a.from] = append(exits[a.from], i)
	}
	weights := make([]int, len(arrows))
	inside := make([]bool, states)
	length := make([]int, states)
	longestExit := make([]int, states)
	var visit func(state int)
	visit = func(state int) {
		inside[state] = true
		length[state] = 1
		// Graphviz searches in this order too, so both find the same loops.
		slices.SortStableFunc(exits[state], func(a, b int) int { return arrows[a].to - arrows[b].to })
		for _, i := range exits[state] {
			to := arrows[i].to
			weights[i] = loopPull
			if inside[to] {
				continue
			}
			weights[i] = branchPull
			if length[to] == 0 {
				visit(to)
			}
			if length[to] >= length[state] {
				length[state] = length[to] + 1
				longestExit[state] = i
			}
		}
		inside[state] = false
	}
	visit(initial)
	for state := initial; length[state] > 1; state = arrows[longestExit[state]].to {
		weights[longestExit[state]] = mainPull
	}
	return weights
}

// stacked returns arrows whose two states are to share a column, so that a chart that flows to the right is not too
// long for a slide. They are on the main path and have no label, since Graphviz draws a labelled one badly there.
func stacked(states int, arrows []arrow, weights []int) (pairs []arrow) {
	entries := make([]int, states)
	for i, a := range arrows {
		if weights[i] != loopPull {
			entries[a.to]++
		}
	}
	paired := make([]bool, states)
	for i, a := range arrows {
		if weights[i] == mainPull && entries[a.to] == 1 && a.label == "" && !paired[a.from] && !paired[a.to] {
			paired[a.from] = true
			paired[a.to] = true
			pairs = append(pairs, a)
		}
	}
	return pairs
}

// rankGap returns the points between two rows. It is as small as labels allow unless some state has many ways out,
// whose edges need room to fan out.
func rankGap(machines []*engine.Declaration) int {
	const (
		least   = 20
		most    = 36
		perExit = 8
	)
	exits := map[[2]string]int{}
	widest := 0
	for _, machine := range machines {
		for _, edge := range machine.Transitions {
			state := [2]string{machine.Name, edge.From}
			exits[state]++
			widest = max(widest, exits[state])
		}
	}
	return min(max(perExit*widest, least), most)
}
