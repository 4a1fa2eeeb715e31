package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Sizes here are in standard deviations of the noise.
const (
	// The resolution is kept where the merit changes over it by between these.
	faintSignal = 5.0
	loudSignal  = 30.0
	// A step whose gain is lost in the noise is taken unless it seems this much worse.
	forgiven = 2.0
	// Once a step promises less than this, feasibility comes first.
	restoreBelow = 10.0
	// The search ends when the merit has not fallen by this much in that many times n+1 evaluations.
	realGain  = 3.0
	lingering = 7

	widening     = 4.0
	closeUpZoom  = 100.0
	maxWidenings = 8   // between two real gains
	muchLower    = 3.0 // the factor by which the objective must shrink before noise is measured again
)

// noise is how the search deals with noise. Its sizes are the surrogate's.
type noise struct {
	spacing     float64 // at which to listen
	sharp       bool
	falseAlarms int
	widenings   int
	closeUp     bool // it has listened at a finer spacing since the last real gain

	mark          float64       // the merit at the last real gain
	marked        int           // the run's count of requests then; 0 before the first
	cannotRestore bool          // the last step did not lessen the violation
	luckiest      problem.Point // the best in noise, which the centre may have left again
	rises         []float64
}

func (n *noise) markProgress(merit float64, requests int) {
	n.mark = merit
	n.marked = requests
}

func (s *Search) inNoise() bool { return s.surrogate.Noisy() }

func (s *Search) noiseInMerit() float64 {
	size := s.surrogate.Noise(0)
	for k, multiplier := range s.multipliers {
		size += math.Abs(multiplier) * s.surrogate.Noise(1+k)
	}
	return size
}

// Compare holds the resolution where the function's shape shows above the noise, until the gains there run out.
func (s *Search) Compare() engine.Event {
	n := &s.noise
	size := s.noiseInMerit()
	signal := s.signal()
	if here := s.merit.Of(s.centre()); n.marked == 0 || here < n.mark-realGain*size {
		n.markProgress(here, s.task.Requests())
		n.widenings = 0
		n.closeUp = false
	}
	waited := s.task.Requests()-n.marked > lingering*(s.n+1)
	mayWiden := n.widenings < maxWidenings
	switch {
	case signal > loudSignal*size && (mayWiden || !waited):
		return Coarse
	case muchLower*math.Abs(s.centre().F) < math.Abs(s.merit.NoiseAt): // noise often shrinks with the value
		return s.suspect(listenSpacing*s.resolution/widening, false)
	case signal < faintSignal*size && mayWiden:
		return Drowned
	case waited && muchLower*math.Abs(s.centre().F) < size && !n.closeUp: // or was measured on far larger values
		n.closeUp = true
		return s.suspect(listenSpacing*s.resolution/closeUpZoom, false)
	case waited:
		return s.end(merit.Noisy)
	}
	s.explored = 0
	s.findDoubt()
	return Unsure
}

// signal returns the median change of the merit over one resolution, or NaN if no sample is about that far away.
func (s *Search) signal() float64 {
	const about = 5 // a factor on the square of the distance
	here := s.merit.Of(s.centre())
	rises := s.noise.rises[:0]
	for _, p := range s.surrogate.Samples {
		if square := p.Square / (s.resolution * s.resolution); square > 1.0/about && square < about {
			rises = append(rises, math.Abs(s.merit.Of(&p.Point)-here)/square)
		}
	}
	s.noise.rises = rises
	if len(rises) == 0 {
		return math.NaN()
	}
	slices.Sort(rises)
	return rises[len(rises)/2]
}

// Widen raises the resolution.
func (s *Search) Widen() engine.Event {
	s.noise.widenings++
	s.resolution *= widening
	s.radius = s.resolution
	s.explored = 0
	return engine.Done
}

// drift takes a step whose gain cannot be told from noise on trust, as the models know more than one value does.
func (s *Search) drift(points []*problem.Point) {
	before := s.centre().Violation
	s.learnBelow(points, s.merit.Of(s.centre())+forgiven*s.surrogate.Noise(0))
	s.noise.cannotRestore = !s.noise.cannotRestore && before > s.task.Tolerance && s.centre().Violation >= before/2
	s.radius = max(s.resolution, s.radius/2)
}

// mustRestore reports whether the next step should only seek feasibility. Steps in noise never become short, so they
// would not reach it by themselves.
func (s *Search) mustRestore() bool {
	size := s.surrogate.Noise(0)
	return size > 0 && s.hope < restoreBelow*size && !s.merit.Feasible(s.centre()) && !s.noise.cannotRestore
}

// restore makes the step the shortest one onto the constraints that bind.
func (s *Search) restore() {
	const token = 0.01 // a gain that is enough to have the step tried
	s.subproblem.Restoration()
	linear.Scale(s.step, min(1, s.radius/linear.Norm(s.subproblem.Corrected)), s.subproblem.Corrected)
	s.hope = max(s.merit.Of(s.centre())-s.expected(s.step), token*s.surrogate.Noise(0))
}
