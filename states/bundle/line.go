package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// Idle jobs try these multiples of the step together with the step itself.
var speculativeAlphas = [...]float64{1, 2, 0.5, 4, 0.25, 0.125, 8, 0.0625}

// line is the points centre + α·d that have been evaluated.
type line struct {
	run   *part.Run // its point is the centre
	frame merit.Frame
	d     []float64

	tried  []*sample
	chosen *problem.Point // where the next cut is made
	alpha  float64        // of the chosen point
	failed bool           // the full step did
}

type sample struct {
	problem.Point
	alpha float64
}

// begin evaluates the full step, and chooses it.
func (l *line) begin() {
	l.tried = l.tried[:0]
	l.choose(l.evaluate(speculativeAlphas[:]))
	l.failed = l.chosen.Failed()
}

func (l *line) choose(s *sample) {
	l.chosen = &s.Point
	l.alpha = s.alpha
}

// chooseOffLine chooses a point that no step led to.
func (l *line) chooseOffLine(p *problem.Point) {
	l.tried = l.tried[:0]
	l.choose(l.keep(0, p))
}

func (l *line) keep(alpha float64, p *problem.Point) *sample {
	l.tried = linear.Resize(l.tried, len(l.tried)+1)
	last := len(l.tried) - 1
	if l.tried[last] == nil {
		l.tried[last] = new(sample)
	}
	l.tried[last].Set(p)
	l.tried[last].alpha = alpha
	return l.tried[last]
}

// next returns the point at factor times the chosen alpha. If it must be evaluated, idle jobs take the ones after it.
func (l *line) next(factor float64) *sample {
	alpha := factor * l.alpha
	if i := slices.IndexFunc(l.tried, func(s *sample) bool { return s.alpha == alpha }); i >= 0 {
		return l.tried[i]
	}
	var alphas [len(speculativeAlphas)]float64
	for i := range alphas {
		alphas[i] = alpha * math.Pow(factor, float64(i))
	}
	return l.evaluate(alphas[:])
}

// evaluate tries as many of the alphas as there are jobs, and returns the first.
func (l *line) evaluate(alphas []float64) *sample {
	points := l.run.Batch(min(l.run.Task.Jobs, len(alphas)))
	first := len(l.tried)
	for i, p := range points {
		l.frame.Place(p.X, l.run.Point.X, alphas[i], l.d)
	}
	l.run.Task.EvaluateAll(points)
	for i, p := range points {
		l.keep(alphas[i], p)
	}
	return l.tried[first]
}
