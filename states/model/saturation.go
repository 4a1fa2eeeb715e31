package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// saturation finds inequalities that have no slope where they are violated: they level off, or say only yes or no.
// Such a value tells just which side of a boundary its point is on, so the point is treated like one that failed.
type saturation struct {
	task  *states.Task
	merit *merit.Merit // keeps the levels, for later searches too

	worst []*problem.Point         // for each inequality, the point that has violated it most
	at    map[*problem.Point][]int // the inequalities that each point of the last batch saturated
	met   problem.Point            // the best point that violates none; failed while there is none
	isNew bool                     // points at a level may have been kept before it was known
}

func newSaturation(task *states.Task, by *merit.Merit, start *problem.Point) saturation {
	s := saturation{at: map[*problem.Point][]int{}, task: task, merit: by, worst: make([]*problem.Point, task.Inequalities)}
	s.met.Fail()
	s.detect(start.Clone())
	return s
}

// detect marks p as failed if it is at a known level. While every point is, nothing would be left, so it does not.
func (s *saturation) detect(p *problem.Point) {
	delete(s.at, p)
	if p.Failed() || len(s.worst) == 0 {
		return
	}
	for k, c := range p.Constraints[:len(s.worst)] {
		switch worst := s.worst[k]; {
		case c <= s.task.Tolerance:
		case c > s.merit.Saturation[k]:
			s.merit.Saturation[k] = math.Inf(1) // it was only one stair of a rounded output
			s.worst[k] = p.Clone()
		case worst == nil || c > worst.Constraints[k]:
			s.worst[k] = p.Clone()
		case c == worst.Constraints[k] && c < s.merit.Saturation[k] && s.differEverywhere(p.X, worst.X):
			s.merit.Saturation[k] = c
			s.isNew = true
		}
	}
	if slices.Max(p.Constraints[:len(s.worst)]) <= s.task.Tolerance && p.Beats(&s.met, s.task.Tolerance) {
		s.isNew = s.isNew || s.met.Failed()
		s.met.Set(p)
	}
	if !s.met.Failed() && s.merit.Saturates(p) {
		s.fail(p)
	}
}

func (s *saturation) fail(p *problem.Point) {
	for k, level := range s.merit.Saturation {
		if p.Constraints[k] >= level {
			s.at[p] = append(s.at[p], k)
		}
	}
	p.Fail()
}

// differEverywhere rules out that two values agree merely because the variables on which they depend do.
func (s *saturation) differEverywhere(a, b []float64) bool {
	differ := 0
	for i, v := range a {
		isStuck := s.task.Step[i] > 0 || v == s.task.Lower[i] || v == s.task.Upper[i]
		switch {
		case v != b[i] && s.task.Step[i] == 0:
			differ++
		case !isStuck:
			return false
		}
	}
	return 2*differ > len(a)
}

// leaveSaturation drops the points at a level that has just been found, and the models that they have spoilt.
func (s *Search) leaveSaturation() {
	found := &s.evaluator.saturation
	if !found.isNew || found.met.Failed() {
		return
	}
	found.isNew = false
	isSpoilt := func(p *surrogate.Sample) bool { return s.merit.Saturates(&p.Point) }
	centre := s.centre().Clone()
	if s.merit.Saturates(centre) {
		centre = &found.met
	} else if !slices.ContainsFunc(s.surrogate.Samples, isSpoilt) {
		return
	}
	var sound []*problem.Point
	for _, p := range s.surrogate.Samples {
		if !isSpoilt(p) && !slices.Equal(p.X, centre.X) {
			sound = append(sound, p.Clone())
		}
	}
	frame := s.surrogate.Frame
	s.surrogate.Reset(centre, frame.Clone())
	for _, p := range sound {
		s.surrogate.Add(p)
	}
	clear(s.multipliers)
	s.trial.uphill.Fail()
	s.levels.forget()
	for _, p := range s.evaluator.tried {
		if s.merit.Saturates(p) {
			found.fail(p)
		}
	}
}

// overshot reports whether p failed only by going too far beyond constraints that have a slope on this side.
func (s *Search) overshot(p *problem.Point) bool {
	at := s.evaluator.saturation.at[p]
	return len(at) > 0 && !slices.ContainsFunc(at, func(k int) bool { return linear.Norm(s.surrogate.Models[1+k].Gradient) == 0 })
}

// retreat moves each point of the last batch that overshot down those slopes, and evaluates it again. From there the
// models learn how the boundary curves, which a value beyond it cannot tell them.
func (s *Search) retreat() {
	for _, share := range [...]float64{0.5, 1} { // of the point's distance from the centre
		var again []*problem.Point
		for _, p := range s.evaluator.tried {
			if !s.overshot(p) {
				continue
			}
			d := s.surrogate.StepTo(s.d, p.X)
			length := linear.Norm(d)
			for _, k := range s.evaluator.saturation.at[p] {
				uphill := s.surrogate.Models[1+k].GradientAt(s.x, d)
				linear.AddScaled(d, -share*length/max(linear.Norm(uphill), tiny), uphill)
			}
			s.surrogate.At(p.X, linear.Scale(d, min(1, length/linear.Norm(d)), d))
			again = append(again, p)
		}
		s.evaluator.evaluate(again, s.centre())
	}
}
