package model

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	warpStride   = 4.0  // between one knee and the next that is tried
	warpBar      = 6.0  // the gain in log-likelihood that a warp needs over none
	warpEvidence = 9    // samples, beyond those that the gradient takes, before a warp is considered
	gentlest     = 16.0 // a knee this many times above the highest sample is no warp
)

// warp compresses the rises of an unconstrained objective above a knee, as a logarithm does. That moves no minimum,
// but keeps a few huge values from ruining the model. The knee is chosen by likelihood.
type warp struct {
	knee  float64 // 0 for none
	turns int     // rivals so far
}

func compress(rise, knee float64) float64 {
	if knee == 0 || rise <= 0 {
		return rise
	}
	return knee * math.Log1p(rise/knee)
}

// chooseKnee lets one rival take the place of the present knee: in turn a higher one, a lower one and none.
func (s *surrogate) chooseKnee() {
	highest := 0.0
	meanPower := 0.0
	for _, p := range s.samples {
		rise := max(p.F-s.centre.F, tiny)
		highest = max(highest, rise)
		meanPower += float64(math.Ilogb(rise)) / float64(len(s.samples))
	}
	s.factorFor(0).Forward(s.curved, s.squares)
	s.turns++
	rival := 0.0
	switch {
	case s.knee == 0 && s.turns%2 == 0:
		rival = highest
	case s.knee == 0:
		rival = math.Exp2(meanPower)
	case s.turns%3 == 0:
		rival = s.knee * warpStride
	case s.turns%3 == 1:
		rival = s.knee / warpStride
	}
	if s.knee > gentlest*highest {
		s.knee = 0
	} else if s.likelihood(rival) > s.likelihood(s.knee) {
		s.knee = rival
	}
}

// likelihood returns how probable the samples are with that knee, as a logarithm, given a bowl of any depth.
// s.curved must hold the bowl's image under the factor.
func (s *surrogate) likelihood(knee float64) float64 {
	stretch := 0.0
	for i, p := range s.samples {
		rise := p.F - s.centre.F
		compressed := compress(rise, knee)
		s.rest[i] = compressed - linear.Dot(s.models[0].gradient, p.offset)
		if knee > 0 && rise > 0 {
			stretch -= compressed / knee
		}
	}
	if knee == 0 {
		stretch = warpBar
	}
	s.factorFor(0).Forward(s.rest, s.rest)
	linear.AddScaled(s.rest, -shareOf(s.rest, s.curved), s.curved)
	return stretch - float64(len(s.rest))*math.Log(linear.Norm(s.rest))
}
