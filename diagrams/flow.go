package diagrams

import "slices"

// flow is how a machine runs down the page.
type flow struct {
	loops []bool // by arrow: it leads back up
	spine []bool // by state: it is on the main path, which is drawn straight
}

// findFlow calls an arrow a loop if a search from the initial state meets it while still inside its target. The main
// path is the longest one without loops.
func findFlow(states, initial int, arrows []arrow) flow {
	f := flow{make([]bool, len(arrows)), make([]bool, states)}
	exits := make([][]int, states)
	for i, a := range arrows {
		exits[a.from] = append(exits[a.from], i)
	}
	inside, length, next := make([]bool, states), make([]int, states), slices.Repeat([]int{-1}, states)
	var visit func(state int)
	visit = func(state int) {
		inside[state], length[state] = true, 1
		for _, i := range exits[state] {
			to := arrows[i].to
			if f.loops[i] = inside[to]; f.loops[i] {
				continue
			}
			if length[to] == 0 {
				visit(to)
			}
			if length[to] >= length[state] {
				length[state], next[state] = length[to]+1, to
			}
		}
		inside[state] = false
	}
	visit(initial)
	for state := initial; state >= 0; state = next[state] {
		f.spine[state] = true
	}
	return f
}
