package program

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
)

var (
	factorLine    = regexp.MustCompile(`^\s*1(?:\.0+)?[eE]([-+]?\d{1,3})\s+\*\s*$`)
	columnsHeader = regexp.MustCompile(`^\s*Columns? \d+(?: (?:through|and) \d+)?:?\s*$`)
)

// commonFactor follows a matrix as MATLAB and Octave display it, under a line such as "1.0e+03 *".
type commonFactor struct {
	active   bool
	exponent int
	rows     int  // that have been scaled
	awaited  bool // a row is due, so empty lines do not end the matrix
	heading  bool // the last line was the factor, or a line such as "Columns 1 through 7"
}

// apply returns the line with the factor multiplied in, if it is a row of such a matrix.
func (f *commonFactor) apply(line []byte, afterGap bool) []byte {
	f.heading = false
	if bytes.IndexByte(line, '*') >= 0 {
		if found := factorLine.FindSubmatch(withoutColours(line)); found != nil {
			*f = commonFactor{active: true, awaited: true, heading: true}
			f.exponent, _ = strconv.Atoi(string(found[1])) // it is digits
			return line
		}
	}
	if bytes.Contains(line, []byte("Column")) && columnsHeader.Match(line) {
		f.awaited = true
		f.heading = true
		return line
	}
	if !f.active {
		return line
	}
	values, only := appendNumbers(nil, line)
	indented := bytes.HasPrefix(line, []byte(" "))
	if !only || !f.awaited && (afterGap || !indented) {
		*f = commonFactor{}
		return line
	}
	f.awaited = false
	f.rows++
	return f.scaled(values)
}

// scaled moves the decimal point, since multiplying would round: 1.2345 * 1000 is not 1234.5.
func (f *commonFactor) scaled(values []float64) (line []byte) {
	for _, v := range values {
		if shifted, ok := parsePlain(fmt.Sprintf("%se%d", strconv.FormatFloat(v, 'f', -1, 64), f.exponent)); ok {
			v = shifted
		}
		line = strconv.AppendFloat(append(line, ' '), v, 'g', -1, 64)
	}
	return line
}

// doubtful reports that the last line was a later row of a matrix, which looks the same as a value printed after it.
func (f *commonFactor) doubtful() bool { return f.rows > 1 }
