package derivative

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	// stepFactor shortens a step whose points failed, and lengthens one that changed no output.
	stepFactor   = 16
	maxWidenings = 3
	// A change below this many times the noise is too inexact to divide by a step.
	minClearChange = 100
	// batchSize bounds the memory of a batch, unless there are more jobs than this.
	batchSize = 512
)

// offsets are the multiples of the step to try, in order: central, then one-sided, then the same closer in.
var offsets = [...]float64{1, -1, 2, -2, 1.0 / stepFactor, -1.0 / stepFactor, 2.0 / stepFactor, -2.0 / stepFactor}

// stencil has the samples along each variable.
type stencil []axisSamples

// axisSamples is two evaluated points that differ from the centre in one variable.
type axisSamples struct {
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

// sample evaluates the stencil around an iterate, once. It reports whether every axis has its two points.
func (s *Source) sample(iterate *Iterate) bool {
	if iterate.sampled {
		return true
	}
	if iterate.stencil == nil {
		iterate.stencil = make(stencil, len(iterate.X))
		s.wider = make(stencil, len(iterate.X))
	}
	variables := make([]int, len(iterate.X))
	for i, centre := range iterate.X {
		variables[i] = i
		iterate.stencil[i].step = min(s.step*s.size(i, centre), s.longestStep(i))
	}
	s.usedDifferences = true
	s.fill(iterate, iterate.stencil, variables)
	for _, axis := range iterate.stencil {
		if axis.found < len(axis.at) {
			return false
		}
	}
	for range maxWidenings {
		variables = s.widen(iterate, variables)
	}
	iterate.sampled = true
	return true
}

// longestStep leaves room for two points on one side, wherever the centre is.
func (s *Source) longestStep(i int) float64 { return s.task.Upper[i]/4 - s.task.Lower[i]/4 }

// widen samples again, farther out, the variables whose effect was lost in rounding. It returns those that it widened.
func (s *Source) widen(iterate *Iterate, variables []int) (widened []int) {
	for _, i := range variables {
		step := iterate.stencil[i].step * stepFactor
		if step <= s.longestStep(i) && s.isLostInRounding(iterate, &iterate.stencil[i]) {
			s.wider[i].step = step
			widened = append(widened, i)
		}
	}
	s.fill(iterate, s.wider, widened)
	for _, i := range widened {
		if wider := &s.wider[i]; wider.found == len(wider.at) {
			iterate.stencil[i], *wider = *wider, iterate.stencil[i]
		}
	}
	return widened
}

func (s *Source) isLostInRounding(iterate *Iterate, a *axisSamples) bool {
	for _, changes := range a.change {
		for output, change := range changes {
			if math.Abs(change) > min(minClearChange*s.noise, s.step)*math.Abs(iterate.Output(output)) {
				return false
			}
		}
	}
	return true
}

// fill finds the points of some axes. A point that fails is replaced by the next offset in the next batch.
func (s *Source) fill(iterate *Iterate, axes stencil, variables []int) {
	for _, i := range variables {
		axes[i].tried = 0
		axes[i].found = 0
	}
	probes := make([]probe, 0, 2*len(variables))
	for range offsets {
		probes = probes[:0]
		for _, i := range variables {
			probes = s.appendProbes(probes, i, iterate.X[i], &axes[i])
		}
		s.evaluate(iterate, len(probes),
			func(k int, x []float64) { x[probes[k].i] = probes[k].at },
			func(k int, p *problem.Point) { axes[probes[k].i].add(probes[k].at, p, &iterate.Point) })
	}
}

func (s *Source) appendProbes(probes []probe, i int, centre float64, a *axisSamples) []probe {
	for wanted := len(a.at) - a.found; wanted > 0 && a.tried < len(offsets); a.tried++ {
		if at := centre + offsets[a.tried]*a.step; at != centre && s.allows(i, at) {
			probes = append(probes, probe{i, at})
			wanted--
		}
	}
	return probes
}

func (a *axisSamples) add(at float64, p, centre *problem.Point) {
	changes := a.change[a.found][:0]
	for output := range 1 + len(p.Constraints) {
		changes = append(changes, p.Output(output)-centre.Output(output))
	}
	a.at[a.found] = at
	a.change[a.found] = changes
	a.found++
}

// evaluate makes count points by moving copies of the iterate, and hands over those that succeed. It gives up after a
// full batch of failures, which is what a spent budget looks like.
func (s *Source) evaluate(iterate *Iterate, count int, move func(k int, x []float64), take func(k int, p *problem.Point)) {
	size := max(batchSize, s.task.Jobs)
	for len(s.batch) < min(size, count) {
		s.batch = append(s.batch, new(problem.Point))
	}
	for first, alive := 0, true; first < count && alive; first += size {
		batch := s.batch[:min(size, count-first)]
		for k, p := range batch {
			p.X = append(p.X[:0], iterate.X...)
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
