package merit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// UnboundedMessage is what the default machine and its models tell the user when they end in that way.
const UnboundedMessage = "the objective keeps improving without limit; a bound or a constraint may be missing"

// AtWallMessage is for an answer at the edge of a hidden constraint.
func (m *Merit) AtWallMessage() string {
	if slices.ContainsFunc(m.Saturation, func(level float64) bool { return !math.IsInf(level, 1) }) {
		return "the answer is at the edge of a constraint that has no slope, or of a region in which evaluations fail"
	}
	return "the answer is at the edge of a region in which evaluations fail"
}

// Roughly rounds v to one digit, for a message.
func Roughly(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 0, 64), 64) // an overflow gives infinity, which will do
	return rounded
}

// NoiseMessage tells the user what the noise means for the answer.
func (m *Merit) NoiseMessage() string {
	switch {
	case m.Noise == 0:
		return "the constraints look noisy, so the answer may meet them only by chance" + m.StochasticAdvice()
	case m.Terraced:
		return fmt.Sprintf("the objective is flat around the answer, and the least change seen nearby is %g", Roughly(2*m.Noise))
	}
	return fmt.Sprintf("the objective looks noisy at about %g, so digits below that mean nothing", Roughly(m.Noise)) + m.StochasticAdvice()
}

// StochasticAdvice names the flag for noise, unless it was given.
func (m *Merit) StochasticAdvice() string {
	if m.task.Stochastic {
		return ""
	}
	return "; if one point can give different values, use --stochastic"
}
