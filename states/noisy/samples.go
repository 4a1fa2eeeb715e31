package noisy

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/regression"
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
		if regression.Spread(s.differences(o)) > 0 {
			return true
		}
	}
	return false
}

// latestSpread is the [regression.Spread] of as many of the latest errors as agree, since the noise may change as the search moves.
func latestSpread(errors []float64) float64 {
	const fewest = 4
	count := min(fewest, len(errors))
	latest := regression.Spread(errors[len(errors)-count:])
	for count < len(errors) {
		chance := 1 + 4/math.Sqrt(float64(count)) // the factor by which so few may fall short
		count = min(2*count, len(errors))
		longer := regression.Spread(errors[len(errors)-count:])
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
	return regression.Median(values)
}
