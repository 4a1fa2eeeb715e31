package program

import (
	"math"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// readAnswer takes the first line that fits, and reads the rest of the output to its end.
func (d *NOMAD) readAnswer(output *lines, outputs []float64, seen func()) (fault string) {
	fault = "printed nothing"
	for output.next() {
		switch {
		case fault == "":
		case !output.cut && !output.factor.heading && d.fits(output.line, outputs):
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
