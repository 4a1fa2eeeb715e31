package bench

import (
	"math"
	"slices"
)

// A miss enters a geometric mean as this many budgets.
const missInBudgets = 2

// Names of the rows that sum up the peers.
const (
	bestSinglePeer = "best single peer"
	bestPerProblem = "best peer per problem"
)

// Results are the finished runs of a plan, by problem.
type Results struct {
	plan     *Plan
	problems []*standing
	peers    []string // the recorded solvers that are set beside the machines

	fronts     []*frontStanding // the problems with several objectives, which are not among the others
	frontPeers []string
}

// standing is how everyone did on one problem.
type standing struct {
	*Case
	best float64           // to be minimised: the problem's [best], else the lowest value that any run found
	runs map[string][]*Run // by machine
	// costs holds, by machine or peer, what each run took to solve the problem in units of n+1. A miss is +Inf.
	costs map[string][]float64
}

func newResults(plan *Plan, runs []*Run) *Results {
	results := &Results{plan: plan}
	for ofCase := range slices.Chunk(runs, max(1, len(plan.Entrants)*plan.repeats())) {
		switch {
		case slices.ContainsFunc(ofCase, func(r *Run) bool { return !r.finished }):
		case ofCase[0].Case.hasFront():
			results.fronts = append(results.fronts, newFrontStanding(ofCase, results.Marks()))
		default:
			results.problems = append(results.problems, newStanding(plan, ofCase))
		}
	}
	return results
}

func newStanding(plan *Plan, runs []*Run) *standing {
	s := &standing{Case: runs[0].Case, best: math.Inf(1), runs: map[string][]*Run{}, costs: map[string][]float64{}}
	for _, run := range runs {
		s.best = min(s.best, run.lowest())
	}
	if known := s.Problem.Best; known != nil {
		s.best = s.sign() * known.F
	}
	for _, run := range runs {
		s.runs[run.entrant.Label] = append(s.runs[run.entrant.Label], run)
		s.enter(run.entrant.Label, run.cost(s.best, plan.Tau), plan.Budget)
	}
	return s
}

func (s *standing) enter(solver string, cost float64, budget int) {
	cost /= float64(s.Dimension() + 1)
	if cost > float64(budget) {
		cost = math.Inf(1)
	}
	s.costs[solver] = append(s.costs[solver], cost)
}

// Empty reports whether no problem was finished.
func (r *Results) Empty() bool { return len(r.problems)+len(r.fronts) == 0 }

func (r *Results) machines() (labels []string) {
	for _, entrant := range r.plan.Entrants {
		labels = append(labels, entrant.Label)
	}
	return labels
}

// class is the standings of the problems that are scored together.
type class struct {
	name     string
	problems []*standing
}

func (r *Results) classes() (classes []class) {
	index := map[string]int{}
	for _, s := range r.problems {
		if _, known := index[s.Class]; !known {
			index[s.Class] = len(classes)
			classes = append(classes, class{name: s.Class})
		}
		classes[index[s.Class]].problems = append(classes[index[s.Class]].problems, s)
	}
	return classes
}

// Marks returns the costs, in units of n+1, within which the solved problems are counted.
func (r *Results) Marks() []int {
	marks := slices.DeleteFunc([]int{25, 100, DefaultBudget}, func(mark int) bool { return mark >= r.plan.Budget })
	return append(marks, r.plan.Budget)
}

// Score is how one solver did on one class.
type Score struct {
	Class    string    `json:"class"`
	Problems int       `json:"problems"`
	Solver   string    `json:"solver"`
	Recorded bool      `json:"recorded"`       // a peer, or a summary of the peers
	Solved   []float64 `json:"solved_percent"` // within each of the marks
	Mean     float64   `json:"geometric_mean"` // of the costs, in units of n+1
	Refused  int       `json:"refused"`        // problems

	meanToEnd float64 // the geometric mean of the evaluations used, in units of n+1
	cutShort  int     // runs that a limit ended
}

// Scores returns, class by class, the score of each machine and of each peer that was recorded on the whole class.
// The best of those peers follow: for each figure, and for each problem.
func (r *Results) Scores() (scores []Score) {
	for _, c := range r.classes() {
		for _, label := range r.machines() {
			score := r.score(c, label)
			score.addEndings(c)
			scores = append(scores, score)
		}
		scores = append(scores, r.peerScores(c)...)
	}
	return scores
}

func (r *Results) score(c class, solver string) Score {
	marks := r.Marks()
	score := Score{Class: c.name, Problems: len(c.problems), Solver: solver, Solved: make([]float64, len(marks))}
	for _, s := range c.problems {
		costs := s.costs[solver]
		for i, mark := range marks {
			score.Solved[i] += shareWithin(costs, float64(mark))
		}
		score.Mean += math.Log(r.geometricMean(costs))
	}
	for i := range marks {
		score.Solved[i] *= 100 / float64(len(c.problems))
	}
	score.Mean = math.Exp(score.Mean / float64(len(c.problems)))
	return score
}

func shareWithin(costs []float64, limit float64) float64 {
	count := 0
	for _, cost := range costs {
		if cost <= limit {
			count++
		}
	}
	return float64(count) / float64(len(costs))
}

func (r *Results) geometricMean(costs []float64) float64 {
	sum := 0.0
	for _, cost := range costs {
		sum += math.Log(min(cost, missInBudgets*float64(r.plan.Budget)))
	}
	return math.Exp(sum / float64(len(costs)))
}

func (score *Score) addEndings(c class) {
	sum := 0.0
	count := 0
	for _, s := range c.problems {
		runs := s.runs[score.Solver]
		if runs[0].Refusal != "" {
			score.Refused++
			continue
		}
		for _, run := range runs {
			sum = sum + math.Log(float64(max(run.Evaluations, 1))/float64(s.Dimension()+1))
			count = count + 1
			if run.wasCutShort() {
				score.cutShort++
			}
		}
	}
	score.meanToEnd = math.Exp(sum / float64(max(count, 1)))
}

// peersOn returns the peers that were recorded on every one of the problems.
func (r *Results) peersOn(problems []*standing) []string {
	return slices.DeleteFunc(slices.Clone(r.peers), func(peer string) bool {
		return slices.ContainsFunc(problems, func(s *standing) bool { return s.costs[peer] == nil })
	})
}

func (r *Results) peerScores(c class) (scores []Score) {
	peers := r.peersOn(c.problems)
	for _, peer := range peers {
		scores = append(scores, r.score(c, peer))
	}
	if len(peers) > 1 {
		single := scores[0]
		single.Solver = bestSinglePeer
		single.Solved = slices.Clone(single.Solved)
		for _, score := range scores {
			for i, solved := range score.Solved {
				single.Solved[i] = max(single.Solved[i], solved)
			}
			single.Mean = min(single.Mean, score.Mean)
		}
		scores = append(scores, single, r.score(c, bestPerProblem))
	}
	for i := range scores {
		scores[i].Recorded = true
	}
	return scores
}
