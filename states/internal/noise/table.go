// Package noise tells noise from a kink or a plateau by a table of differences along a line, after Moré and Wild (2011).
package noise

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// TableSize is the number of points on the line.
	TableSize = 9
	// A second difference inside the table that is this many times those at its ends is a kink.
	kinkFactor = 1.5
)

// Table is values at equal distances along a line, with NaN where the evaluation failed.
type Table [TableSize]float64

// Tabulate rechanges the table of one value of the points.
func Tabulate(points []*problem.Point, value func(*problem.Point) float64) (t Table) {
	for i, p := range points {
		t[i] = math.NaN()
		if !p.Failed() {
			t[i] = value(p)
		}
	}
	return t
}

// Ties counts the neighbours that are equal.
func (t *Table) Ties() (count int) {
	for i, v := range t[1:] {
		if v == t[i] {
			count++
		}
	}
	return count
}

// secondDifferences rechanges those that have a value.
func (t *Table) secondDifferences() (differences []float64) {
	for i := range t[2:] {
		if d := t[i] - 2*t[i+1] + t[i+2]; !math.IsNaN(d) {
			differences = append(differences, d)
		}
	}
	return differences
}

// signs counts the clear second differences that have the rarer sign, and the changes of sign.
func (t *Table) signs() (rarer, changes int) {
	const faintFraction = 0.05
	differences := t.secondDifferences()
	up := 0
	faint := faintFraction * linear.Norm(differences)
	differences = slices.DeleteFunc(differences, func(d float64) bool { return math.Abs(d) <= faint })
	for _, d := range differences {
		if d > 0 {
			up++
		}
	}
	return min(up, len(differences)-up), signChanges(differences)
}

// Deviation rechanges the standard deviation of noise, or 0 if the values do not bend up and down as noise does.
// Kinks bend one way, and a jump once each way.
func (t *Table) Deviation() float64 {
	const varianceOfDifference = 1 + 4 + 1
	if t.Dips() {
		return 0
	}
	if rarer, changes := t.signs(); min(rarer, changes) >= 2 {
		differences := t.secondDifferences()
		return linear.Norm(differences) / math.Sqrt(float64(varianceOfDifference*len(differences)))
	}
	if t.zigzags() {
		return t.Residual()
	}
	return 0
}

// Dips reports whether the values fall into one hollow whose sides level off, as at a cusp, or at a well that is
// narrower than the table. Its second differences have both signs and its rim may be flat, but it is neither noise nor a terrace.
func (t *Table) Dips() bool {
	bottom := slices.Index(t[:], slices.Min(t[:]))
	if bottom < 2 || bottom > TableSize-3 {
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

// zigzags reports whether the second differences rise and fall all along the table, as they do where noise rides on a curve.
// Beside a kink they are level, and on a smooth function they turn once at most.
func (t *Table) zigzags() bool {
	const faintFraction = 0.02
	differences := t.secondDifferences()
	if len(differences) < TableSize-2 {
		return false
	}
	changes := linear.Sum(make([]float64, len(differences)-1), differences[1:], -1, differences[:len(differences)-1])
	faint := faintFraction * linear.Norm(changes)
	return signChanges(changes) >= 2 && !slices.ContainsFunc(changes, func(change float64) bool { return math.Abs(change) <= faint })
}

// signChanges counts the changes of sign.
func signChanges(values []float64) (changes int) {
	for i := 1; i < len(values); i++ {
		if (values[i] > 0) != (values[i-1] > 0) {
			changes++
		}
	}
	return changes
}

// Residual rechanges the standard deviation of what a cubic cannot explain, which is NaN if a value is missing.
func (t *Table) Residual() float64 {
	const (
		order                = 4
		varianceOfDifference = 70
	)
	differences := *t
	for left := TableSize - 1; left >= TableSize-order; left-- {
		for i := range left {
			differences[i] -= differences[i+1]
		}
	}
	return linear.Norm(differences[:TableSize-order]) / math.Sqrt(varianceOfDifference*(TableSize-order))
}

// HasKink reports whether the values bend clearly more somewhere inside than at the ends, and not to and fro as
// noise that was too faint to measure would.
func (t *Table) HasKink() bool {
	const last = TableSize - 3
	inner := 0.0
	for i := 1; i < last; i++ {
		inner = max(inner, SecondDifference(t[i:]))
	}
	_, changes := t.signs()
	return changes < 2 && inner > kinkFactor*max(SecondDifference(t[:]), SecondDifference(t[last:]))
}

// SecondDifference returns the size of that of the first three values.
func SecondDifference(values []float64) float64 { return math.Abs(values[0] - 2*values[1] + values[2]) }
