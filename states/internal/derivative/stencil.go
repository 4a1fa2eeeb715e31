package derivative

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	// stepFactor shortens a step whose points failed, and lengthens one that changed no output.
	stepFactor   = 16
	maxWidenings = 3
	// A change below this many times the noise is too blurred to divide by a step.
	minClearChange = 100
	// batchSize bounds the memory of a batch, unless there are more jobs than this.
	batchSize = 512
)

// offsets are the multiples of the step to try, in order: central, then one-sided, then the same closer in.
var offsets = [...]float64{1, -1, 2, -2, 1.0 / stepFactor, -1.0 / stepFactor, 2.0 / stepFactor, -2.0 / stepFactor}

// stencil has an arm for each variable.
type stencil []arm

// arm is two evaluated points that differ from the centre in one variable.
type arm struct {
	step         float64
	tried, found int
	at           [2]float64   // the variable's value
	change       [2][]float64 // of each output, from the centre
}

// probe asks for the centre with variable i at a value.
type probe struct {
	i  int
	at float64
}

// sample evaluates the stencil around a site, once. It reports whether every arm has its two points.
func (s *Source) sample(site *Site) bool {
	if site.sampled {
		return true
	}
	if site.stencil == nil {
		site.stencil = make(stencil, len(site.X))
		s.wider = make(stencil, len(site.X))
	}
	variables := make([]int, len(site.X))
	for i, centre := range site.X {
		variables[i] = i
		site.stencil[i].step = min(s.step*s.size(i, centre), s.longestStep(i))
	}
	s.usedDifferences = true
	s.fill(site, site.stencil, variables)
	for _, arm := range site.stencil {
		if arm.found < len(arm.at) {
			return false
		}
	}
	for range maxWidenings {
		variables = s.widen(site, variables)
	}
	site.sampled = true
	return true
}

// longestStep leaves room for two points on one side, wherever the centre is.
func (s *Source) longestStep(i int) float64 { return s.task.Upper[i]/4 - s.task.Lower[i]/4 }

// widen samples again, farther out, the variables whose effect was lost in rounding. It returns those that it widened.
func (s *Source) widen(site *Site, variables []int) (widened []int) {
	for _, i := range variables {
		step := site.stencil[i].step * stepFactor
		if step <= s.longestStep(i) && s.isBlurred(site, &site.stencil[i]) {
			s.wider[i].step = step
			widened = append(widened, i)
		}
	}
	s.fill(site, s.wider, widened)
	for _, i := range widened {
		if wider := &s.wider[i]; wider.found == len(wider.at) {
			site.stencil[i], *wider = *wider, site.stencil[i]
		}
	}
	return widened
}

func (s *Source) isBlurred(site *Site, a *arm) bool {
	for _, changes := range a.change {
		for output, change := range changes {
			if math.Abs(change) > min(minClearChange*s.noise, s.step)*math.Abs(site.Output(output)) {
				return false
			}
		}
	}
	return true
}

// fill finds the points of some arms. A point that fails is replaced by the next offset in the next batch.
func (s *Source) fill(site *Site, arms stencil, variables []int) {
	for _, i := range variables {
		arms[i].tried = 0
		arms[i].found = 0
	}
	probes := make([]probe, 0, 2*len(variables))
	for range offsets {
		probes = probes[:0]
		for _, i := range variables {
			probes = s.appendProbes(probes, i, site.X[i], &arms[i])
		}
		s.evaluate(site, len(probes),
			func(k int, x []float64) { x[probes[k].i] = probes[k].at },
			func(k int, p *problem.Point) { arms[probes[k].i].add(probes[k].at, p, &site.Point) })
	}
}

func (s *Source) appendProbes(probes []probe, i int, centre float64, a *arm) []probe {
	for wanted := len(a.at) - a.found; wanted > 0 && a.tried < len(offsets); a.tried++ {
		if at := centre + offsets[a.tried]*a.step; at != centre && s.allows(i, at) {
			probes = append(probes, probe{i, at})
			wanted--
		}
	}
	return probes
}

func (a *arm) add(at float64, p, centre *problem.Point) {
	changes := a.change[a.found][:0]
	for output := range 1 + len(p.Constraints) {
		changes = append(changes, p.Output(output)-centre.Output(output))
	}
	a.at[a.found] = at
	a.change[a.found] = changes
	a.found++
}

// evaluate makes count points by moving copies of the site, and hands over those that succeed. It gives up after a
// full batch of failures, which is what a spent budget looks like.
func (s *Source) evaluate(site *Site, count int, move func(k int, x []float64), take func(k int, p *problem.Point)) {
	size := max(batchSize, s.task.Jobs)
	for len(s.batch) < min(size, count) {
		s.batch = append(s.batch, new(problem.Point))
	}
	for first, alive := 0, true; first < count && alive; first += size {
		batch := s.batch[:min(size, count-first)]
		for k, p := range batch {
			p.X = append(p.X[:0], site.X...)
			move(first+k, p.X)
		}
		s.task.EvaluateAll(batch)
		alive = false
		for k, p := range batch {
			if !p.Failed() {
				take(first+k, p)
				alive = true
			}
		}
	}
}
