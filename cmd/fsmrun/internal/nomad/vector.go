package nomad

import (
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
)

// unset stands for "-", and for a place in a vector that no line has filled.
var unset = math.NaN()

var noBrackets = strings.NewReplacer("(", " ", ")", " ")

func isSet(v float64) bool { return !math.IsNaN(v) }

func (r *reader) newVector() []float64 { return slices.Repeat([]float64{unset}, r.n) }

func number(w word) (float64, error) {
	text := strings.ReplaceAll(w.text, "−", "-")
	if text == "-" {
		return unset, nil
	}
	v, err := strconv.ParseFloat(text, 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return v, nil
	}
	if strings.Contains(text, ",") {
		return 0, w.fault("%s is not a number; write a decimal point, and spaces between numbers", w.quoted())
	}
	return 0, w.fault("%s is not a number", w.quoted())
}

// assign reads "( v0 v1 ... )", "* v", "i v" or "i-j v" into a vector.
func (r *reader) assign(vector []float64, key word, pieces []word, value func(word) (float64, error)) error {
	if err := r.spend(key, r.n); err != nil {
		return err
	}
	switch {
	case len(pieces) > 0 && pieces[0].is("("):
		last := pieces[len(pieces)-1]
		if !last.is(")") {
			return pieces[0].fault("this bracket is not closed at the end of its line")
		}
		return r.fill(vector, key, pieces[1:len(pieces)-1], value)
	case len(pieces) == 2:
		first, last, err := r.span(pieces[0])
		if err != nil {
			return err
		}
		v, err := value(pieces[1])
		for i := first; i <= last; i++ {
			vector[i] = v
		}
		return err
	case len(pieces) == 1 && r.n == 1:
		return r.fill(vector, key, pieces, value)
	}
	return key.fault(`%s must be written as "( v0 v1 ... )", "* v", "i v" or "i-j v"`, key.text)
}

func (r *reader) fill(vector []float64, key word, values []word, value func(word) (float64, error)) (err error) {
	for i, w := range values[:min(len(values), r.n)] {
		if vector[i], err = value(w); err != nil {
			return err
		}
	}
	if len(values) != r.n {
		return key.fault("%s has %d values, but DIMENSION is %d", key.text, len(values), r.n)
	}
	return nil
}

// span reads "*", "i" or "i-j".
func (r *reader) span(w word) (first, last int, err error) {
	if w.is("*") {
		return 0, r.n - 1, nil
	}
	from, to, isRange := strings.Cut(w.text, "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(to)
	if firstErr != nil || lastErr != nil || first > last || last >= r.n {
		return 0, 0, w.fault("%s is not a variable or a range of them; they are numbered from 0 to %d, and a whole vector goes in ( )", w.quoted(), r.n-1)
	}
	return first, last, nil
}

// spend bounds the work and the memory that a small file can ask for.
func (r *reader) spend(key word, values int) error {
	r.spent += values
	if r.spent > maxValues {
		return key.fault("the vectors of this file set more than %d values", maxValues)
	}
	return nil
}

// namesFile reports whether an entry's one value is the name of a file of numbers.
func namesFile(e entry) bool {
	if len(e.values) != 1 || strings.IndexAny(e.values[0].text, "([*") == 0 {
		return false
	}
	_, err := number(e.values[0])
	return err != nil
}

// readPoints reads a file of one or more points.
func (r *reader) readPoints(e entry) (points [][]float64, err error) {
	name := e.values[0]
	path := r.inFolder(name.text)
	r.pointFiles = append(r.pointFiles, path)
	text, err := readSmallFile(path)
	if err != nil {
		return nil, name.fault("%s: %v", e.key.text, err)
	}
	var values []float64
	for line := range strings.Lines(text) {
		if comment := strings.IndexAny(line, "#%"); comment >= 0 {
			line = line[:comment]
		}
		for field := range strings.FieldsSeq(noBrackets.Replace(line)) {
			v, err := number(word{text: field})
			if err != nil {
				return nil, name.fault("%s holds %s, which is not a number", name.text, word{text: field}.quoted())
			}
			values = append(values, v)
		}
	}
	if len(values) == 0 || len(values)%r.n != 0 {
		return nil, name.fault("%s holds %d numbers, but a point has %d", name.text, len(values), r.n)
	}
	return slices.Collect(slices.Chunk(values, r.n)), r.spend(e.key, len(text))
}

func readSmallFile(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", errors.New("cannot read " + path + ": " + errors.Unwrap(err).Error())
	case !info.Mode().IsRegular() || info.Size() > largestFile:
		return "", errors.New(path + " is not an ordinary file of at most " + largestFileText)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	return problem.DecodeText(data), nil
}
