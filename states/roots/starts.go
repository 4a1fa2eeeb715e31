package roots

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// haltonBlock is how many points are drawn from one scrambled sequence.
const haltonBlock = 256

// mapping is a way of laying the unit cube over the variables.
type mapping struct {
	// reach is how far a start may go where there is no bound, in sizes of the problem's start.
	reach float64
	// focus, unless 0, spreads the starts evenly over the orders of magnitude, down to this fraction of the span.
	focus float64
	// level puts all variables equally far along their ranges. With many variables, a smooth start is often the only good one.
	level bool
}

// mappings take turns. Each has its own sequence, so that each is evenly covered.
var mappings = [...]mapping{
	{reach: 4}, {reach: 20}, {reach: 1e3, focus: 1e-3}, {reach: 10}, {reach: 100}, {reach: 1e8, focus: 1e-8}, {reach: 2}, {reach: 10, level: true},
}

// starts makes the points from which solves begin.
type starts struct {
	task   *states.Task
	blocks [len(mappings)]*mat.Dense
	drawn  int
}

// spread writes the next start into x: the problem's own, then those of scrambled Halton sequences.
func (s *starts) spread(x []float64) []float64 {
	x = append(x[:0], s.task.Start...)
	s.drawn++
	if s.drawn == 1 {
		return x
	}
	turn := (s.drawn - 2) % len(mappings)
	row := (s.drawn - 2) / len(mappings) % haltonBlock
	if row == 0 {
		s.blocks[turn] = mat.NewDense(haltonBlock, len(x), nil)
		samplemv.Halton{Kind: samplemv.Owen, Q: distmv.NewUnitUniform(len(x), nil), Src: s.task.Random}.Sample(s.blocks[turn])
	}
	shares := s.blocks[turn].RawRowView(row)
	for i, fraction := range shares {
		if mappings[turn].level {
			fraction = shares[0]
		}
		x[i] = s.through(mappings[turn], i, fraction)
	}
	return x
}

// beside writes a start into x that is up to a third of the spans away from a root, or else has the root's orders of
// magnitude, which may be all that is known of the variables' units.
func (s *starts) beside(x, root []float64) []float64 {
	const (
		farthest = 0.3
		decades  = 2
	)
	reach := farthest * math.Pow(10, -decades*s.task.Random.Float64())
	x = linear.Gaussian(linear.Resize(x, len(root)), s.task.Random)
	byMagnitude := s.task.Random.IntN(3) == 0
	for i, v := range root {
		if byMagnitude {
			x[i] *= 2 * v
		} else {
			x[i] = v + x[i]*max(reach*scale.Span(s.task, i, v), s.task.Step[i])
		}
	}
	return x
}

// random writes a start into x that is uniform over the box, where there is one.
func (s *starts) random(x []float64, k int) []float64 {
	x = linear.Resize(x, s.task.Dimension())
	for i := range x {
		x[i] = s.through(mapping{reach: mappings[k%len(mappings)].reach}, i, s.task.Random.Float64())
	}
	return x
}

// through returns the value of variable i that lies a fraction of the way along its range.
func (s *starts) through(l mapping, i int, fraction float64) float64 {
	lower := s.task.Lower[i]
	upper := s.task.Upper[i]
	start := s.task.Start[i]
	size := scale.Span(s.task, i, s.task.Start[i])
	boxed := scale.Boxed(s.task, i)
	if !boxed {
		lower = max(lower, start-l.reach*size)
		upper = min(upper, start+l.reach*size)
	}
	switch smallest := linear.Clamp(0, lower, upper); {
	case l.focus > 0 && s.task.Step[i] == 0:
		return stretch(fraction, smallest, max(min(l.focus*size, 1), math.Abs(smallest)), lower, upper)
	case !boxed:
		return stretch(fraction, start, size, lower, upper)
	}
	margin := s.task.Step[i] / 2 // so that the ends of a grid are as likely as the rest
	return (1-fraction)*(lower-margin) + fraction*(upper+margin)
}

// stretch covers an interval evenly within a length of the centre, and logarithmically beyond.
func stretch(fraction, centre, length, lower, upper float64) float64 {
	from := math.Asinh((lower - centre) / length)
	to := math.Asinh((upper - centre) / length)
	if v := centre + length*math.Sinh(from+fraction*(to-from)); linear.Finite(v) {
		return v
	}
	return centre
}
