package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// Below the first resolution the inputs are tested for smoothness, and the search may end. Below the second it must.
	fineResolution   = 1e-4
	finestResolution = 1e-11
)

// Refine lowers the resolution, the further the shorter the last step was.
func (s *Search) Refine() engine.Event {
	m := &s.models
	wasFine := m.Resolution < fineResolution
	m.settled = m.atLevel != nil && -s.gain(m.atLevel) <= s.negligible() && s.predicted <= s.negligible()
	m.atLevel = s.run.Point.Clone()
	m.Refine(linear.Clamp(3*linear.Norm(m.step)/m.Resolution, 0.03, 0.25))
	m.explored = 0
	if wasFine {
		return Fine
	}
	return Coarse
}

// Verify tests that the inputs are smooth here, as the models assume. If they are, and a whole level of resolution
// has gained nothing and promises nothing, the point is a minimum.
func (s *Search) Verify() engine.Event {
	m := &s.models
	feasible := s.run.Merit.Feasible(s.run.Point)
	if verdict := s.roughness(); verdict != merit.Unfinished {
		return s.run.Stop(verdict, roughMessages[verdict])
	}
	switch {
	case m.settled && feasible && (s.sub.Irregular || s.sub.HasSteps):
		return s.run.Stop(merit.Rough, "the formula has steps, or no derivative here, so the models cannot confirm a minimum")
	case m.settled && feasible:
		return s.run.Stop(merit.Converged, "the outputs are smooth here, and their models show no better point nearby")
	case m.settled || m.Resolution < finestResolution && !feasible:
		return s.run.Stop(merit.Stalled, "no step brings the constraints nearer to being met")
	case m.Resolution < finestResolution:
		return s.run.Stop(merit.Stalled, "the models keep promising gains that the steps do not bring")
	}
	return Coarse
}

var roughMessages = map[merit.Verdict]string{
	merit.Blocked: "evaluations fail right beside the answer",
	merit.Flat:    "the outputs do not change near the answer: they are rounded, or this is a plateau",
	merit.Noisy:   "the outputs are noisy, or have a kink, near the answer",
}

// roughness compares the inputs' second differences over two lengths of one line. Those of a smooth function fall
// with the square of the length, those at a kink with the length, and those of noise not at all.
func (s *Search) roughness() merit.Verdict {
	const (
		finer  = 10.0
		smooth = 30.0 // the least fall that counts as one of finer²
	)
	m := &s.models
	here := s.run.Point
	direction := s.lineInsideBounds(finer * m.Radius)
	if linear.Norm(direction) == 0 {
		return merit.Unfinished
	}
	points := s.run.Batch(4)
	for k, t := range [...]float64{1, -1, 1 / finer, -1 / finer} {
		linear.Sum(points[k].X, here.X, t, direction)
	}
	s.task.EvaluateAll(points)
	var bends [2]float64
	centre := s.formula.inputs(here)
	for k := range bends {
		if points[2*k].Failed() || points[2*k+1].Failed() {
			return merit.Blocked
		}
		above := s.formula.inputs(points[2*k])
		below := s.formula.inputs(points[2*k+1])
		if k == 0 && slices.Equal(above, centre) && slices.Equal(below, centre) && s.dependsOnInputs() {
			return merit.Flat
		}
		for j, value := range centre {
			bends[k] += s.sub.InputWeight(j) * math.Abs(above[j]-2*value+below[j])
		}
	}
	if bends[1] > bends[0]/smooth && bends[0]+bends[1] > s.negligible()+checkGain*s.sub.Rounding() {
		return merit.Noisy
	}
	s.learn(points)
	return merit.Unfinished
}

func (s *Search) dependsOnInputs() bool {
	for j := range s.sub.Tape.Inputs {
		if s.sub.InputWeight(j) > 0 {
			return true
		}
	}
	return false
}

// lineInsideBounds returns a random move of that length, without the variables that it would take past a bound either way.
func (s *Search) lineInsideBounds(length float64) []float64 {
	x := s.run.Point.X
	unit := linear.Gaussian(make([]float64, len(x)), s.task.Random)
	move := s.models.set.Place(make([]float64, len(x)), make([]float64, len(x)), length/linear.Norm(unit), unit)
	for i, v := range move {
		if math.Abs(v) > min(x[i]-s.task.Lower[i], s.task.Upper[i]-x[i]) {
			move[i] = 0
		}
	}
	return move
}
