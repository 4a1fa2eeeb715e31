package pareto

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// Below this fraction of a side, the logarithm of the room is continued as a parabola, so that points outside the
// gap have a score too.
const minRoom = 0.2

// goal turns the objectives into one score to minimise: minus the logarithm of the volume between a point and a
// gap's corner, which is hypervolume that the point would add. Unlike a weighted sum, it reaches concave fronts.
type goal struct{ corner, sides []float64 }

// term returns the part of the score that objective j has at that value, and its first two derivatives.
func (g *goal) term(j int, value float64) (score, slope, curvature float64) {
	room := (g.corner[j] - value) / g.sides[j]
	at := max(room, minRoom)
	short := 1 - room/at
	unit := 1 / (at * g.sides[j])
	return -math.Log(at) + short + short*short/2, (1 + short) * unit, unit * unit
}

func (g *goal) score(values []float64) (sum float64) {
	for j, v := range values {
		score, _, _ := g.term(j, v)
		sum += score
	}
	return sum
}

// expand makes q the second-order model of the score around the step d, given the objectives' models and their values
// at the centre. Each term is expanded around the matching entry of around. It overwrites scratch.
func (g *goal) expand(q *surrogate.Quadratic, models []*surrogate.Quadratic, values, around, d, scratch []float64) {
	clear(q.Gradient)
	q.Hessian.Clear()
	for j, model := range models {
		_, slope, curvature := g.term(j, around[j])
		gradient := model.GradientAt(scratch, d)
		linear.AddScaled(q.Gradient, slope, model.Gradient)
		linear.AddScaled(q.Gradient, curvature*(values[j]+model.Change(d)-around[j]-linear.Dot(gradient, d)), gradient)
		q.Hessian.AddOuter(curvature, gradient, gradient)
		if model.Hessian != nil {
			q.Hessian.AddScaled(slope, model.Hessian)
		}
	}
}
