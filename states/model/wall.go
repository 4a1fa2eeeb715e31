package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// A wall's tilt is measured to the first angle. Steps keep the second, its likely error, away from it.
	tiltPrecision = 2e-3
	tiltError     = 1.2e-3
	// A point that must not fail keeps this share of its step away from the walls.
	clearance = 0.05
	leanDepth = 0.05 // in resolutions
	// A wall is forgotten when its tilt leaves its place in doubt by this many resolutions.
	wallDoubt        = 3.0
	wallsPerVariable = 4
	noWall           = -1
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
		beyond := linear.Dot(normal, away) + tiltError*linear.Norm(away) + room
		rows[last] = qp.Row{Normal: normal, Offset: beyond / p.radius, Soft: true}
	}
	return rows
}

// keepClear moves the step d as little as it can to be the room away from every wall and bound.
// It goes as far beyond the wall of index through, unless that is noWall.
func (p *subproblem) keepClear(d []float64, room float64, through int) {
	rows := p.appendWalls(p.bentRows[:0], d, room)
	if through != noWall {
		rows[through].Equal = true
		rows[through].Offset -= 2 * room / p.radius
	}
	rows = p.near.AppendBounds(rows, p.task, p.near.Place(p.at, p.near.centre.X, 1, d), p.radius, len(d))
	for i := len(p.walls); i < len(rows); i++ {
		rows[i].Offset = rows[i].Offset + room/p.radius
		rows[i].Soft = true
	}
	p.solver.Minimize(p.normal, nil, nil, rows, firm)
	linear.AddScaled(d, p.radius*min(1, 1/linear.Norm(p.normal)), p.normal)
	p.bentRows = rows
}

func (s *Search) walled() bool { return len(s.sub.walls) > 0 }

// AtWall reports whether a region in which evaluations fail held the last step back.
func (s *Search) AtWall() bool {
	return slices.ContainsFunc(s.sub.walls, func(w *wall) bool { return w.binds })
}

// addWall keeps a wall, in place of the oldest that does not bind once there are many.
func (s *Search) addWall(w *wall) {
	walls := s.sub.walls
	if len(walls) == wallsPerVariable*s.n {
		oldest := max(0, slices.IndexFunc(walls, func(w *wall) bool { return !w.binds }))
		walls = slices.Delete(walls, oldest, oldest+1)
	}
	s.sub.walls = append(walls, w)
}

// forgetWalls drops those that were measured too far away for a new resolution, and has the others tested again.
func (s *Search) forgetWalls() {
	s.sub.walls = slices.DeleteFunc(s.sub.walls, func(w *wall) bool {
		w.tested = false
		return tiltPrecision*s.distance(w.touch, s.centre().X) > wallDoubt*s.resolution
	})
}

func (s *Search) untestedWall() int {
	return slices.IndexFunc(s.sub.walls, func(w *wall) bool { return w.binds && !w.tested })
}

// Lean evaluates just beyond a wall that holds the step back, and drops the wall if that succeeds.
// The edge of the region may have curved away since it was measured.
func (s *Search) Lean() engine.Event {
	j := s.untestedWall()
	s.sub.walls[j].tested = true
	clear(s.other)
	s.sub.keepClear(s.other, leanDepth*s.resolution, j)
	s.plan(s.other)
	if points := s.evaluate(); !points[0].Failed() {
		s.sub.walls = slices.Delete(s.sub.walls, j, j+1)
		s.learn(points)
	}
	return engine.Done
}

// continuesWall reports whether w is nearly parallel to a wall that binds, and so more of the same curved edge.
func (s *Search) continuesWall(w *wall) bool {
	const parallel = 0.9 // a cosine
	normal := s.near.Basis.ApplyTransposed(s.x, w.normal)
	return slices.ContainsFunc(s.sub.walls, func(old *wall) bool {
		other := s.near.Basis.ApplyTransposed(s.other, old.normal)
		return old.binds && linear.Dot(normal, other) > parallel*linear.Norm(normal)*linear.Norm(other)
	})
}
