package program

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/deck"
)

// smallestPlain is the least size of a number that is written without an exponent.
const smallestPlain = 1e-7

var mark = regexp.MustCompile(`\{[^{}]+\}`)

// seedName is the mark for the seed of a stochastic call. It follows the variables, unless one of them has that name.
const seedName = "seed"

func withSeed(variables []string) []string {
	if slices.Contains(variables, seedName) {
		return variables
	}
	return append(slices.Clip(variables), seedName)
}

// seeded returns the command with the seed in it.
func (p point) seeded(command []string) []string {
	if p.seed == 0 || slices.Contains(p.names, seedName) {
		return command
	}
	command = slices.Clone(command)
	for k, word := range command {
		command[k] = strings.ReplaceAll(word, "{"+seedName+"}", p.word(len(p.x)))
	}
	return command
}

// point is the variables of one evaluation.
type point struct {
	names   []string
	domains []problem.Domain // may be nil
	x       []float64
	seed    int64 // 0 unless the problem is stochastic
}

// text is the one place where a variable becomes text, for every input mode and for templates. Without a format it is
// the shortest text that reads back exactly, and a whole number is only digits, so that int() accepts it.
func (p point) text(i int, format deck.Format) (string, error) {
	switch {
	case i == len(p.x) && p.seed == 0:
		return "{" + seedName + format.Suffix() + "}", nil
	case i == len(p.x):
		return format.Number(float64(p.seed), strconv.FormatInt(p.seed, 10))
	}
	v := p.x[i]
	if p.domains != nil {
		if label, found := p.domains[i].Label(v); found {
			return format.Text(label)
		}
	}
	verb := byte('f')
	if v != 0 && math.Abs(v) < smallestPlain {
		verb = 'e'
	}
	return format.Number(v, strconv.FormatFloat(v, verb, -1, 64))
}

func (p point) word(i int) string {
	text, _ := p.text(i, deck.Format{}) // only a format's width can fail
	return text
}

func (p point) words() []string {
	words := make([]string, len(p.x))
	for i := range words {
		words[i] = p.word(i)
	}
	return words
}

func (p point) line() []byte { return []byte(strings.Join(p.words(), " ") + "\n") }

// assignments returns "name = value" for each variable.
func (p point) assignments() []string {
	words := p.words()
	for i, name := range p.names {
		words[i] = name + " = " + words[i]
	}
	return words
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

// withPoint puts the point into the command at its marks, or else at its end.
func (r *runner) withPoint(p point) []string {
	command := slices.Clone(r.spec.Command)
	if r.marks == nil {
		return append(command, p.words()...)
	}
	for k, word := range command {
		command[k] = mark.ReplaceAllStringFunc(word, func(found string) string {
			if i, known := r.marks[found]; known {
				return p.word(i)
			}
			return found
		})
	}
	return command
}
