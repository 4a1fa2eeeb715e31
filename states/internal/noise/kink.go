package noise

import "slices"

// The factors lie between what a smooth function and a kink give, and were tuned on the nonsmooth class.
const (
	// Halvings is how often a [KinkTest] halves its spacing.
	Halvings = 5
	// With each halving, the curvature that a second difference suggests stays the same on a smooth function, and
	// doubles at a kink. It must grow by the first factor, and then by the second each time.
	firstGrowth = 1.2
	laterGrowth = 1.6
	// Over two halvings a kink's second difference fades to about a quarter. One that keeps more than this may be noise.
	kinkFading = 0.4
)

// Shape is what a [KinkTest] has found.
type Shape int

// The shapes.
const (
	Undecided Shape = iota
	Smooth
	Kink
	KinkOrNoise // or a jump
)

// KinkTest closes in on the largest second difference along a line, by halving the spacing of three values.
type KinkTest struct {
	values          [3]float64
	middle, spacing float64
	minCurvature    float64
	seen            []float64 // the largest second difference after each halving
}

// NewKinkTest begins with the values at the places -1, 0 and 1 of a line.
func NewKinkTest(values [3]float64) KinkTest {
	return KinkTest{values: values, spacing: 1, minCurvature: firstGrowth * SecondDifference(values[:])}
}

// Next returns the two places whose values are wanted.
func (k *KinkTest) Next() (left, right float64) {
	return k.middle - k.spacing/2, k.middle + k.spacing/2
}

// Halve takes those values. A second difference that is at most negligible, or is NaN, counts as smooth.
func (k *KinkTest) Halve(left, right, negligible float64) Shape {
	k.spacing /= 2
	five := [5]float64{k.values[0], left, k.values[1], right, k.values[2]}
	differences := [3]float64{SecondDifference(five[0:]), SecondDifference(five[1:]), SecondDifference(five[2:])}
	largest := slices.Max(differences[:])
	if !(largest > k.minCurvature*k.spacing*k.spacing && largest > negligible) {
		return Smooth
	}
	at := slices.Index(differences[:], largest)
	k.values = [3]float64(five[at:])
	k.middle += float64(at-1) * k.spacing
	k.minCurvature *= laterGrowth
	k.seen = append(k.seen, largest)
	switch {
	case len(k.seen) < Halvings:
		return Undecided
	case largest/k.seen[Halvings-3] < kinkFading:
		return Kink
	}
	return KinkOrNoise
}

// Middle returns the value in the middle of the three.
func (k *KinkTest) Middle() float64 { return k.values[1] }
