package simplex

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// maxVars lets a traced transition make its variables in one allocation.
const maxVars = 26

// measurement is what was found of the simplex at the end of the last iteration.
type measurement struct {
	measured    bool      // there has been one since the simplex was built
	x, previous []float64 // the best vertex then and the time before, on the grid
	fx, spread  float64
	rounded     []float64 // scratch
}

// sizes are the four quantities that must all be small for a simplex to have converged.
type sizes struct {
	move     float64 // of the best vertex in the last iteration
	size     float64 // from the best vertex to the newest
	variance float64 // of the values
	spread   float64 // from the best value to the worst
}

var unmeasured = sizes{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}

func tolerancesOf(settings engine.Settings) sizes {
	return sizes{
		settings.Real("move_tolerance"), settings.Real("size_tolerance"),
		settings.Real("variance_tolerance"), settings.Real("spread_tolerance"),
	}
}

// below is false if a failed vertex has made a size NaN.
func (s sizes) below(limit sizes) bool {
	return s.move < limit.move && s.size < limit.size && s.variance < limit.variance && s.spread < limit.spread
}

func (s sizes) appendTo(vars engine.Vars) engine.Vars {
	return append(vars,
		engine.Number("move", s.move), engine.Number("size", s.size),
		engine.Number("variance", s.variance), engine.Number("spread", s.spread))
}

// measure ranks the vertices and makes the best one the current point.
func (s *simplex) measure() {
	s.rank()
	s.x, s.previous = s.previous, s.x
	s.copyAsEvaluated(s.x, s.best)
	s.measured = true
	s.fx = s.values[s.best]
	s.spread = s.values[s.worst] - s.values[s.best]
}

func (s *simplex) copyAsEvaluated(x []float64, vertex int) {
	copy(x, s.vertices[vertex])
	if s.hasGrid {
		s.task.Snap(x)
	}
}

func (s *simplex) sizes() sizes {
	if !s.measured {
		return unmeasured
	}
	s.copyAsEvaluated(s.rounded, s.newest)
	return sizes{scale.RelativeDistance(s.x, s.previous), scale.RelativeDistance(s.x, s.rounded), variance(s.values), s.spread}
}

// isSmall tries the spread first, which spares most iterations the other three sizes.
func (s *simplex) isSmall() bool {
	return s.spread < s.tolerances.spread && s.sizes().below(s.tolerances)
}

func variance(values []float64) float64 {
	var mean, sum float64
	for _, f := range values {
		mean += f - values[0] // offsets, so that equal values give exactly 0 however large they are
	}
	mean /= float64(len(values))
	for _, f := range values {
		deviation := f - values[0] - mean
		sum += deviation * deviation
	}
	return sum / float64(len(values)-1)
}

// Converged asks whether the simplex and the differences of its values are small.
func (s *simplex) Converged() engine.Event { return engine.Answer(s.isSmall()) }

// Limit asks whether the iterations are used up. Restarts are limited too, as they may need no counted iteration.
func (s *simplex) Limit() engine.Event {
	return engine.Answer(max(s.iterations, s.rebuilds) >= s.limit)
}

// Vars returns what watchers see.
func (s *simplex) Vars() engine.Vars {
	vars := append(make(engine.Vars, 0, maxVars),
		s.task.ShowPoint("x", s.x), s.task.ShowValue("fx", s.fx),
		s.task.ShowPoint("trial", s.trial.x), s.showValue("trial_f", s.trial.f),
		s.task.ShowPoints("simplex", s.vertices), engine.Count("iteration", s.iterations), engine.Count("iteration_limit", s.limit))
	return s.sizes().appendTo(s.appendCompared(vars))
}

// appendCompared adds what a trial point is built from and compared with.
func (s *simplex) appendCompared(vars engine.Vars) engine.Vars {
	if len(s.sorted) == 0 {
		return vars
	}
	values := make([]float64, len(s.values))
	for i, f := range s.values {
		values[i] = s.task.ShowValue("", f).Number
	}
	last := len(s.sorted) - 1
	vars = append(vars, engine.List("values", values), s.task.ShowValue("best_f", s.sorted[0]),
		s.task.ShowValue("second_worst_f", s.sorted[last-1]), s.task.ShowValue("worst_f", s.sorted[last]))
	if s.hasCentroid {
		vars = append(vars, s.task.ShowPoint("centroid", s.centroid), s.showValue("reflected_f", s.reflected.f))
	}
	if s.metBound || s.hasGrid {
		vars = append(vars, engine.Number("gain_since_rebuild", s.builtValue-s.fx))
	}
	return vars
}

// showValue takes NaN for a value that is not known yet.
func (s *simplex) showValue(name string, f float64) engine.Var {
	if math.IsNaN(f) {
		return engine.Null(name)
	}
	return s.task.ShowValue(name, f)
}

// Outcome returns how the search stands.
func (s *simplex) Outcome() states.Outcome {
	outcome := states.Outcome{
		Iterations: s.iterations, X: s.x, F: s.fx,
		Details: append(s.sizes().appendTo(nil), engine.Count("shrinks", s.shrinks), engine.Count("rebuilds", s.rebuilds)),
	}
	outcome.Status, outcome.Message = ending.AtLimit(s.limit)
	if s.isSmall() {
		outcome.Message = fmt.Sprintf("the simplex shrank below %g", s.tolerances.size)
		outcome.Status = states.Converged
	}
	return outcome
}
