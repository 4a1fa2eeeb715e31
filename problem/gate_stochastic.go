package problem

import (
	"encoding/binary"
	"math"
	"slices"
)

// The budget that is held back for fresh samples of the answer: a twelfth, within these limits, but never over a quarter.
// With ten samples, two standard errors cover the true value 92% of the time; with a hundred, 95%.
const (
	minFinalSamples   = 10
	maxFinalSamples   = 100
	usualFinalSamples = 30 // without a budget
)

// sampling is what the gate of a stochastic problem keeps. Each request is then measured anew.
type sampling struct {
	calls    int            // of this run
	repeats  map[string]int // the next repeat of each point that this run has asked for
	varies   bool           // some point has given two different results
	final    int            // samples of the answer
	reserve  int            // the part of the budget that is still held back for those
	estimate *estimate      // nil until the answer has been sampled
}

func newSampling(budget int) *sampling {
	s := &sampling{repeats: map[string]int{}, final: usualFinalSamples}
	if budget > 0 {
		s.final = min(max(budget/12, minFinalSamples), maxFinalSamples, budget/4)
		s.reserve = s.final
	}
	return s
}

// Stochastic reports whether the problem may give another value each time for the same point.
func (g *Gate) Stochastic() bool { return g.sampling != nil }

// nextCall returns the repeat and the seed of the measurement that is about to be made at x. Calls are numbered in the
// order of their requests, so that a replay numbers them alike.
func (g *Gate) nextCall(x []float64) (call Call) {
	s := g.sampling
	if s == nil {
		return call
	}
	var key []byte
	for _, v := range x {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	call.Repeat = s.repeats[string(key)]
	for g.archive.has(x, call.Repeat) {
		call.Repeat++
	}
	s.repeats[string(key)] = call.Repeat + 1
	call.Seed = callSeed(g.rules.Seed, g.counts.Reused+s.calls)
	s.calls++
	return call
}

// noteRepeat compares a repeated measurement with the first of its point.
func (g *Gate) noteRepeat(x []float64, c *call) {
	if first, found := g.archive.Find(x, 0); found && c.failure == nil && first.Raw != nil && !slices.ContainsFunc(first.Raw, math.IsNaN) && !slices.Equal(first.Raw, c.raw) {
		g.sampling.varies = true
	}
}

func (a *Archive) has(x []float64, repeat int) bool {
	_, found := a.Find(x, repeat)
	return found
}

// callSeed returns a seed from 1 to 2³¹−1, which any generator takes. It shuffles the numbers of a run's calls by
// steps that can be undone, so no two calls get the same seed, and successive ones are far apart.
func callSeed(run int64, number int) int64 {
	const mask = 1<<31 - 1
	key := uint64(run) * 0x9e3779b97f4a7c15
	seed := uint64(number%mask) + 1
	for {
		for _, shift := range []int{33, 17, 0} {
			seed = (seed ^ key>>shift) * 0x2c1b3c6d & mask
			seed ^= seed >> 15
		}
		if seed != 0 {
			return int64(seed)
		}
	}
}
