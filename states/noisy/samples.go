package noisy

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// maxSamples bounds the time of a fit. The oldest go first.
const maxSamples = 20_000

// samples are the points that have a value, the oldest first. Repeats of a point follow one another.
type samples []*problem.Point

func (s *samples) add(p *problem.Point) {
	if p.Failed() {
		return
	}
	if len(*s) == maxSamples {
		*s = slices.Delete(*s, 0, maxSamples/4)
	}
	*s = append(*s, p.Clone())
}

// differences returns those of output o between successive repeats, scaled to the spread of one value.
func (s samples) differences(o int) (differences []float64) {
	for k := 1; k < len(s); k++ {
		if slices.Equal(s[k].X, s[k-1].X) {
			differences = append(differences, (s[k].Output(o)-s[k-1].Output(o))/math.Sqrt2)
		}
	}
	return differences
}

func (s samples) anyNoise() bool {
	for o := 0; len(s) > 0 && o <= len(s[0].Constraints); o++ {
		if spread(s.differences(o)) > 0 {
			return true
		}
	}
	return false
}

// spread estimates the standard deviation of errors from their 70th percentile, which heavy tails hardly move.
// Where most are 0, as with counts of rare events, it is their root mean square.
func spread(errors []float64) float64 {
	const (
		quantile = 0.7
		ofNormal = 1.036
	)
	if len(errors) == 0 {
		return 0
	}
	sizes := make([]float64, len(errors))
	length := 0.0
	for k, e := range errors {
		sizes[k] = math.Abs(e)
		length = math.Hypot(length, e)
	}
	slices.Sort(sizes)
	if size := sizes[int(quantile*float64(len(sizes)))]; size > 0 {
		return size / ofNormal
	}
	return length / math.Sqrt(float64(len(sizes)))
}

// latestSpread is the [spread] of as many of the latest errors as agree, since the noise may change as the search moves.
func latestSpread(errors []float64) float64 {
	const fewest = 4
	count := min(fewest, len(errors))
	latest := spread(errors[len(errors)-count:])
	for count < len(errors) {
		chance := 1 + 4/math.Sqrt(float64(count)) // the factor by which so few may fall short
		count = min(2*count, len(errors))
		longer := spread(errors[len(errors)-count:])
		if latest > 0 && longer > chance*latest {
			break
		}
		latest = longer
	}
	return latest
}

// median returns that of output o.
func (s samples) median(o int) float64 {
	values := make([]float64, len(s))
	for k, p := range s {
		values[k] = p.Output(o)
	}
	slices.Sort(values)
	return values[len(values)/2]/2 + values[(len(values)-1)/2]/2
}
