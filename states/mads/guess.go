package mads

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// A guess needs a matrix of bounds, so it is not made for more variables than this,
	maxGuessed = 300
	// nor for more slopes than this, which are the variables times the outputs.
	maxSlopes = 5_000_000
	// A guess follows the objective's slope for at most this many frames.
	guessReach = 10.0
	// It is pulled back onto the constraints at most this many times.
	maxCorrections = 4
	// Constraints that contradict one another are met as nearly as this softness allows.
	softness = 1e-12
)

// planes is what a whole poll says about the outputs around its centre, in coordinates along its directions.
// A poll alone cannot find the thin set on which an equality holds, nor slide far along a curved constraint.
type planes struct {
	centre  *problem.Point
	reached []float64     // by direction: the coordinate of its point, or 0 if there is none
	rises   linear.Matrix // by direction: the change of each output

	slopes, bends linear.Matrix // by output, along each direction
	rows          []qp.Row
	lengths       []float64 // of the constraints' slopes
	solver        qp.Solver
	factor        linear.Cholesky
	step          []float64
	corrections   int
}

func (p *planes) begin(centre *problem.Point) {
	n := len(centre.X)
	outputs := 1 + len(centre.Constraints)
	if p.centre == nil && n <= maxGuessed && n*outputs <= maxSlopes {
		p.centre = centre
		p.reached = make([]float64, 2*n)
		p.rises = linear.Zeros(2*n, outputs)
		p.slopes = linear.Zeros(outputs, n)
		p.bends = linear.Zeros(outputs, n)
		p.step = make([]float64, n)
	}
	clear(p.reached)
}

func (p *planes) note(d *directions, direction int, at *problem.Point) {
	if p.centre == nil || at.Failed() {
		return
	}
	p.reached[direction] = p.coordinates(d, at.X)[direction/2]
	p.rises[direction][0] = at.F - p.centre.F
	linear.Sum(p.rises[direction][1:], at.Constraints, -1, p.centre.Constraints)
}

// coordinates returns those of x, in the memory of the step.
func (p *planes) coordinates(d *directions, x []float64) []float64 {
	for i, v := range x {
		p.step[i] = (v - p.centre.X[i]) / d.lengths[i]
	}
	d.reflect(p.step)
	return p.step
}

// fit lays a parabola, or else a line, through each output along each direction in which a guess may move.
func (p *planes) fit(steps []float64) {
	p.slopes.Clear()
	p.bends.Clear()
	for j, step := range steps {
		ahead := p.reached[2*j]
		behind := p.reached[2*j+1]
		for o := range p.slopes {
			switch up, down := p.rises[2*j][o]/ahead, p.rises[2*j+1][o]/behind; {
			case step > 0:
			case ahead != 0 && behind != 0:
				p.bends[o][j] = 2 * (up - down) / (ahead - behind)
				p.slopes[o][j] = up - p.bends[o][j]*ahead/2
			case ahead != 0:
				p.slopes[o][j] = up
			case behind != 0:
				p.slopes[o][j] = down
			}
		}
	}
}

// linearise sets the rows to the constraints and the near bounds, for a step from a point near the centre.
func (s *Search) linearise(from *problem.Point) {
	p := &s.planes
	task := s.run.Task
	n := len(from.X)
	p.rows = p.rows[:0]
	p.lengths = p.lengths[:0]
	for k, c := range from.Constraints {
		length := linear.Norm(p.slopes[1+k])
		p.rows = qp.AppendRow(p.rows, n)
		row := &p.rows[k]
		row.Offset = -1
		p.lengths = append(p.lengths, length)
		if length > 0 {
			linear.Scale(row.Normal, 1/length, p.slopes[1+k])
			row.Offset = c / length
			row.Equal = k >= task.Inequalities
			row.Soft = true
		}
	}
	p.rows = qp.AppendBounds(p.rows, task.Space, from.X, n, 2*guessReach, func(i int, normal []float64) float64 {
		if task.Step[i] > 0 {
			return 0
		}
		normal[i] = 1
		s.directions.reflect(normal)
		return s.directions.lengths[i]
	})
}

// Guess tries the lowest point of the parabolas that fit the poll, within the planes that fit the constraints.
func (s *Search) Guess() engine.Event {
	p := &s.planes
	if p.centre == nil || !s.directions.aligned {
		return NoBetter
	}
	p.fit(s.run.Task.Step)
	s.linearise(&s.centre)
	least := max(linear.Norm(p.slopes[0])/guessReach, math.SmallestNonzeroFloat64)
	linear.Scale(p.slopes[0], 1/least, p.slopes[0])
	linear.Scale(p.bends[0], 1/least, p.bends[0])
	p.minimise()
	if s.run.Constrained() {
		for k, length := range p.lengths { // with the multipliers, the constraints' curvature counts too
			if multiplier := p.rows[k].Multiplier; multiplier != 0 {
				linear.AddScaled(p.bends[0], multiplier/length, p.bends[1+k])
			}
		}
		p.minimise()
	}
	p.corrections = 0
	return s.tryStep(s.centre.X)
}

// minimise finds the step for the objective's slopes and bends, in units in which a bend of 1 is the least.
func (p *planes) minimise() {
	p.factor.Truncate(0)
	clear(p.step)
	for j, bend := range p.bends[0] {
		p.factor.Append(p.step[:j], linear.Clamp(bend, 1, 1/softness), 1)
	}
	if p.factor.Size() == len(p.step) {
		p.solver.Minimize(p.step, &p.factor, p.slopes[0], p.rows, softness)
	}
}

// Correct pulls a guess that violates the constraints back onto them, by the shortest step that the planes allow.
func (s *Search) Correct() engine.Event {
	s.linearise(&s.trial)
	s.planes.solver.Minimize(s.planes.step, nil, nil, s.planes.rows, softness)
	s.planes.corrections++
	violation := s.trial.Violation
	switch event := s.tryStep(s.trial.X); {
	case event == Outside && s.trial.Violation > violation/2:
		return NoBetter
	case event == Better && linear.Norm(s.planes.coordinates(&s.directions, s.trial.X)) > 1:
		return Far // no poll along a curved constraint succeeds, so nothing else would enlarge the frame
	default:
		return event
	}
}

// tryStep evaluates the planes' step from a point. Such a point need not lie on the mesh: an equality holds off it.
func (s *Search) tryStep(from []float64) engine.Event {
	x := s.planes.step
	if length := linear.Norm(x); length > 2*guessReach {
		linear.Scale(x, 2*guessReach/length, x)
	}
	s.directions.reflect(x)
	for i, v := range from {
		x[i] = v + s.directions.lengths[i]*x[i]
	}
	if !s.run.Task.Snap(x) || slices.Equal(x, from) {
		return NoBetter
	}
	s.trial.X = append(s.trial.X[:0], x...)
	s.run.Task.Evaluate(&s.trial)
	switch success := s.offer(&s.trial); {
	case success:
		return Better
	case !s.trial.Failed() && !s.run.Merit.Feasible(&s.trial) && s.planes.corrections < maxCorrections:
		return Outside
	}
	return NoBetter
}
