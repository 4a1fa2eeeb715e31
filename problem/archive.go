package problem

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// Measurement is one use of the costly part of a problem.
type Measurement struct {
	X       []float64
	Raw     []float64 // the raw outputs, or all of y for a black box without a formula; nil if it failed
	Failure error     // why the measurement failed. One that did not may still have no value under the formula.
	Call
}

// Archive holds measurements in order, one for each point and repeat. It does no I/O, and is for one goroutine at a
// time. The slices of a measurement that it returns are its own: do not change them, and copy what you keep.
type Archive struct {
	variables, outputs int

	entries []entry
	numbers []float64 // the point and the raw outputs of each entry, end to end
	added   int

	// The index is brought up to date only when it is needed, so that adding costs no more than a copy.
	index   map[uint64]int
	indexed int
}

type entry struct {
	serial  int // how many were added before it
	failure error
	call    Call
}

// NewArchive returns an empty archive for that many variables and raw outputs.
func NewArchive(variables, outputs int) *Archive {
	return &Archive{variables: variables, outputs: outputs}
}

// Shape returns the numbers of variables and of raw outputs.
func (a *Archive) Shape() (variables, outputs int) { return a.variables, a.outputs }

// Add copies a measurement in. If the archive has that point and repeat already, the new result takes its place.
func (a *Archive) Add(m Measurement) { a.add(m.X, m.Raw, m.Failure, m.Call) }

func (a *Archive) add(x, raw []float64, failure error, call Call) {
	if len(a.entries) == cap(a.entries) {
		a.reserve(max(1, len(a.entries))) // append alone would grow a large slice in many small steps
	}
	a.entries = append(a.entries, entry{a.added, failure, call})
	a.added++
	from := len(a.numbers)
	a.numbers = a.numbers[:from+a.width()]
	copy(a.numbers[from:], x[:a.variables])
	copy(a.numbers[from+a.variables:], raw)
}

// Len returns the number of measurements.
func (a *Archive) Len() int {
	a.updateIndex()
	return len(a.entries)
}

// Mark returns the place after all that has been added so far, for [Archive.Since].
func (a *Archive) Mark() int { return a.added }

// Since yields the measurements that were added after a mark, the oldest first. The mark 0 gives them all.
// Add nothing meanwhile.
func (a *Archive) Since(mark int) iter.Seq[Measurement] {
	return func(yield func(Measurement) bool) {
		first := sort.Search(a.Len(), func(i int) bool { return a.entries[i].serial >= mark })
		for i := first; i < len(a.entries); i++ {
			if !yield(a.at(i)) {
				return
			}
		}
	}
}

// Find returns the measurement of that repeat of the point.
func (a *Archive) Find(x []float64, repeat int) (m Measurement, found bool) {
	a.updateIndex()
	if _, i := a.lookUp(x, repeat); i >= 0 {
		return a.at(i), true
	}
	return Measurement{}, false
}

func (a *Archive) width() int { return a.variables + a.outputs }

func (a *Archive) row(i int) []float64 { return slices.Clip(a.numbers[i*a.width() : (i+1)*a.width()]) }

func (a *Archive) point(i int) []float64 { return slices.Clip(a.row(i)[:a.variables]) }

func (a *Archive) at(i int) Measurement {
	m := Measurement{X: a.point(i), Failure: a.entries[i].failure, Call: a.entries[i].call}
	if m.Failure == nil {
		m.Raw = a.row(i)[a.variables:]
	}
	return m
}

// lookUp returns the entry of a point, or else -1 and a free key. Points whose hashes collide take the following keys.
func (a *Archive) lookUp(x []float64, repeat int) (key uint64, i int) {
	key = uint64(repeat)
	for _, v := range x {
		key = (key ^ math.Float64bits(v+0)) * 0x9e3779b97f4a7c15
		key ^= key >> 29
	}
	for ; ; key++ {
		i, taken := a.index[key]
		if !taken {
			return key, -1
		}
		if a.entries[i].call.Repeat == repeat && slices.Equal(a.point(i), x) {
			return key, i
		}
	}
}

// updateIndex takes in the entries that were added since it last ran, and merges each that repeats an earlier one.
func (a *Archive) updateIndex() {
	if a.index == nil {
		a.index = make(map[uint64]int, len(a.entries))
	}
	for next := a.indexed; next < len(a.entries); next++ {
		key, i := a.lookUp(a.point(next), a.entries[next].call.Repeat)
		if i < 0 {
			i = a.indexed
			a.index[key] = i
			a.indexed++
		} else {
			a.entries[next].serial = a.entries[i].serial
		}
		a.move(i, next)
	}
	a.truncate(a.indexed)
}

// thin halves the archive. It keeps the newest quarter, every third of the rest, and the given point. When this is
// done again and again, the sample is dense where the run is now and sparse where it was long ago.
func (a *Archive) thin(keep []float64) {
	recent := len(a.entries) - len(a.entries)/4
	kept := 0
	for i := range a.entries {
		isKept := keep != nil && slices.Equal(a.point(i), keep)
		if isKept {
			keep = nil
		}
		if isKept || i >= recent || i%3 == 0 {
			a.move(kept, i)
			kept++
		}
	}
	a.truncate(kept)
	a.indexed = 0
	clear(a.index)
}

func (a *Archive) move(to, from int) {
	if to != from {
		a.entries[to] = a.entries[from]
		copy(a.row(to), a.row(from))
	}
}

func (a *Archive) truncate(length int) {
	a.entries = a.entries[:length]
	a.numbers = a.numbers[:length*a.width()]
}

// reserve makes room for exactly that many more entries.
func (a *Archive) reserve(more int) {
	room := len(a.entries) + more
	if room > cap(a.entries) {
		a.entries = append(make([]entry, 0, room), a.entries...)
		a.numbers = append(make([]float64, 0, room*a.width()), a.numbers...)
	}
}
