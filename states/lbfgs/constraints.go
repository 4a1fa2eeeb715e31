package lbfgs

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The method of multipliers is that of Bertsekas (1982), who advises wantedFall and 4 to 10 for penaltyGrowth.
// The other values are our own choice.
const (
	// At first ρ gives a constraint this many times the curvature of an objective that levels out within the first step.
	firstPenalty = 10.0
	// A constraint with hardly a gradient at the start is taken to be this many first steps away.
	farthestConstraint = 10.0
	// A penalty grows by a factor when an outer iteration has not cut the constraint's residual to this fraction.
	wantedFall    = 0.25
	penaltyGrowth = 4.0
	// The search gives up when so many outer iterations in a row leave the largest residual above this fraction.
	maxFutile  = 6
	usefulFall = 0.9
	// An inner minimisation ends once it predicts less than this fraction of what new multipliers would change.
	inexactness = 0.03
	// Each must be more exact than the one before, by this factor.
	tightening = 0.5
)

// augLagrangian is the augmented Lagrangian, with the state of the outer iterations that adapt it.
type augLagrangian struct {
	*part.Lagrangian
	estimates    []float64
	residuals    []float64 // of each constraint, when the multipliers last changed
	bestResidual float64   // the least that the largest of them has been
	futile       int       // outer iterations since it was
	maxTolerance float64   // of the next inner minimisation
}

func newAugLagrangian(task *states.Task) augLagrangian {
	count := task.Inequalities + task.Equalities
	l := augLagrangian{
		Lagrangian: part.NewLagrangian(task), estimates: make([]float64, count), residuals: slices.Repeat([]float64{math.Inf(1)}, count),
	}
	l.restart()
	return l
}

// restart forgets the progress of the outer iterations, but keeps the multipliers and the penalties.
func (l *augLagrangian) restart() {
	l.futile = 0
	l.bestResidual = math.Inf(1)
	l.maxTolerance = math.Inf(1)
}

// initialise sets the penalties from the squared length of each output's gradient, and the length of the first step.
func (l *augLagrangian) initialise(constraints, squares []float64, length float64) {
	usable := func(v float64) float64 {
		if v > 0 && linear.Finite(v) {
			return v
		}
		return 1
	}
	for k, c := range constraints {
		slope := usable(max(math.Sqrt(squares[1+k]), math.Abs(c)/(length*farthestConstraint)))
		l.Penalty[k] = usable(firstPenalty * usable(math.Sqrt(squares[0])) / length / slope / slope)
	}
}

// estimate returns the multiplier estimates at these values of the constraints. They are valid until the next call.
func (l *augLagrangian) estimate(constraints []float64) []float64 {
	for k, c := range constraints {
		l.estimates[k] = l.MultiplierEstimate(k, c)
	}
	return l.estimates
}

// residual is |c| for an equality, and |max(c, −λ/ρ)| for an inequality, which measures complementarity too.
func (l *augLagrangian) residual(k int, c float64) float64 {
	return math.Abs(l.MultiplierEstimate(k, c)-l.Multipliers[k]) / l.Penalty[k]
}

// innerTolerance returns the least reduction for which a minimisation under these multipliers should go on.
func (l *augLagrangian) innerTolerance(constraints []float64) (reduction float64) {
	for k, c := range constraints {
		r := l.residual(k, c)
		reduction += inexactness * l.Penalty[k] * r * r
	}
	return min(reduction, l.maxTolerance)
}

// dualityGap estimates by how much the residuals leave f uncertain.
func (l *augLagrangian) dualityGap(constraints []float64) (gap float64) {
	for k, c := range constraints {
		gap += math.Abs(l.MultiplierEstimate(k, c)) * l.residual(k, c)
	}
	return gap
}

// update is one outer iteration: the first-order update of λ, and a larger ρ for each residual that falls too slowly.
// It reports whether the residuals are still falling.
func (l *augLagrangian) update(constraints []float64, tolerance float64) bool {
	l.maxTolerance = tightening * l.innerTolerance(constraints)
	for k, c := range constraints {
		r := l.residual(k, c)
		l.Multipliers[k] = l.MultiplierEstimate(k, c)
		if r > wantedFall*l.residuals[k] && r > tolerance/10 {
			l.Penalty[k] *= penaltyGrowth
		}
		l.residuals[k] = r
	}
	l.futile++
	if largest := linear.MaxNorm(l.residuals); largest < usefulFall*l.bestResidual {
		l.bestResidual = largest
		l.futile = 0
	}
	return l.futile < maxFutile
}
