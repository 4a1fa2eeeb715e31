package journal

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// An entry holds a choice as its place among the labels of its own run. The user may reorder, add or drop labels
// between runs, so the places are translated as the file is read.

// labels has the choices of each variable. It is nil if no variable has any.
type labels [][]string

// labelsOf returns nil for a problem that is all formula, where a label means nothing but its place.
func labelsOf(p *problem.Problem) (l labels) {
	space, _, _ := p.Space() // it was checked before
	if !space.HasChoices() || p.Program == nil && p.File() != "" {
		return nil
	}
	for _, d := range space.Domains {
		l = append(l, slices.Clone(d.Choices))
	}
	return l
}

func (l labels) equal(other labels) bool { return slices.EqualFunc(l, other, slices.Equal) }

// adopt rewrites x, whose choices are places among other labels, with their places among these. A label that is
// missing is added at the end, which is outside the problem's bounds.
func (l labels) adopt(x []float64, other labels) {
	for i := range min(len(l), len(other)) {
		label, found := problem.Domain{Choices: other[i]}.Label(x[i])
		if !found {
			continue
		}
		if !slices.Contains(l[i], label) {
			l[i] = append(l[i], label)
		}
		x[i] = float64(1 + slices.Index(l[i], label))
	}
}

func (l labels) clone() (clone labels) {
	for _, choices := range l {
		clone = append(clone, slices.Clone(choices))
	}
	return clone
}

// hasDroppedLabel reports whether a point has a label that the problem has no longer, so that no new line can name it.
func (c *contents) hasDroppedLabel(x []float64) bool {
	for i := range c.labels {
		if count := len(c.problem.Domains[i].Choices); count > 0 && x[i] > float64(count) {
			return true
		}
	}
	return false
}
