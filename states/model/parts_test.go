package model

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

func TestLevelsTellAKinkFromASmoothFunction(t *testing.T) {
	// At a resolution ρ, a quadratic misses |x|^p by ρ^p and sees the curvature ρ^(p-2), or that of a smooth rest.
	for power, rough := range map[float64]bool{1: true, 3: false} {
		var l levels
		for resolution := 1.0; resolution > 0.01; resolution /= 4 {
			for range 6 {
				l.present.noteError(math.Pow(resolution, power))
			}
			l.close(resolution, []surrogate.Quadratic{{Hessian: linear.Matrix{{1 + math.Pow(resolution, power-2)}}}})
		}
		if l.errorsPersist(1e-12) != rough || l.curvatureGrows(nil, 1) != rough {
			t.Errorf("power %v: errors persist: %v; curvature grows: %v", power, l.errorsPersist(1e-12), l.curvatureGrows(nil, 1))
		}
	}
}

func TestSentinelIsALargeRoundValueThatRepeats(t *testing.T) {
	for value, want := range map[float64]bool{1e20: true, 9999: true, 1e6: true, 123456: false, 100: false} {
		var s sentinel
		first := &problem.Point{F: value}
		second := &problem.Point{F: value}
		s.detect(first, 1)
		s.detect(second, 1)
		if first.Failed() || second.Failed() != want {
			t.Errorf("%v fails the first time: %v, and the second: %v", value, first.Failed(), second.Failed())
		}
	}
}
