package expr

import "math"

// wholeSlack is how far an index or the end of a range may miss a whole number by rounding.
const wholeSlack = 1e-9

// Data is a number, a list of numbers or a list of such lists.
type Data struct {
	Rank   int       // how many indices it takes
	Values []float64 // at rank 0 the one number, at rank 1 the list
	Rows   []Data    // at higher ranks
}

func (d *Data) length() int { return max(len(d.Values), len(d.Rows)) }

// array is what a name with indices stands for: data, or else a run of variables or of inputs.
type array struct {
	data         *Data
	first, count int
	isInput      bool
}

func (a *array) rank() int {
	if a.data == nil {
		return 1
	}
	return a.data.Rank
}

// position turns an index that counts from 1 into one that counts from 0, if there is such an element.
func position(index float64, length int) (i int, ok bool) {
	if !(index > 0.5 && index < float64(length)+0.5) {
		return 0, false
	}
	i = int(index + 0.5)
	return i - 1, math.Abs(index-float64(i)) <= wholeSlack
}

// span returns the first whole number of the loop's range, and how many there are. Both are NaN if an end is.
func (l *loop) span(memory []float64) (first, count float64) {
	first = math.Ceil(l.from.eval(memory)-wholeSlack) + 0
	return first, max(math.Floor(l.to.eval(memory)+wholeSlack)-first+1, 0)
}

// each calls visit with the loop's index set to each of its values, and reports whether the range has a value.
func (l *loop) each(memory []float64, visit func()) bool {
	first, count := l.span(memory)
	for k := 0.0; k < count; k++ {
		memory[l.slot] = first + k
		visit()
	}
	return !math.IsNaN(count)
}
