package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// saturation finds inequalities that have no slope where they are violated: they level off, or say only yes or no.
// Such a value tells just which side of a boundary its point is on, so the point is treated like one that failed.
type saturation struct {
	task  *states.Task
	merit *merit.Merit // keeps the levels, for later searches too

	last  []*problem.Point // for each inequality, the latest point that violated it
	met   problem.Point    // the best point that violates none; failed while there is none
	isNew bool             // points at a level may have been kept before it was known
}

func newSaturation(task *states.Task, by *merit.Merit, start *problem.Point) saturation {
	s := saturation{task: task, merit: by, last: make([]*problem.Point, task.Inequalities)}
	s.met.Fail()
	s.detect(start.Clone())
	return s
}

// detect marks p as failed if it is at a known level. While every point is, nothing would be left, so it does not.
func (s *saturation) detect(p *problem.Point) {
	if p.Failed() || len(s.last) == 0 {
		return
	}
	var kept *problem.Point
	for k, c := range p.Constraints[:len(s.last)] {
		if c <= s.task.Tolerance {
			continue
		}
		if last := s.last[k]; last != nil && last.Constraints[k] == c && c < s.merit.Saturation[k] && s.differEverywhere(p.X, last.X) {
			s.merit.Saturation[k] = c
			s.isNew = true
		}
		if kept == nil {
			kept = p.Clone()
		}
		s.last[k] = kept
	}
	if kept == nil && p.Beats(&s.met, s.task.Tolerance) {
		s.isNew = s.isNew || s.met.Failed()
		s.met.Set(p)
	}
	if !s.met.Failed() && s.merit.Saturates(p) {
		p.Fail()
	}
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
	s.surrogate.Reset(centre, s.surrogate.Frame.Clone())
	for _, p := range sound {
		s.surrogate.Add(p)
	}
	clear(s.multipliers)
	s.trial.uphill.Fail()
	s.levels.forget()
	for _, p := range s.evaluator.tried {
		if s.merit.Saturates(p) {
			p.Fail()
		}
	}
}
