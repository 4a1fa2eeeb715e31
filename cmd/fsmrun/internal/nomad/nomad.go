// Package nomad reads NOMAD parameter files.
package nomad

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/program"
)

const (
	largestFile     = 4 << 20
	largestFileText = "4 MiB"
	maxVariables    = 100_000
	// maxValues bounds the variables times the lines that set vectors.
	maxValues = 20_000_000
)

var telltale = regexp.MustCompile(`(?im)^[\s\pZ]*(DIMENSION[\t\pZ]+["']?\d|BB_(EXE|OUTPUT_TYPE)[\t\pZ]+[^=\s\pZ])`)

// File is a parameter file as fsmrun runs it.
type File struct {
	Problem      *problem.Problem
	Program      *program.NOMAD
	OtherStarts  [][]float64
	PointFiles   []string // the files from which starts were read
	SolutionFile string   // for the front, if there are several objectives; "" for none
	Limits       Limits
	Notes        []string // for the user, on what is not used
}

// Recognise reports whether a file's text is that of a parameter file.
func Recognise(path string, data []byte) bool {
	const enoughToTell = 1 << 20
	return !strings.EqualFold(filepath.Ext(path), ".toml") && telltale.MatchString(problem.DecodeText(data[:min(len(data), enoughToTell)]))
}

type reader struct {
	folder string // absolute
	n      int
	seen   map[string]word // where each key first stands
	spent  int

	pointFiles []string

	variables
	outputs
	stated, command       []string
	redirected            bool
	tempDir, solutionFile string
	limits                Limits
	blocks, blockSize     int // of MAX_BLOCK_EVAL and BB_MAX_BLOCK_SIZE
	hMin                  float64
	norm                  string

	lenient        bool
	ignored, notes []string
}

// Parse reads a parameter file. It reads the files of points that it names, and runs nothing.
func Parse(path string, data []byte) (*File, error) {
	file, err := parse(path, data)
	if located, ok := errors.AsType[*problem.Error](err); ok {
		located.File = path
	}
	return file, err
}

func parse(path string, data []byte) (*File, error) {
	if len(data) > largestFile {
		return nil, word{}.fault("a parameter file may have at most %s", largestFileText)
	}
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	entries, err := splitEntries(problem.DecodeText(data))
	if err != nil {
		return nil, err
	}
	r := &reader{folder: folder, seen: map[string]word{}, redirected: true}
	if err := r.readAll(entries); err != nil {
		return nil, err
	}
	if err := r.settleVariables(); err != nil {
		return nil, err
	}
	r.settleLimits()
	return r.file(path)
}

func (r *reader) readAll(entries []entry) error {
	if err := r.prepare(entries); err != nil {
		return err
	}
	for _, e := range entries {
		if err := r.read(e); err != nil {
			return err
		}
	}
	if r.command == nil {
		return word{}.fault("BB_EXE is missing")
	}
	if r.names == nil {
		r.names = []string{objectiveName}
		r.objectives = r.names
		r.unused = []bool{false}
	}
	return nil
}

// prepare reads the two keys on which the others depend, wherever they stand.
func (r *reader) prepare(entries []entry) (err error) {
	for _, e := range entries {
		switch e.key.text {
		case "DIMENSION":
			if r.n, err = e.count(); err == nil && (r.n == 0 || r.n > maxVariables) {
				err = e.values[0].fault("DIMENSION must be from 1 to %d", maxVariables)
			}
		case "REJECT_UNKNOWN_PARAMETERS":
			var strict bool
			strict, err = e.boolean()
			r.lenient = !strict
		}
		if err != nil {
			return err
		}
	}
	if r.n == 0 {
		return word{}.fault("DIMENSION is missing")
	}
	for _, vector := range []*[]float64{&r.lower, &r.upper, &r.step, &r.kinds, &r.fixed, &r.atStart} {
		*vector = r.newVector()
	}
	return nil
}

func (r *reader) read(e entry) error {
	key := e.key.text
	first, repeated := r.seen[key]
	if !repeated {
		r.seen[key] = e.key
	}
	if how, known := honoured[key]; known {
		if repeated && !how.repeats {
			return e.key.fault("%s is given twice; the first is on line %d", key, first.line)
		}
		return how.read(r, e)
	}
	if what, known := refused[key]; known {
		if wanted, err := e.boolean(); wanted || err != nil || key == "PERIODIC_VARIABLE" {
			return e.key.fault("%s would change the problem, and %s is not supported", key, what)
		}
		return nil
	}
	if !onlyTunes(key) && !r.lenient {
		return e.key.fault("unknown key %s%s", e.key.quoted(), suggestion(key))
	}
	if !repeated {
		r.ignored = append(r.ignored, key)
	}
	return nil
}

func (r *reader) file(path string) (*File, error) {
	p, err := problem.Parse(path, []byte(r.problemFile()))
	if located, ok := errors.AsType[*problem.Error](err); ok {
		return nil, word{}.fault("%s", located.Message) // its place is not in the user's file
	}
	if err != nil {
		return nil, err
	}
	file := &File{Problem: p, PointFiles: r.pointFiles, Limits: r.limits, Notes: slices.Compact(r.notes)}
	file.Program = &program.NOMAD{Command: r.command, Unused: r.unused, AnswerFile: !r.redirected, TempDir: r.tempDir}
	if len(r.starts) > 1 {
		file.OtherStarts = r.starts[1:]
	}
	if len(r.objectives) > 1 {
		file.SolutionFile = r.solutionFile
	} else if _, given := r.seen["SOLUTION_FILE"]; given {
		r.ignored = append(r.ignored, "SOLUTION_FILE")
	}
	if len(r.ignored) > 0 {
		file.Notes = append(file.Notes, "these keys only tune NOMAD's search, display or files, and are not used: "+strings.Join(r.ignored, ", "))
	}
	return file, nil
}

// problemFile states the problem in TOML, so that it is described, traced and checked like any other.
func (r *reader) problemFile() string {
	var text strings.Builder
	minimize := strconv.Quote(objectiveName)
	if len(r.objectives) > 1 {
		minimize = texts(r.objectives)
	}
	fmt.Fprintf(&text, "minimize = %s\nsubject_to = %s\nn = %d\n", minimize, texts(r.constraints), r.n)
	fmt.Fprintf(&text, "lower = %s\nupper = %s\nstep = %s\n", numbers(r.lower), numbers(r.upper), numbers(r.step))
	if len(r.starts) > 0 {
		fmt.Fprintf(&text, "start = %s\n", numbers(r.starts[0]))
	}
	fmt.Fprintf(&text, "[program]\ncommand = %s\noutputs = %s\ninput = \"file\"\n", texts(r.stated), texts(r.names))
	return text.String()
}

func texts(list []string) string {
	quoted, _ := json.Marshal(append([]string{}, list...)) // which is TOML too, and cannot fail
	return string(quoted)
}

func numbers(list []float64) string {
	words := make([]string, len(list))
	for i, v := range list {
		words[i] = strings.ToLower(strconv.FormatFloat(v, 'e', -1, 64))
	}
	return "[" + strings.Join(words, ",") + "]"
}
