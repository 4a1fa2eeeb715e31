package program

import (
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// decimalCommas matches a line of numbers in which commas stand only between digits, and at most one in each.
var decimalCommas = regexp.MustCompile(`^[^,.]*\d,\d[^,.\s;]*([\s;][^,.]*\d,\d[^,.\s;]*)*([\s;][^,.]*)?$`)

// readAnswer reads the output to its end and fills outputs. It returns what is wrong with the answer, if anything.
// It calls seen when a line that may be the answer has arrived.
func (s *spec) readAnswer(output *lines, outputs []float64, seen func()) (fault string) {
	if s.NOMAD != nil {
		return s.NOMAD.readAnswer(output, outputs, seen)
	}
	var last []byte
	cut := false
	for output.next() {
		last = append(last[:0], output.line...)
		cut = output.cut
		if len(output.waiting()) <= 1 && judgeLine(unwrapped(last), outputs) == "" {
			seen()
		}
	}
	switch {
	case cut:
		return fmt.Sprintf("its last line is longer than %d MiB", longestLine>>20)
	case last == nil:
		return "printed nothing"
	}
	fault = judgeLine(unwrapped(last), outputs)
	if fault != "" && decimalCommas.Match(last) {
		fault += "; if a comma there marks decimals, have it print points (LC_NUMERIC=C)"
	}
	return fault
}

func judgeLine(line []byte, outputs []float64) (fault string) {
	count, stray := readNumbers(line, outputs)
	if stray != nil {
		return fmt.Sprintf("its last line holds %s, which is not a number", strconv.Quote(shorten(string(stray), longestWord)))
	}
	if count != len(outputs) {
		return "its last line holds " + spelling.Count(count, "number")
	}
	return ""
}

func (d *NOMAD) readAnswer(output *lines, outputs []float64, seen func()) (fault string) {
	fault = "printed nothing"
	for output.next() {
		switch {
		case fault == "":
		case !output.cut && d.fits(output.line, outputs):
			fault = ""
			seen()
		default:
			fault = "no line holds " + spelling.Count(len(outputs), "number")
		}
	}
	return fault
}

func (d *NOMAD) fits(line []byte, outputs []float64) bool {
	count := 0
	for word := range words(line) {
		if count == len(outputs) {
			return false
		}
		v, ok := parseNumber(word)
		if !ok {
			if (count >= len(d.Unused) || !d.Unused[count]) && string(word) != "-" {
				return false
			}
			v = math.NaN()
		}
		outputs[count] = v
		count++
	}
	return count == len(outputs)
}
