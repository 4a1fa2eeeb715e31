package sensitivity

import "math"

// Each point is compared with at most this many earlier ones, which hold about this many numbers.
const (
	maxRecent        = 64
	maxRecentNumbers = 1 << 14
)

// Pairs looks for points that differ in one variable only. No fit can show that an effect is exactly 0, but they can.
type Pairs struct {
	moves  []float64
	recent [][]float64 // each a point and then its value, in a ring
	added  int

	matters []bool
	levels  []int     // at how many values of f a pair tied
	level   []float64 // the last of those
}

// NewPairs returns a search in which a tie counts only if its variable changed by at least its move.
func NewPairs(moves []float64) *Pairs {
	n := len(moves)
	return &Pairs{moves: moves, matters: make([]bool, n), levels: make([]int, n), level: unknowns(n)}
}

// Add compares a point that has a value with those just before it.
func (p *Pairs) Add(x []float64, f float64) {
	for _, other := range p.recent {
		switch i := onlyDifference(x, other); {
		case i < 0:
		case other[len(x)] != f:
			p.matters[i] = true
		case math.Abs(x[i]-other[i]) >= math.Abs(p.moves[i]) && f != p.level[i]:
			p.levels[i]++
			p.level[i] = f
		}
	}
	room := min(2*len(x)+2, maxRecent, 2+maxRecentNumbers/len(x))
	if len(p.recent) < room {
		p.recent = append(p.recent, nil)
	}
	oldest := &p.recent[p.added%room]
	*oldest = append(append((*oldest)[:0], x...), f)
	p.added++
}

// ties returns at how many levels of f variable i changed nothing, or 0 if it ever changed something.
func (p *Pairs) ties(i int) int {
	if p.matters[i] {
		return 0
	}
	return p.levels[i]
}

// onlyDifference returns the one variable in which the points differ, or else -1.
func onlyDifference(x, other []float64) int {
	found := -1
	for i, v := range x {
		if v == other[i] {
			continue
		}
		if found >= 0 {
			return -1
		}
		found = i
	}
	return found
}
