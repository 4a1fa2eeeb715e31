package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	tableSize = 9
	// A bend inside the table that is this many times those at its ends is a kink.
	spike = 1.5
)

// table is values at equal distances along a line, with NaN where the evaluation failed.
type table [tableSize]float64

func tabulate(points []*problem.Point, value func(*problem.Point) float64) (t table) {
	for i, p := range points {
		t[i] = math.NaN()
		if !p.Failed() {
			t[i] = value(p)
		}
	}
	return t
}

// ties counts the neighbours that are equal.
func (t *table) ties() (count int) {
	for i, v := range t[1:] {
		if v == t[i] {
			count++
		}
	}
	return count
}

// bends returns the second differences that have a value.
func (t *table) bends() (bends []float64) {
	for i := range t[2:] {
		if bend := t[i] - 2*t[i+1] + t[i+2]; !math.IsNaN(bend) {
			bends = append(bends, bend)
		}
	}
	return bends
}

// pattern counts the clear bends that go the rarer way, and how often the way changes.
func (t *table) pattern() (rarer, turns int) {
	const faintShare = 0.05
	bends := t.bends()
	up := 0
	faint := faintShare * linear.Norm(bends)
	bends = slices.DeleteFunc(bends, func(bend float64) bool { return math.Abs(bend) <= faint })
	for _, bend := range bends {
		if bend > 0 {
			up++
		}
	}
	return min(up, len(bends)-up), countTurns(bends)
}

// scatter returns the standard deviation of noise, or 0 if the values do not bend up and down as noise does.
// Kinks bend one way, and a jump once each way.
func (t *table) scatter() float64 {
	const varianceOfBend = 1 + 4 + 1
	if t.dips() {
		return 0
	}
	if rarer, turns := t.pattern(); min(rarer, turns) >= 2 {
		bends := t.bends()
		return linear.Norm(bends) / math.Sqrt(float64(varianceOfBend*len(bends)))
	}
	if t.zigzags() {
		return t.wobble()
	}
	return 0
}

// dips reports whether the values fall into one hollow whose sides level off, as at a cusp, or at a well that is
// narrower than the table. Its bends go both ways and its rim may be flat, but it is neither noise nor a terrace.
func (t *table) dips() bool {
	bottom := slices.Index(t[:], slices.Min(t[:]))
	if bottom < 2 || bottom > tableSize-3 {
		return false
	}
	left := slices.Clone(t[:bottom+1])
	slices.Reverse(left)
	return levelsOff(left) && levelsOff(t[bottom:])
}

// levelsOff reports whether values rise from the first, more slowly after the steepest rise, and stay once level.
func levelsOff(values []float64) bool {
	rises := linear.Sum(make([]float64, len(values)-1), values[1:], -1, values[:len(values)-1])
	slices.Reverse(rises)
	last := len(rises) - 1
	return rises[last] > 0 && rises[0] >= 0 && rises[0] < slices.Max(rises) && slices.IsSorted(rises[:last])
}

// zigzags reports whether the bends rise and fall all along the table, as they do where noise rides on a curve.
// Beside a kink they are level, and on a smooth function they turn once at most.
func (t *table) zigzags() bool {
	const faintShare = 0.02
	bends := t.bends()
	if len(bends) < tableSize-2 {
		return false
	}
	changes := linear.Sum(make([]float64, len(bends)-1), bends[1:], -1, bends[:len(bends)-1])
	faint := faintShare * linear.Norm(changes)
	return countTurns(changes) >= 2 && !slices.ContainsFunc(changes, func(change float64) bool { return math.Abs(change) <= faint })
}

// countTurns counts the changes of sign.
func countTurns(values []float64) (turns int) {
	for i := 1; i < len(values); i++ {
		if (values[i] > 0) != (values[i-1] > 0) {
			turns++
		}
	}
	return turns
}

// wobble returns the standard deviation of what a cubic cannot explain, which is NaN if a value is missing.
func (t *table) wobble() float64 {
	const (
		order                = 4
		varianceOfDifference = 70
	)
	differences := *t
	for left := tableSize - 1; left >= tableSize-order; left-- {
		for i := range left {
			differences[i] -= differences[i+1]
		}
	}
	return linear.Norm(differences[:tableSize-order]) / math.Sqrt(varianceOfDifference*(tableSize-order))
}

// spiked reports whether the values bend clearly more somewhere inside than at the ends, and not to and fro as
// noise that was too faint to measure would.
func (t *table) spiked() bool {
	const last = tableSize - 3
	inner := 0.0
	for i := 1; i < last; i++ {
		inner = max(inner, bend(t[i:]))
	}
	_, turns := t.pattern()
	return turns < 2 && inner > spike*max(bend(t[:]), bend(t[last:]))
}
