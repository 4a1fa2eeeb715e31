package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	tiltError            = 2e-3 // to which a wall's direction is measured, in radians
	caution              = 1.0
	clearance            = 0.05 // in lengths of a step, that a point keeps from the walls when it must not fail
	leanShare            = 0.02
	wallsPerVariable     = 4
	failuresBeforeSurvey = 3
	staleShare           = 0.3
)

// wall is a tangent plane of the region in which evaluations fail, in the variables' own units.
type wall struct {
	touch  []float64
	normal []float64 // points into the region
	binds  bool      // it held the last step back
	tested bool      // at this resolution
}

// appendWalls appends a row for each wall, for a further step from d that must stay the room away from it.
func (p *subproblem) appendWalls(rows []qp.Row, d []float64, room float64) []qp.Row {
	for _, w := range p.walls {
		last := len(rows)
		rows = linear.Resize(rows, last+1)
		normal := p.near.Basis.ApplyTransposed(linear.Resize(rows[last].Normal, len(d)), w.normal)
		linear.Scale(normal, 1/linear.Norm(normal), normal)
		away := linear.Sum(p.at, d, -1, p.near.Offset(p.at, w.touch, p.near.centre.X))
		beyond := linear.Dot(normal, away) + caution*tiltError/4*linear.Norm(away) + room
		rows[last] = qp.Row{Normal: normal, Offset: beyond / p.radius, Soft: true}
	}
	return rows
}

// keepClear moves the step d as little as it can to be the room away from every wall and bound.
// It goes as far beyond the wall of index through, if there is one.
func (p *subproblem) keepClear(d []float64, room float64, through int) {
	rows := p.appendWalls(p.bentRows[:0], d, room)
	if through >= 0 {
		rows[through].Equal = true
		rows[through].Offset -= 2 * room / p.radius
	}
	rows = p.near.AppendBounds(rows, p.task, p.near.Place(p.at, p.near.centre.X, 1, d), p.radius, len(d))
	for i := len(p.walls); i < len(rows); i++ {
		rows[i].Offset, rows[i].Soft = rows[i].Offset+room/p.radius, true
	}
	p.solver.Minimize(p.normal, nil, nil, rows, afterRounding)
	linear.AddScaled(d, p.radius*min(1, 1/linear.Norm(p.normal)), p.normal)
	p.bentRows = rows
}

func (s *Search) walled() bool { return len(s.sub.walls) > 0 }

func (s *Search) addWall(w *wall) {
	walls := append(s.sub.walls, w)
	if len(walls) > wallsPerVariable*s.n {
		oldest := max(0, slices.IndexFunc(walls, func(w *wall) bool { return !w.binds }))
		walls = slices.Delete(walls, oldest, oldest+1)
	}
	s.sub.walls = walls
}

// forgetWalls drops those that were measured too far away for the resolution.
func (s *Search) forgetWalls() {
	s.sub.walls = slices.DeleteFunc(s.sub.walls, func(w *wall) bool {
		w.tested = false
		return tiltError*linear.Norm(s.near.Offset(s.other, w.touch, s.near.centre.X)) > s.resolution/staleShare
	})
}

func (s *Search) untestedWall() int {
	return slices.IndexFunc(s.sub.walls, func(w *wall) bool { return w.binds && !w.tested })
}

// Lean evaluates just beyond a wall that holds the step back, and drops the wall if that succeeds.
func (s *Search) Lean() engine.Event {
	j := s.untestedWall()
	s.sub.walls[j].tested = true
	clear(s.other)
	s.sub.keepClear(s.other, leanShare*s.resolution, j)
	s.plan(s.other)
	if points := s.evaluate(); !points[0].Failed() {
		s.sub.walls = slices.Delete(s.sub.walls, j, j+1)
		s.learn(points)
	}
	return engine.Done
}

// cosine returns that of the angle between two walls, in the frame.
func (s *Search) cosine(a, b *wall) float64 {
	u, v := s.near.Basis.ApplyTransposed(s.x, a.normal), s.near.Basis.ApplyTransposed(s.other, b.normal)
	return linear.Dot(u, v) / math.Max(linear.Norm(u)*linear.Norm(v), 1e-300)
}
