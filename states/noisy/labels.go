package noisy

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
)

// HasLabels says whether any variable is a choice.
func (s *Search) HasLabels() engine.Event { return engine.Answer(s.whole.HasChoices()) }

// Relabel races the centre against each change of one label. Each round repeats those that are left twice as often as
// the last, and drops any that is clearly behind. It spends about as much as the regression has since the last race.
func (s *Search) Relabel() engine.Event {
	rivals := s.relabellings()
	allowance := max(s.whole.Requests()-s.raced, 2*minRepeats*len(rivals))
	began := s.whole.Requests()
	results := make([]samples, len(rivals))
	for count := minRepeats; len(rivals) > 1 && s.whole.Requests()-began+count*len(rivals) <= allowance; count *= 2 {
		for k, x := range rivals {
			results[k] = append(results[k], s.repeatWhole(x, count)...)
		}
		best := s.leader(results)
		for k := len(rivals) - 1; k > 0; k-- {
			if len(results[k]) == 0 || s.isClearlyWorse(results[k], results[best]) {
				rivals = slices.Delete(rivals, k, k+1)
				results = slices.Delete(results, k, k+1)
				best = s.leader(results)
			}
		}
	}
	if best := s.leader(results); best > 0 && (len(results[0]) == 0 || s.isLikelyBetter(results[best], results[0])) {
		s.beginAt(rivals[best])
		s.atCentre = nil
	}
	s.raced = s.whole.Requests()
	return engine.Done
}

// relabellings returns the centre, and then the same with one label changed, where the cheap constraints allow that.
func (s *Search) relabellings() [][]float64 {
	centre := s.wholePoint(s.centre)
	xs := [][]float64{centre}
	region := feasible.NewRegion(s.whole)
	for i := range centre {
		for place := s.whole.Lower[i]; s.whole.Domain(i).Choices != nil && place <= s.whole.Upper[i]; place++ {
			x := slices.Clone(centre)
			x[i] = place
			if place != centre[i] && (!region.Guards() || region.Contains(x)) {
				xs = append(xs, x)
			}
		}
	}
	return xs
}

func (s *Search) repeatWhole(x []float64, count int) samples {
	points := make([]*problem.Point, count)
	for k := range points {
		points[k] = &problem.Point{X: slices.Clone(x)}
	}
	s.whole.EvaluateAll(points)
	return slices.DeleteFunc(points, (*problem.Point).Failed)
}

func (s *Search) leader(results []samples) (best int) {
	lowest := math.Inf(1)
	for k, repeats := range results {
		if len(repeats) > 0 && !s.breaksExact(repeats[0]) && s.merit(repeats) < lowest {
			lowest = s.merit(repeats)
			best = k
		}
	}
	return best
}

func (s *Search) isLikelyBetter(these, those samples) bool {
	standardError := s.fit.noise * math.Sqrt(1/float64(len(these))+1/float64(len(those)))
	return s.breaksExact(those[0]) || s.merit(those)-s.merit(these) > 2*standardError
}
