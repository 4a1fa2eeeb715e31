package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	tableSize     = 9
	noisyFall     = 0.5
	restoreBelow  = 10.0
	blurred       = 1.0
	forgiven      = 2.0
	doubted       = 1.0
	loud          = 30.0
	faint         = 3.0
	widening      = 4.0
	lingering     = 10
	mostWidenings = 8
	suspicions    = 2
)

type noise struct {
	sizes     []float64
	at        float64
	first     float64
	spacing   float64
	sharp     bool
	quiet     int
	mark      float64
	marked    int
	widenings int
}

func (n *noise) heard() bool { return slices.Max(n.sizes) > 0 }

func (s *Search) suspect(spacing float64, sharp bool) engine.Event {
	s.noise.spacing, s.noise.sharp = spacing, sharp
	return Suspect
}

func (s *Search) onPlateau() bool {
	return len(s.multipliers) == 0 && s.last.ties > 0 && 2*s.last.ties >= s.last.evaluations && s.resolution > 1e-6 && s.noise.quiet < suspicions
}

func (s *Search) Listen() engine.Event {
	s.planTable()
	points := s.evaluate()
	var values [tableSize]float64
	s.noise.at = s.near.centre.F
	for o := range s.noise.sizes {
		for i, p := range points {
			if values[i] = math.NaN(); !p.Failed() {
				values[i] = output(p, o)
			}
		}
		size := scatter(values[:])
		if o == 0 {
			size = max(size, s.quantum(values[:])/2)
		}
		if size <= 1e-14*math.Abs(output(&s.near.centre.Point, o)) || o > 0 && size < s.task.Tolerance/100 || o == 0 && size < s.merit.Negligible(s.noise.at) {
			size = 0
		}
		s.noise.sizes[o] = size
	}
	s.merit.Noise, s.merit.NoiseAt = s.noise.sizes[0], s.noise.at
	s.near.stale, s.levels, s.level = true, s.levels[:0], level{}
	s.noise.mark, s.noise.marked = s.merit.Of(&s.near.centre.Point), s.task.Requests()
	for i, p := range points {
		values[i] = s.height(p)
	}
	if s.noise.heard() || slices.Max(values[:]) == slices.Min(values[:]) && len(s.multipliers) == 0 && s.noise.widenings < mostWidenings {
		return Drowned
	}
	if s.noise.quiet++; s.noise.sharp || spiked(values[:]) || s.noise.quiet > suspicions {
		return s.end(merit.Rough)
	}
	return Smooth
}

func (s *Search) quantum(values []float64) float64 {
	ties := 0
	for i, v := range values[1:] {
		if v == values[i] {
			ties++
		}
	}
	if ties == 0 {
		return 0
	}
	gap := math.Inf(1)
	note := func(v float64) {
		if v != s.near.centre.F && !math.IsNaN(v) {
			gap = min(gap, math.Abs(v-s.near.centre.F))
		}
	}
	for _, v := range values {
		note(v)
	}
	for _, p := range s.near.samples {
		note(p.F)
	}
	if math.IsInf(gap, 1) {
		return 0
	}
	return gap
}

func (s *Search) planTable() {
	const half = tableSize / 2
	centre := s.near.centre.X
	linear.Gaussian(s.other, s.task.Random)
	line := s.near.Basis.Apply(s.x, linear.Scale(s.other, s.noise.spacing/linear.Norm(s.other), s.other))
	middle := s.other
	free := 0
	for i, v := range centre {
		lower, upper := s.task.Lower[i], s.task.Upper[i]
		if s.task.Step[i] > 0 {
			line[i] = 0
		}
		reach := min(half*math.Abs(line[i]), (upper-lower)/2)
		line[i] = math.Copysign(reach/half, line[i])
		if middle[i] = linear.Clamp(v, lower+reach, upper-reach); middle[i] == v && reach > 0 {
			free++
		}
	}
	for i, v := range centre {
		if free > 0 && middle[i] != v {
			middle[i], line[i] = v, 0
		}
	}
	for k := range tableSize {
		linear.Sum(s.nextPoint(), middle, float64(k-half), line)
	}
}

func scatter(values []float64) float64 {
	var bends []float64
	largest := 0.0
	for i := range values[2:] {
		if b := values[i] - 2*values[i+1] + values[i+2]; !math.IsNaN(b) {
			bends, largest = append(bends, b), max(largest, math.Abs(b))
		}
	}
	var up, down, changes int
	last, sum := 0.0, 0.0
	for _, b := range bends {
		if sum += (b / largest) * (b / largest); math.Abs(b) <= largest/20 {
			continue
		}
		if b > 0 {
			up++
		} else {
			down++
		}
		if last != 0 && (b > 0) != (last > 0) {
			changes++
		}
		last = b
	}
	if min(up, down) < 2 || changes < 2 {
		return 0
	}
	return largest * math.Sqrt(sum/float64(6*len(bends)))
}

func spiked(values []float64) bool {
	inner, last := 0.0, len(values)-3
	for i := 1; i < last; i++ {
		inner = max(inner, bend(values[i:]))
	}
	return inner > 3*max(bend(values), bend(values[last:]))
}

func (s *Search) Widen() engine.Event {
	s.noise.widenings++
	s.resolution *= widening
	s.radius, s.explored = s.resolution, 0
	return engine.Done
}

// signal returns the typical change of the merit over one resolution.
func (s *Search) signal() float64 {
	here := s.merit.Of(&s.near.centre.Point)
	var rises []float64
	for _, p := range s.near.samples {
		if far := p.square / (s.resolution * s.resolution); far > 0.2 && far < 5 {
			rises = append(rises, math.Abs(s.merit.Of(&p.Point)-here)/far)
		}
	}
	if len(rises) == 0 {
		return math.NaN()
	}
	slices.Sort(rises)
	return rises[len(rises)/2]
}

func (s *Search) judgeInNoise() engine.Event {
	n, signal := &s.noise, s.signal()
	size := n.sizes[0]
	for k, multiplier := range s.multipliers {
		size += math.Abs(multiplier) * n.sizes[k+1]
	}
	here := s.merit.Of(&s.near.centre.Point)
	if here < n.mark-3*size || n.marked == 0 {
		n.mark, n.marked, n.widenings = here, s.task.Requests(), 0
	}
	waited := s.task.Requests()-n.marked > lingering*(s.n+1)
	switch {
	case s.resolution < finestResolution:
		return s.end(merit.Converged)
	case signal > loud*size && (!waited || n.widenings < mostWidenings):
		return Coarse
	case math.Abs(s.near.centre.F) < math.Abs(n.at)/3:
		return s.suspect(s.resolution/8, false)
	case signal < faint*size && n.widenings < mostWidenings:
		return Drowned
	case waited:
		return s.end(merit.Noisy)
	}
	s.doubt.measure(&s.near.regression)
	s.doubt.nextWidest(s.task.Random)
	s.explored = 0
	return Linger
}
