package ending

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestUnboundedNeedsAHugeFallTowardAnOpenSide(t *testing.T) {
	space := problem.Space{Start: []float64{1}, Lower: []float64{-1e9}, Upper: []float64{math.Inf(1)}}
	for _, c := range []struct {
		x, f float64
		want bool
	}{{1e7, -1e21, true}, {1e7, -1e19, false}, {100, -1e40, false}, {700, -1e301, true}, {-1e9, -1e301, false}, {1e300, -690, true}, {1e300, 1, false}} {
		if got := Unbounded(space, 1, []float64{c.x}, c.f); got != c.want {
			t.Errorf("f = %v at %v: got %v", c.f, c.x, got)
		}
	}
}
