package bundle

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The extrapolation along a valley is not from a publication, and these values are our own choice.
const (
	// A stage is this many times n+1 iterations.
	stageLength = 1.5
	// The search creeps when a stage gains this fraction of the one before, in nearly the same direction,
	steadyGain   = 0.6
	steadyCosine = 0.7
	// and this many times the predicted reduction of one step.
	stepsPerStage = 2.0
	// The first leap is this many stages long, and one that follows at once is longer than the last by a factor.
	firstLeap  = 4.0
	leapGrowth = 1.5
	// The first step after a leap is this fraction of it.
	stepAfterLeap = 0.1
	// A leap is judged when a step predicts less than this fraction of its expected gain, or after so many stages.
	settledReduction = 0.2
	maxStagesOfLeap  = 2.5
	// Another follows at once if it brought this fraction of that gain.
	successfulLeap = 0.3
)

// trail is where the centre has been. On the floor of a sharp, curved valley every step is short, as the cuts know
// only its tangent. A leap extrapolates the trail, even uphill, and is undone if the descent from there ends higher.
type trail struct {
	frame   merit.Frame
	penalty *penalty

	marks      []*problem.Point // the centres at the ends of the last three stages
	iterations int              // since the last mark or leap
	factor     float64          // the length of the next leap over that between the last two marks
	origin     *problem.Point   // of the leap that is yet to be judged; nil if there is none
	expected   float64          // its gain
}

func (t *trail) forget() { *t = trail{frame: t.frame, penalty: t.penalty} }

func (t *trail) mark(p *problem.Point) {
	t.marks = append(t.marks[max(0, len(t.marks)-2):], p.Clone())
	t.iterations = 0
}

// stages returns how many have passed since the last mark or leap.
func (t *trail) stages() float64 {
	return float64(t.iterations) / (stageLength * float64(len(t.frame.Inverse)+1))
}

// chord returns the step from mark i to the next, in the frame.
func (t *trail) chord(i int) []float64 {
	return t.frame.Offset(make([]float64, len(t.frame.Inverse)), t.marks[i+1].X, t.marks[i].X)
}

func (t *trail) gain(i int) float64 { return t.penalty.reduction(t.marks[i], t.marks[i+1]) }

// creeps reports whether the last two stages went steadily one way, by steps of about that predicted reduction.
func (t *trail) creeps(predicted float64) bool {
	if len(t.marks) < 3 {
		return false
	}
	before := t.chord(0)
	last := t.chord(1)
	return t.gain(1) > steadyGain*t.gain(0) && t.gain(1) > stepsPerStage*predicted &&
		linear.Dot(before, last) > steadyCosine*linear.Norm(before)*linear.Norm(last)
}

// leap writes into x a point further along the parabola through the marks, and returns how much further.
func (t *trail) leap(x []float64) (length float64) {
	before := linear.Norm(t.chord(0))
	last := linear.Norm(t.chord(1))
	length = t.factor * last
	for i, v := range t.marks[2].X { // Newton's divided differences
		slope := (v - t.marks[1].X[i]) / last
		earlier := (t.marks[1].X[i] - t.marks[0].X[i]) / before
		x[i] = v + length*(slope+(slope-earlier)*(length+last)/(before+last))
	}
	t.expected = t.factor * t.gain(1)
	t.origin = t.marks[2]
	t.iterations = 0
	return length
}

// settled reports whether the descent from a leap, whose next step has that predicted reduction, can be judged.
func (t *trail) settled(predicted float64) bool {
	return predicted < settledReduction*t.expected && t.iterations > len(t.frame.Inverse) || t.stages() > maxStagesOfLeap
}

// lowest returns the centre, or the origin of a leap that has left it higher.
func (t *trail) lowest(centre *problem.Point) *problem.Point {
	if t.origin != nil && t.penalty.reduction(t.origin, centre) < 0 {
		return t.origin
	}
	return centre
}
