package bench

import (
	"cmp"
	"math"
	"slices"
)

// maxDrawnPeers keeps a plot readable. The best of the peers are drawn.
const maxDrawnPeers = 5

// profile is one solver's measure on each run, rising, with +Inf for a miss. The curve is the share at or below x.
type profile struct {
	solver   string
	recorded bool
	measures []float64
}

// costsByRun returns a cost for each problem and repeat. A solver that has fewer runs lends them again.
func (r *Results) costsByRun(solver string) (costs []float64) {
	for _, s := range r.problems {
		for repeat := range r.plan.repeats() {
			costs = append(costs, s.costs[solver][repeat%len(s.costs[solver])])
		}
	}
	return costs
}

// drawn returns the costs of the machines, and of the best peers that were recorded on every problem.
func (r *Results) drawn() (profiles []profile) {
	peers := r.peersOn(r.problems)
	all := class{problems: r.problems}
	slices.SortStableFunc(peers, func(a, b string) int { return cmp.Compare(r.score(all, a).Mean, r.score(all, b).Mean) })
	for _, label := range r.machines() {
		profiles = append(profiles, profile{label, false, r.costsByRun(label)})
	}
	for _, peer := range peers[:min(len(peers), maxDrawnPeers)] {
		profiles = append(profiles, profile{peer, true, r.costsByRun(peer)})
	}
	return profiles
}

// dataProfiles measures costs in units of n+1, after Moré and Wild (2009).
func (r *Results) dataProfiles() []profile {
	profiles := r.drawn()
	if len(r.peersOn(r.problems)) > 1 {
		profiles = append(profiles, profile{bestPerProblem, true, r.costsByRun(bestPerProblem)})
	}
	return sorted(profiles)
}

// performanceProfiles measures each cost against the least on the same run, after Dolan and Moré (2002).
func performanceProfiles(costs []profile) []profile {
	for run := range costs[0].measures {
		least := math.MaxFloat64 // so that a run that all miss stays infinite
		for _, p := range costs {
			least = min(least, p.measures[run])
		}
		for _, p := range costs {
			p.measures[run] /= least
		}
	}
	return sorted(costs)
}

func sorted(profiles []profile) []profile {
	for _, p := range profiles {
		slices.Sort(p.measures)
	}
	return profiles
}
