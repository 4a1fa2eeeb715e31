package front

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// With more than three objectives, the hypervolume of more than maxExact points is estimated along so many rays.
const (
	maxExact = 100
	rays     = 4096
)

// Hypervolume returns the volume of the region that the points dominate, after each objective is scaled to 0 at the
// ideal and 1 at the nadir, up to the reference value in each. The points need not be a front.
//
// It is exact for two or three objectives, and for up to 100 points. Beyond that, where the exact value takes too
// long, it is an estimate that is usually within 2% and is the same at each call.
func Hypervolume(points [][]float64, ideal, nadir []float64, reference float64) float64 {
	var boxes [][]float64 // each point spans a box with the reference point; these are its sides
	for _, p := range points {
		sides := make([]float64, len(p))
		for j, v := range p {
			sides[j] = reference - scaled(v, ideal[j], nadir[j])
		}
		if slices.Min(sides) > 0 {
			boxes = append(boxes, sides)
		}
	}
	switch {
	case len(boxes) == 0:
		return 0
	case len(ideal) <= 3 || len(boxes) <= maxExact:
		return union(boxes)
	}
	return estimate(boxes)
}

// union adds up what each box has beyond those that are longer on the last axis (While, Bradstreet and Barone, 2012).
func union(boxes [][]float64) (volume float64) {
	if len(boxes) == 0 || len(boxes[0]) <= 3 {
		return sweep(boxes)
	}
	last := len(boxes[0]) - 1
	slices.SortFunc(boxes, func(a, b []float64) int { return cmp.Compare(b[last], a[last]) })
	negated := make([]float64, last) // as a Set keeps the lowest
	for i, box := range boxes {
		var overlaps Set[[]float64]
		for _, longer := range boxes[:i] {
			for j := range negated {
				negated[j] = -min(box[j], longer[j])
			}
			overlaps.Add(negated, func() []float64 { return floats.ScaleTo(make([]float64, last), -1, negated) })
		}
		volume += box[last] * (floats.Prod(box[:last]) - union(overlaps.Items()))
	}
	return volume
}

// sweep passes a plane down the third axis, and keeps the area of the boxes that it cuts (Beume et al., 2009).
func sweep(boxes [][]float64) (volume float64) {
	for i := range boxes {
		for len(boxes[i]) < 3 {
			boxes[i] = append(boxes[i], 1)
		}
	}
	slices.SortFunc(boxes, func(a, b []float64) int { return cmp.Or(cmp.Compare(b[2], a[2]), cmp.Compare(a[0], b[0])) })
	var cut staircase
	for _, box := range boxes {
		volume += box[2] * cut.add(corner{box[0], box[1]})
	}
	return volume
}

type corner struct{ width, height float64 }

// staircase is the outline of rectangles that share the origin, from the narrowest and highest to the widest.
type staircase []corner

// add joins a rectangle to the outline, and returns the area that is new.
func (s *staircase) add(c corner) (area float64) {
	steps := *s
	end := sort.Search(len(steps), func(i int) bool { return steps[i].width >= c.width })
	floor := 0.0
	if end < len(steps) {
		floor = steps[end].height
	}
	if floor >= c.height {
		return 0
	}
	first := end
	right := c.width
	for first > 0 && steps[first-1].height <= c.height {
		first--
		area += (right - steps[first].width) * (c.height - floor)
		right = steps[first].width
		floor = steps[first].height
	}
	left := 0.0
	if first > 0 {
		left = steps[first-1].width
	}
	*s = slices.Replace(steps, first, end, c)
	return area + (right-left)*(c.height-floor)
}

// estimate averages, over rays from the reference point, the m-th power of the distance at which each leaves the
// boxes (Deng and Zhang, 2019). The rays go through a simplex, in units of the longest side on each axis.
func estimate(boxes [][]float64) float64 {
	_, longest := Extent(boxes)
	m := len(longest)
	random := rand.New(rand.NewPCG(1, 1))
	slowness := make([]float64, m)
	sum := 0.0
	whole := 0.0 // the same sum for the box of the longest sides, whose volume is known
	for range rays {
		for j := range slowness {
			slowness[j] = random.ExpFloat64()
		}
		total := floats.Sum(slowness)
		for j, share := range slowness {
			slowness[j] = total / (share * longest[j])
		}
		sum += math.Pow(exit(boxes, slowness), float64(m))
		whole += math.Pow(exit([][]float64{longest}, slowness), float64(m))
	}
	return floats.Prod(longest) * sum / whole
}

// exit returns when a ray leaves the last of the boxes, given the time that it takes for one unit along each axis.
func exit(boxes [][]float64, slowness []float64) (last float64) {
	for _, box := range boxes {
		leaves := math.MaxFloat64
		for j, side := range box {
			if t := side * slowness[j]; t < leaves {
				leaves = t
			}
			if leaves <= last {
				break
			}
		}
		if leaves > last {
			last = leaves
		}
	}
	return last
}
