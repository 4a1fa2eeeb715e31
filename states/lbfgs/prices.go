package lbfgs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

const (
	// At first a constraint is this many times as stiff as an objective that levels out within the first step.
	firstStiffness = 10.0
	// One with hardly a slope at the start is taken to be this many first steps away.
	farthestConstraint = 10.0
	// It becomes stiffer by a factor when new multipliers have not cut its error to this share.
	wantedFall = 0.25
	stiffening = 4.0
	// The search gives up when so many sets of multipliers in a row leave the largest error above this share.
	maxFutile  = 6
	usefulFall = 0.9
	// A descent is not worth finishing once it promises less than this share of what new multipliers would change.
	inexactness = 0.03
	// Each descent must be more exact than the one before, by this factor.
	tightening = 0.5
)

// prices is the Lagrangian, with what the method of multipliers needs to adapt it.
type prices struct {
	*part.Lagrangian
	set     bool
	squares []float64 // of each output's slopes at the start, summed
	pulls   []float64
	errors  []float64 // of each constraint, when the multipliers last changed
	least   float64   // of the largest error
	futile  int
	loosest float64 // what worthwhile may return; it falls with each set of multipliers
}

func newPrices(task *states.Task) prices {
	count := task.Inequalities + task.Equalities
	return prices{
		Lagrangian: part.NewLagrangian(task), set: count == 0, loosest: math.Inf(1), least: math.Inf(1),
		squares: make([]float64, 1+count), pulls: make([]float64, count), errors: make([]float64, count),
	}
}

func (p *prices) pullsAt(at *problem.Point) []float64 {
	for k, c := range at.Constraints {
		p.pulls[k] = p.Pull(k, c)
	}
	return p.pulls
}

func (p *prices) measure(at, beside *problem.Point, move float64) {
	if p.set {
		return
	}
	square := func(rise float64) float64 { return rise / move * rise / move }
	p.squares[0] += square(beside.F - at.F)
	for k, c := range at.Constraints {
		p.squares[1+k] += square(beside.Constraints[k] - c)
	}
}

// errorOf returns by how much constraint k is violated, or has room although its multiplier says that it binds.
func (p *prices) errorOf(k int, c float64) float64 {
	return math.Abs(p.Pull(k, c)-p.Multipliers[k]) / p.Stiffness[k]
}

// worthwhile returns the least gain that a descent under these multipliers should go on for.
func (p *prices) worthwhile(at *problem.Point) (gain float64) {
	for k, c := range at.Constraints {
		e := p.errorOf(k, c)
		gain += inexactness * p.Stiffness[k] * e * e
	}
	return min(gain, p.loosest)
}

// Weigh gives each constraint a first stiffness, from the slopes that have just been measured.
func (s *Search) Weigh() engine.Event {
	p := &s.prices
	length := max(s.firstLength(), s.run.Radius)
	usable := func(v float64) float64 {
		if v > 0 && linear.Finite(v) {
			return v
		}
		return 1
	}
	for k, c := range s.run.Point.Constraints {
		slope := usable(max(math.Sqrt(p.squares[1+k]), math.Abs(c)/(length*farthestConstraint)))
		p.Stiffness[k] = usable(firstStiffness * usable(math.Sqrt(p.squares[0])) / length / slope / slope)
		p.errors[k] = math.Inf(1)
	}
	p.set = true
	return engine.Done
}

// Reprice ends the search if the constraints hold and the multipliers agree with them. Else it takes the next
// multipliers, and stiffens the constraints that are slow to come right.
func (s *Search) Reprice() engine.Event {
	p := &s.prices
	at := s.run.Point
	gap := 0.0
	for k, c := range at.Constraints {
		gap += math.Abs(p.Pull(k, c)) * p.errorOf(k, c)
	}
	if s.run.Merit.Feasible(at) && gap <= s.run.Merit.Margin(at.F)+math.SmallestNonzeroFloat64 && s.hope <= slowing*s.run.Merit.Negligible(at.F) {
		return s.run.Stop(merit.Converged, "the slopes promise no further gain")
	}
	p.loosest = tightening * p.worthwhile(at)
	for k, c := range at.Constraints {
		e := p.errorOf(k, c)
		p.Multipliers[k] = p.Pull(k, c)
		if e > wantedFall*p.errors[k] && e > s.run.Task.Tolerance/10 {
			p.Stiffness[k] *= stiffening
		}
		p.errors[k] = e
	}
	p.futile++
	if largest := floats.Norm(p.errors, math.Inf(1)); largest < usefulFall*p.least {
		p.least = largest
		p.futile = 0
	}
	if p.futile >= maxFutile {
		return s.run.Stop(merit.Stalled, "the constraints did not come right, however much their violation was made to cost")
	}
	s.memory.interrupt()
	s.gain = math.Inf(1)
	return engine.Done
}
