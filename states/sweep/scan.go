package sweep

import (
	"cmp"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// The first scan has this many points on each axis, and each later one as many more, up to a limit.
	scanPoints    = 24
	maxScanPoints = 240
	// One dip is looked into for every so many points, and half as many in each further round.
	pointsPerDip = 6
	deepenings   = 3
	// A dip is tried no nearer to its lowest point than this share of the wider side.
	minShift = 0.02
)

// scan is the points along one axis through the best point.
type scan struct {
	axis   int
	line   []*problem.Point // in the order of that variable
	rounds int
}

// Scan evaluates points all along one variable's range, with the others as they are at the best point.
func (s *Search) Scan() engine.Event {
	count := min(scanPoints*s.turns[s.way], maxScanPoints)
	offset := s.h.Task.Random.Float64()
	values := make([]float64, count)
	for k := range values {
		values[k] = s.within(s.scan.axis, (float64(k)+offset)/float64(count))
	}
	s.scan.line = []*problem.Point{s.found}
	s.scan.rounds = 0
	s.addToLine(values)
	return engine.Done
}

// addToLine evaluates, as one batch, those values of the variable that are new.
func (s *Search) addToLine(values []float64) {
	axis := s.scan.axis
	s.batch = nil
	for _, v := range values {
		p := &problem.Point{X: slices.Clone(s.found.X)}
		p.X[axis] = v
		s.h.Task.Snap(p.X)
		if place, known := slices.BinarySearchFunc(s.scan.line, p, func(a, b *problem.Point) int { return cmp.Compare(a.X[axis], b.X[axis]) }); !known {
			s.scan.line = slices.Insert(s.scan.line, place, p)
			s.batch = append(s.batch, p)
		}
	}
	s.h.Task.EvaluateAll(s.batch)
}

// Deepen tries the bottom of each of the lowest dips on the line. The lowest point so far need not be in the deepest.
func (s *Search) Deepen() engine.Event {
	line := s.scan.line
	var dips []int
	for k := 1; k+1 < len(line); k++ {
		if line[k] != s.found && s.compare(line[k], line[k-1]) < 0 && s.compare(line[k], line[k+1]) <= 0 {
			dips = append(dips, k)
		}
	}
	slices.SortStableFunc(dips, func(a, b int) int { return s.compare(line[a], line[b]) })
	var values []float64
	for _, k := range dips[:min(len(dips), (len(line)/pointsPerDip)>>s.scan.rounds+1)] {
		values = append(values, bottom(s.scan.axis, line[k-1], line[k], line[k+1]))
	}
	s.addToLine(values)
	s.scan.rounds++
	if s.scan.rounds < deepenings && len(s.batch) > 0 {
		return More
	}
	return engine.Done
}

// bottom returns where a parabola through a dip is lowest. Beside a failed or infeasible point there may be no such
// parabola, and it returns the middle of the wider side.
func bottom(axis int, before, low, after *problem.Point) float64 {
	at := low.X[axis]
	left := at - before.X[axis]
	right := after.X[axis] - at
	wider := right
	if left > right {
		wider = -left
	}
	down := (before.F - low.F) / left
	up := (after.F - low.F) / right
	shift := (down*right - up*left) / (2 * (down + up))
	switch {
	case !(down >= 0 && up >= 0 && linear.Finite(shift)):
		return at + wider/2
	case max(shift, -shift) < minShift*max(left, right):
		return at + minShift*wider
	}
	return at + shift
}

// Keep moves to the lowest point of the line, and goes on to the next variable. After the last it says whether
// the best point was beaten.
func (s *Search) Keep() engine.Event {
	s.found = slices.MinFunc(slices.Insert(s.scan.line, 0, s.found), s.compare) // first, so that it wins a tie
	s.scan.axis++
	switch {
	case s.scan.axis < len(s.found.X):
		return More
	case s.h.Merit.Beats(s.found, s.h.Start):
		s.radius = fromDip
		return Found
	}
	return Nothing
}
