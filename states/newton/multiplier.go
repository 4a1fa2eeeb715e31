package newton

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

// The events of the multiplier methods. Those that name versions pick the states that only they have.
const (
	RankDeficient  engine.Event = "rank_deficient"
	Version2       engine.Event = "version_2"
	OtherVersions  engine.Event = "other_versions"
	OKVersion5     engine.Event = "ok_version_5"
	NotMetVersion2 engine.Event = "not_met_2"
	NotMetVersion4 engine.Event = "not_met_4_5"
)

type version string

const (
	quadraticPenalty version = "1"
	quasiNewton      version = "2"
	pseudoNewton     version = "3"
	newtonBFGS       version = "4"
	newtonBroyden    version = "5"
)

// Multiplier is the data of the methods that minimise Ψ = f − cᵀλ(x) + ρ/2·cᵀc, with the multipliers λ a function of x.
type Multiplier struct {
	frame
	version             version
	rho                 float64
	minRho, maxRho      float64
	near, far           float64 // the violations at which ρ is least and most
	constraintTolerance float64

	estimate, nextEstimate *estimate
	inverse                linear.Matrix   // version 2: H, for the inverse of Ψ's Hessian
	multiplierHessians     []linear.Matrix // versions 4 and 5: Bᵢ, for the Hessian of each multiplier
	pair, multiplierPair   secant.Pair
}

// NewMultiplier returns a multiplier method at a task's start.
func NewMultiplier(task *states.Task, settings engine.Settings) *Multiplier {
	n := task.Dimension()
	constraints := task.Equalities
	m := &Multiplier{
		frame: newFrame(task, settings), version: version(settings.Choice("version")),
		minRho: settings.Real("min_penalty"), maxRho: settings.Real("max_penalty"),
		near: settings.Real("near"), far: settings.Real("far"), constraintTolerance: settings.Real("constraint_tolerance"),
		pair: secant.NewPair(n, n), multiplierPair: secant.NewPair(constraints, n),
	}
	m.estimate = newEstimate(m.here)
	m.nextEstimate = newEstimate(m.next)
	switch m.version {
	case quasiNewton:
		m.inverse = linear.Identity(n)
	case newtonBFGS, newtonBroyden:
		for range constraints {
			m.multiplierHessians = append(m.multiplierHessians, linear.Identity(n))
		}
	}
	return m
}

// Start evaluates the start, with its derivatives and multipliers.
func (m *Multiplier) Start() engine.Event {
	m.task.Evaluate(&m.here.Point)
	switch m.complete(m.estimate, m.prepare(m.estimate)) {
	case NotFinite:
		return m.divergeAtStart()
	case RankDeficient:
		return m.loseRank("at the start")
	}
	return OK
}

// prepare finds what Ψ needs at an evaluated point.
func (m *Multiplier) prepare(e *estimate) engine.Event {
	switch {
	case e.Failed():
		return NotFinite
	case m.version == quadraticPenalty:
		return OK
	case !m.derivatives.First(e.Iterate, m.derivatives.Outputs()):
		return NotFinite
	case !e.fitMultipliers():
		return RankDeficient
	}
	return OK
}

// complete adds what the derivatives of Ψ need, if the point was prepared.
func (m *Multiplier) complete(e *estimate, prepared engine.Event) engine.Event {
	outputs := m.derivatives.Outputs()
	if prepared != OK {
		return prepared
	}
	if m.version == quadraticPenalty && !m.derivatives.First(e.Iterate, outputs) {
		return NotFinite
	}
	if m.version == pseudoNewton {
		outputs = 1
	}
	if !m.derivatives.Second(e.Iterate, e.hessians[:outputs]...) {
		return NotFinite
	}
	e.differentiate(m.version)
	return OK
}

func (m *Multiplier) loseRank(where string) engine.Event {
	return m.stop(RankDeficient, states.Failed,
		"rank_deficient: the gradients of the constraints are dependent "+where+", which version=1 and newton-penalty allow")
}

// Penalty sets ρ for this iteration from the violation, and with it Ψ and its gradient.
func (m *Multiplier) Penalty() engine.Event {
	fraction := (linear.Norm(m.here.Constraints) - m.near) / (m.far - m.near)
	m.rho = m.minRho + (m.maxRho-m.minRho)*min(max(fraction, 0), 1)
	m.merit = m.estimate.merit(m.version, m.rho)
	m.estimate.gradient(m.gradient, m.version, m.rho)
	if m.version == quasiNewton {
		return Version2
	}
	return OtherVersions
}

// Solve finds the Newton direction for the version's Hessian of Ψ.
func (m *Multiplier) Solve() engine.Event {
	m.estimate.hessian(m.system, m.version, m.rho, m.multiplierHessians)
	return m.solve()
}

// QuasiNewton finds the direction from the learnt inverse Hessian.
func (m *Multiplier) QuasiNewton() engine.Event {
	clear(m.direction)
	m.inverse.MulAdd(m.direction, -1, m.gradient)
	return engine.Done
}

// Try makes Armijo's test on Ψ.
func (m *Multiplier) Try() engine.Event {
	m.evaluateNext()
	if m.prepare(m.nextEstimate) == OK && m.nextEstimate.merit(m.version, m.rho) <= m.merit+m.decrease*m.alpha*m.slope() {
		return Accepted
	}
	return Rejected
}

// Shrink shortens the step.
func (m *Multiplier) Shrink() engine.Event {
	m.alpha *= m.shrink
	if m.trialLength() >= m.stepFloor {
		return LongEnough
	}
	return TooShort
}

// Step finds Ψ and the derivatives at the new point.
func (m *Multiplier) Step() engine.Event {
	prepared := OK
	if m.forced {
		m.evaluateNext()
		prepared = m.prepare(m.nextEstimate)
	}
	switch m.complete(m.nextEstimate, prepared) {
	case NotFinite:
		return m.divergeAtStep()
	case RankDeficient:
		return m.loseRank("at the new point")
	}
	m.iterations++
	m.nextMerit = m.nextEstimate.merit(m.version, m.rho)
	m.last = m.next
	floats.SubTo(m.pair.S, m.next.X, m.here.X)
	if m.version == newtonBroyden {
		return OKVersion5
	}
	return OK
}

// Test applies the stopping rule.
func (m *Multiplier) Test() engine.Event {
	m.nextEstimate.gradient(m.nextGradient, m.version, m.rho)
	violation := linear.Norm(m.next.Constraints)
	switch {
	case m.hasSettled() && violation <= m.constraintTolerance:
		return m.stop(Met, states.Converged, fmt.Sprintf(
			"the point is stationary: the merit's gradient fell to %.3g and the constraints to %.3g", m.gradientNorm, violation))
	case m.iterations >= m.maxIterations:
		return m.reachLimit()
	case m.version == quasiNewton:
		return NotMetVersion2
	case m.version == newtonBFGS || m.version == newtonBroyden:
		return NotMetVersion4
	}
	return NotMet
}

// Accept makes the new point the current one.
func (m *Multiplier) Accept() engine.Event {
	m.estimate, m.nextEstimate = m.nextEstimate, m.estimate
	return m.frame.Accept()
}

// Vars returns what watchers see.
func (m *Multiplier) Vars() engine.Vars {
	return slices.Concat(m.frame.Vars(), engine.Vars{engine.Number("psi", m.merit)}, m.standing(m.estimate))
}

// Outcome returns how the search stands.
func (m *Multiplier) Outcome() states.Outcome {
	outcome := m.frame.Outcome()
	last := m.estimate
	if m.last == m.next {
		last = m.nextEstimate
	}
	if !last.Failed() {
		outcome.Details = append(outcome.Details, m.standing(last)...)
	}
	return outcome
}

func (m *Multiplier) standing(e *estimate) engine.Vars {
	multipliers := e.multipliers
	if m.version == quadraticPenalty {
		multipliers = floats.ScaleTo(make([]float64, len(e.Constraints)), -m.rho, e.Constraints)
	}
	return engine.Vars{
		engine.Number("constraint_norm", linear.Norm(e.Constraints)), engine.List("multipliers", multipliers), engine.Number("rho", m.rho),
	}
}
