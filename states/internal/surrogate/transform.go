package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	thresholdStride   = 4.0  // between one threshold and the next that is tried
	minLikelihoodGain = 6.0  // the gain in log-likelihood that a transform needs over none
	minExtraSamples   = 9    // samples, beyond those that the gradient takes, before a transform is considered
	maxThreshold      = 16.0 // a threshold this many times above the highest sample changes nothing
)

// outputTransform compresses the rises of an unconstrained objective above a threshold, as a logarithm does. That moves no minimum,
// but keeps a few huge values from ruining the model. The threshold is chosen by likelihood.
type outputTransform struct {
	logThreshold float64 // 0 for none
	rivals       int     // tried so far
}

// mayTransform reports whether the objective is the only output that is minimised or limited, and has samples enough.
func (s *Set) mayTransform() bool {
	return len(s.Models) == 1 && (s.options.Residuals == 0 || s.options.SumOfSquares) && len(s.Samples) >= s.dimension()+minExtraSamples
}

func compress(rise, threshold float64) float64 {
	if threshold == 0 || rise <= 0 {
		return rise
	}
	return threshold * math.Log1p(rise/threshold)
}

// chooseLogThreshold lets one rival take the place of the present threshold: in turn a higher one, a lower one and none.
func (s *Set) chooseLogThreshold() {
	highest := 0.0
	meanPower := 0.0
	for _, p := range s.Samples {
		rise := max(p.F-s.Centre.F, tiny)
		highest = max(highest, rise)
		meanPower += float64(math.Ilogb(rise)) / float64(len(s.Samples))
	}
	t := &s.transform
	t.rivals++
	rival := 0.0
	switch {
	case t.logThreshold == 0 && t.rivals%2 == 0:
		rival = highest
	case t.logThreshold == 0:
		rival = math.Exp2(meanPower)
	case t.rivals%3 == 0:
		rival = t.logThreshold * thresholdStride
	case t.rivals%3 == 1:
		rival = t.logThreshold / thresholdStride
	}
	if t.logThreshold > maxThreshold*highest {
		t.logThreshold = 0
	} else if s.likelihood(rival) > s.likelihood(t.logThreshold) {
		t.logThreshold = rival
	}
}

// likelihood returns how probable the samples are with that threshold, as a logarithm, given a bowl of any depth.
func (s *Set) likelihood(threshold float64) float64 {
	rest, bowl, _ := s.kernel.lists()
	s.factorFor(0).Forward(bowl, s.kernel.squares)
	logJacobian := 0.0
	for i, p := range s.Samples {
		rise := p.F - s.Centre.F
		compressed := compress(rise, threshold)
		rest[i] = compressed - linear.Dot(s.Models[0].Gradient, p.Offset)
		if threshold > 0 && rise > 0 {
			logJacobian -= compressed / threshold
		}
	}
	if threshold == 0 {
		logJacobian = minLikelihoodGain
	}
	s.factorFor(0).Forward(rest, rest)
	linear.AddScaled(rest, -projection(rest, bowl), bowl)
	return logJacobian - float64(len(rest))*math.Log(linear.Norm(rest))
}
