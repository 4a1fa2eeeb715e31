package program

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// smallestPlain is the least size of a number that is written without an exponent.
const smallestPlain = 1e-7

var mark = regexp.MustCompile(`\{[^{}]+\}`)

// appendNumber writes the shortest text that reads back as v. A whole number is only digits, so int() accepts it.
func appendNumber(text []byte, v float64) []byte {
	if v != 0 && math.Abs(v) < smallestPlain {
		return strconv.AppendFloat(text, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, v, 'f', -1, 64)
}

func pointLine(x []float64) []byte {
	const usualWidth = 24
	line := make([]byte, 0, usualWidth*len(x))
	for i, v := range x {
		if i > 0 {
			line = append(line, ' ')
		}
		line = appendNumber(line, v)
	}
	return append(line, '\n')
}

// marksIn maps "{name}" to its variable, or is nil if the command names none. Other braces are the program's own.
func marksIn(command, variables []string) map[string]int {
	marks := make(map[string]int, len(variables))
	for i, name := range variables {
		marks["{"+name+"}"] = i
	}
	for _, word := range command {
		for _, found := range mark.FindAllString(word, -1) {
			if _, known := marks[found]; known {
				return marks
			}
		}
	}
	return nil
}

// strayMark returns a mark that is a whole argument or the value in one, or "". Other braces may be a script's own.
func strayMark(command []string, marks map[string]int) string {
	for _, word := range command {
		value := word[strings.IndexByte(word, '=')+1:]
		if _, known := marks[value]; known {
			return value
		}
	}
	return ""
}

// withPoint puts x into the command at its marks, or else at its end.
func (r *runner) withPoint(x []float64) []string {
	command := slices.Clone(r.spec.Command)
	if r.marks == nil {
		for _, v := range x {
			command = append(command, string(appendNumber(nil, v)))
		}
		return command
	}
	for k, word := range command {
		command[k] = mark.ReplaceAllStringFunc(word, func(found string) string {
			if i, known := r.marks[found]; known {
				return string(appendNumber(nil, x[i]))
			}
			return found
		})
	}
	return command
}
