package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

// Sizes here are in standard deviations of the noise. They were tuned on the noisy class.
const (
	// The resolution is kept where the merit changes over it by between these.
	minSignal = 5.0
	maxSignal = 30.0
	// The search ends when the merit has not fallen by this much in that many times n+1 evaluations.
	realGain = 3.0
	patience = 7

	widening     = 4.0
	closeUpZoom  = 100.0
	maxWidenings = 8   // between two real gains
	muchLower    = 3.0 // the factor by which the objective must shrink before noise is measured again
)

// noiseWatch is when to measure noise, and whether the search still gains in it. The surrogate has its size.
type noiseWatch struct {
	asked       bool    // for a measurement
	spacing     float64 // of its points
	sharp       bool    // a probe has found a bend that is not smooth
	falseAlarms int
	averaging   bool // more points are wanted at this resolution

	// Since the last real gain:
	mark      float64 // the merit then
	marked    int     // the run's count of requests then; 0 before the first
	widenings int
	closeUp   bool // noise was measured at a finer spacing

	luckiest problem.Point // the best in noise, which the centre may have left again
	rises    []float64     // scratch
}

// ask calls for a measurement at that spacing.
func (n *noiseWatch) ask(spacing float64, sharp bool) engine.Event {
	n.asked = true
	n.spacing = spacing
	n.sharp = sharp
	return Suspect
}

// noteMerit starts the wait afresh if the merit has fallen by more than noise of that size explains.
func (n *noiseWatch) noteMerit(merit, size float64, requests int) {
	if n.marked == 0 || merit < n.mark-realGain*size {
		n.mark = merit
		n.marked = requests
		n.widenings = 0
		n.closeUp = false
	}
}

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
	spacing := tableSpacing * s.region.Resolution
	n.noteMerit(s.merit.Of(s.centre()), size, s.task.Requests())
	waited := s.task.Requests()-n.marked > patience*(s.n+1)
	mayWiden := n.widenings < maxWidenings
	switch {
	case signal > maxSignal*size && (mayWiden || !waited):
		return Coarse
	case muchLower*math.Abs(s.centre().F) < math.Abs(s.merit.NoiseAt): // noise often shrinks with the value
		return n.ask(spacing/widening, false)
	case signal < minSignal*size && mayWiden:
		return Drowned
	case waited && muchLower*math.Abs(s.centre().F) < size && !n.closeUp: // or was measured on far larger values
		n.closeUp = true
		return n.ask(spacing/closeUpZoom, false)
	case waited:
		return s.end(merit.Noisy)
	}
	n.averaging = true
	s.geometryRounds = 0
	s.measureGeometry()
	return Unsure
}

// signal returns the median change of the merit over one resolution, or NaN if no sample is about that far away.
func (s *Search) signal() float64 {
	const about = 5 // a factor on the square of the distance
	here := s.merit.Of(s.centre())
	rises := s.noise.rises[:0]
	for _, p := range s.surrogate.Samples {
		if square := p.Square / (s.region.Resolution * s.region.Resolution); square > 1.0/about && square < about {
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
	s.region = trust.NewRegion(widening * s.region.Resolution)
	s.geometryRounds = 0
	return engine.Done
}
