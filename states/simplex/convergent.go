package simplex

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// What the convergent simplex finds of its first simplex, and of a trial point.
const (
	Sound        engine.Event = "sound"
	Degenerate   engine.Event = "degenerate"
	Sufficient   engine.Event = "sufficient"
	Insufficient engine.Event = "insufficient"
	NoWorse      engine.Event = "no_worse"
	Worse        engine.Event = "worse"
)

// Unless the user says otherwise, a simplex may become this much flatter than it was built.
const usualFlattening = 1e-3

// Convergent is the data of a simplex method that asks for a sufficient decrease and guards the simplex's shape.
type Convergent struct {
	simplex
	shrink, growth float64
	minVolume      float64 // normalised; 0 leaves it to usualFlattening

	shape              shape
	minLogFatness      float64
	stretch            float64 // how much longer than asked the edges were made, to show beside huge coordinates
	diameter           float64 // when the iteration began
	rotated            [][]float64
	fruitless, tooFlat bool // the iteration ended in a shrink that gained too little; the first simplex was refused

	// What the last tests compared, for watchers.
	newDiameter, maxDiameter, newLogFatness float64
	requiredF, rotatedF                     float64
}

// NewConvergent returns a search that has evaluated nothing yet.
func NewConvergent(task *states.Task, settings engine.Settings) *Convergent {
	return &Convergent{
		simplex: newSimplex(task, settings),
		shrink:  settings.Real("shrink"), growth: settings.Real("growth"), minVolume: settings.Real("min_volume"),
		requiredF: math.NaN(), rotatedF: math.NaN(),
	}
}

// Init builds and evaluates the first simplex, and checks its shape.
func (s *Convergent) Init() engine.Event {
	s.simplex.Init()
	n := len(s.x)
	s.shape = newShape(n)
	s.rotated = linear.Zeros(n+1, n)
	if fatness := s.surveyBuilt(); math.IsInf(fatness, -1) || !(fatness >= s.minLogFatness) {
		s.tooFlat = true
		return Degenerate
	}
	return Sound
}

// Rebuild makes a new simplex at the best point.
func (s *Convergent) Rebuild() engine.Event {
	s.simplex.Rebuild()
	s.surveyBuilt()
	s.fruitless = false
	return engine.Done
}

func (s *Convergent) surveyBuilt() (logFatness float64) {
	s.shape.survey(s.vertices)
	s.diameter = s.shape.diameter(-1)
	s.stretch = 1
	for axis, v := range s.x {
		s.stretch = max(s.stretch, direct.FirstStride(s.task, axis, v, s.edge)/s.edge)
	}
	logFatness = s.shape.logFatness(s.diameter, s.shape.logVolume)
	s.minLogFatness = logFatness + math.Log(usualFlattening)
	if s.minVolume > 0 {
		s.minLogFatness = math.Log(s.minVolume)
	}
	return logFatness
}

// Centroid finds the centre of all vertices but the worst, the diameter and the reflected point.
func (s *Convergent) Centroid() engine.Event {
	s.simplex.Centroid()
	s.diameter = s.shape.diameter(-1)
	s.fruitless = false
	s.aimReflection()
	return engine.Done
}

// ReflectFits asks whether the reflected point would leave the simplex in good shape.
func (s *Convergent) ReflectFits() engine.Event { return s.fits(&s.reflected, s.growth*s.diameter) }

// ExpandFits asks the same of the expanded point.
func (s *Convergent) ExpandFits() engine.Event {
	s.aimExpansion()
	return s.fits(&s.expanded, s.growth*s.diameter)
}

// InsideFits asks the same of the inside contraction, which may not widen the simplex at all.
func (s *Convergent) InsideFits() engine.Event {
	s.aimInside()
	return s.fits(&s.contracted, s.diameter)
}

// OutsideFits asks the same of the outside contraction.
func (s *Convergent) OutsideFits() engine.Event {
	s.aimOutside()
	return s.fits(&s.contracted, s.diameter)
}

func (s *Convergent) fits(y *vertex, widest float64) engine.Event {
	diameter, logVolume := s.shape.ifReplaced(s.vertices, s.worst, y)
	y.logVolume = logVolume
	s.newDiameter = diameter
	s.maxDiameter = widest
	s.newLogFatness = s.shape.logFatness(diameter, logVolume)
	return engine.Answer(diameter <= widest && s.newLogFatness >= s.minLogFatness)
}

// Reflect evaluates the reflected point.
func (s *Convergent) Reflect() engine.Event { return s.decrease(s.propose(), s.secondWorst) }

// Expand evaluates the expanded point.
func (s *Convergent) Expand() engine.Event {
	if s.evaluate() <= s.reflected.f {
		return NoWorse
	}
	return Worse
}

// Contract evaluates the contracted point.
func (s *Convergent) Contract() engine.Event { return s.decrease(s.propose(), s.values[s.worst]) }

// Rotate tries the mirror image of the whole simplex through its best vertex.
func (s *Convergent) Rotate() engine.Event {
	s.rotatedF = s.scale(-1, s.rotated)
	return s.decrease(s.rotatedF, s.values[s.best])
}

// TakeRotated makes the mirror image the simplex.
func (s *Convergent) TakeRotated() engine.Event {
	s.takeMoved()
	s.shape.survey(s.vertices)
	return engine.Done
}

// Replace puts the chosen point in the place of the worst vertex.
func (s *Convergent) Replace() engine.Event {
	s.simplex.Replace()
	s.shape.replace(s.vertices, s.worst, s.chosen.logVolume)
	return engine.Done
}

// Shrink moves every vertex towards the best one.
func (s *Convergent) Shrink() engine.Event {
	s.shrinks++
	s.fruitless = s.decrease(s.scale(s.shrink, s.vertices), s.values[s.best]) == Insufficient
	s.takeMoved()
	s.shape.survey(s.vertices)
	return engine.Done
}

// Measure ends an iteration. One that only shrank the simplex, to no avail, does not count.
func (s *Convergent) Measure() engine.Event {
	if !s.fruitless {
		s.iterations++
	}
	s.measure()
	return engine.Done
}

// Stalled asks whether rounding keeps a fruitless shrink from making the simplex any smaller, or a bound has
// flattened a rotated simplex so that no other move will ever fit and a new one is due.
func (s *Convergent) Stalled() engine.Event {
	return engine.Answer(s.isStalled() || s.isCramped() && s.isFlat())
}

func (s *Convergent) isFlat() bool {
	return s.shape.logFatness(s.shape.diameter(-1), s.shape.logVolume) < s.minLogFatness
}

func (s *Convergent) isStalled() bool { return s.fruitless && !(s.shape.diameter(-1) < s.diameter) }

// decrease says whether f is below a vertex's value by the square of the diameter. A failure never is.
func (s *Convergent) decrease(f, rival float64) engine.Event {
	size := s.diameter / s.stretch
	s.requiredF = rival - size*size
	if f <= s.requiredF && !math.IsInf(f, 1) {
		return Sufficient
	}
	return Insufficient
}

// Vars returns what watchers see.
func (s *Convergent) Vars() engine.Vars {
	vars := append(s.simplex.Vars(), engine.Number("diameter", s.diameter))
	if !s.hasCentroid {
		return vars
	}
	return append(vars, engine.Number("present_diameter", s.shape.diameter(-1)),
		engine.Number("new_diameter", s.newDiameter), engine.Number("max_diameter", s.maxDiameter),
		engine.Number("new_volume", math.Exp(s.newLogFatness)), engine.Number("least_volume", math.Exp(s.minLogFatness)),
		s.showValue("required_f", s.requiredF), s.showValue("rotated_f", s.rotatedF))
}

// Outcome returns how the search stands.
func (s *Convergent) Outcome() states.Outcome {
	outcome := s.simplex.Outcome()
	switch {
	case s.tooFlat:
		outcome.Status = states.Stalled
		outcome.Message = "the first simplex is degenerate: its normalised volume is below min_volume"
	case outcome.Status != states.Converged && s.isStalled():
		outcome.Status = states.Stalled
		outcome.Message = "the simplex can shrink no further, but its values still differ"
	}
	return outcome
}
