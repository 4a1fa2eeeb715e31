package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	// The patient pass evaluates up to this many combinations that differ from the leader in several choices,
	// and tunes the best few of them.
	maxScreened = 256
	maxTuned    = 24
)

// Screen evaluates other combinations at the leader's point, and ranks those that this pass has yet to tune.
func (c *ChoiceSearch) Screen() engine.Event {
	from := c.leader.best.Clone()
	near := c.singleChanges(from.X)
	points := c.evaluate(near)
	near = append(near, c.bestOfEach(from, points))
	c.evaluate(near[len(near)-1:])
	c.rivals = c.rank(append(near, from.X))
	if c.pass == patientPass {
		far := c.furtherChanges(from.X)
		c.evaluate(far)
		further := slices.DeleteFunc(c.rank(far), func(own *combination) bool { return slices.Contains(c.rivals, own) })
		c.rivals = append(c.rivals, further[:min(len(further), maxTuned)]...)
	}
	if c.hasOthers() {
		return engine.Done
	}
	c.rivals = nil
	if c.leader != c.combinationAt(from.X) {
		return Better
	}
	return engine.Done
}

func (c *ChoiceSearch) singleChanges(from []float64) (xs [][]float64) {
	for _, i := range c.choices {
		for place := c.task.Lower[i]; place <= c.task.Upper[i]; place++ {
			if place != from[i] {
				x := slices.Clone(from)
				x[i] = place
				xs = append(xs, x)
			}
		}
	}
	return xs
}

// bestOfEach makes all the single changes that paid, which is the best combination if their effects add up.
func (c *ChoiceSearch) bestOfEach(from *problem.Point, changed []*problem.Point) []float64 {
	x := slices.Clone(from.X)
	for _, i := range c.choices {
		best := from
		for _, p := range changed {
			if p.X[i] != from.X[i] && p.Beats(best, c.task.Tolerance) {
				best = p
			}
		}
		x[i] = best.X[i]
	}
	return x
}

func (c *ChoiceSearch) labels(i int) int { return int(c.task.Upper[i]-c.task.Lower[i]) + 1 }

// count returns the number of combinations.
func (c *ChoiceSearch) count() float64 {
	count := 1.0
	for _, i := range c.choices {
		count *= float64(c.labels(i))
	}
	return count
}

// furtherChanges returns all combinations if they are few, and else some in which two choices are drawn anew.
func (c *ChoiceSearch) furtherChanges(from []float64) (xs [][]float64) {
	random := c.task.Random
	for index := range int(min(c.count(), maxScreened)) {
		x := slices.Clone(from)
		if c.count() <= maxScreened {
			for _, i := range c.choices {
				x[i] = c.task.Lower[i] + float64(index%c.labels(i))
				index /= c.labels(i)
			}
		} else {
			for _, k := range random.Perm(len(c.choices))[:min(2, len(c.choices))] {
				x[c.choices[k]] = c.task.Lower[c.choices[k]] + float64(random.IntN(c.labels(c.choices[k])))
			}
		}
		if c.changes(x, from) > 1 {
			xs = append(xs, x)
		}
	}
	return xs
}

func (c *ChoiceSearch) changes(x, from []float64) (count int) {
	for _, i := range c.choices {
		if x[i] != from[i] {
			count++
		}
	}
	return count
}

// rank returns the combinations of the points that this pass has not tuned, the best first.
func (c *ChoiceSearch) rank(xs [][]float64) (ranked []*combination) {
	for _, x := range xs {
		if own := c.combinationAt(x); own.tried < c.pass && !slices.Contains(ranked, own) {
			ranked = append(ranked, own)
		}
	}
	slices.SortStableFunc(ranked, func(a, b *combination) int {
		switch {
		case a.best.Beats(&b.best, c.task.Tolerance):
			return -1
		case b.best.Beats(&a.best, c.task.Tolerance):
			return 1
		}
		return 0
	})
	return ranked
}
