package bench

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	// costPrefix begins the name of a column of evaluations; the tolerance follows it.
	costPrefix       = "evals_"
	largestRecording = 128 << 20
)

// Recording is other solvers' results at one tolerance.
type Recording []recorded

type recorded struct {
	class, problem, solver string
	n                      int
	cost                   float64 // evaluations; +Inf for a miss
}

// Peers returns the built-in recording of established solvers.
func Peers(tau float64) (Recording, error) {
	text, err := data.ReadFile("data/peers.csv")
	if err != nil {
		return nil, err
	}
	return readRecording("the peers' table", string(text), tau)
}

// LoadRecording reads a file of recorded results, in any encoding that a problem file may have.
func LoadRecording(path string, tau float64) (Recording, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(file, largestRecording+1))
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if len(raw) > largestRecording {
		return nil, fmt.Errorf("%s is larger than %d MB", path, largestRecording>>20)
	}
	return readRecording(path, problem.DecodeText(raw), tau)
}

// readRecording reads a table with the columns problem, n, solver and evals_TAU, and perhaps class. It may be
// separated by commas, semicolons or tabs.
func readRecording(name, text string, tau float64) (recording Recording, err error) {
	header, text := blankTitle(text)
	reader := csv.NewReader(strings.NewReader(text))
	if at := strings.IndexAny(header, ",;\t"); at >= 0 {
		reader.Comma = rune(header[at])
	}
	reader.FieldsPerRecord = -1
	var at *columns
	for {
		fields, err := reader.Read()
		if parse, is := errors.AsType[*csv.ParseError](err); is {
			return nil, fmt.Errorf("%s:%d:%d: %w", name, parse.Line, parse.Column, parse.Err)
		}
		switch {
		case errors.Is(err, io.EOF) && recording == nil:
			return nil, fmt.Errorf("%s holds no results", name)
		case errors.Is(err, io.EOF):
			return recording, nil
		case err != nil || strings.TrimSpace(strings.Join(fields, "")) == "":
		case at == nil:
			at, err = findColumns(fields, tau)
		default:
			recording, err = at.add(recording, fields)
		}
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
	}
}

// blankTitle finds the line that names the columns, and empties those above it, where spreadsheets put a title or sep=.
func blankTitle(text string) (header, table string) {
	above := 0
	skipped := 0
	for line := range strings.Lines(text) {
		if lower := strings.ToLower(line); strings.Contains(lower, "solver") && strings.Contains(lower, costPrefix) {
			return line, strings.Repeat("\n", above) + text[skipped:]
		}
		above = above + 1
		skipped = skipped + len(line)
	}
	header, _, _ = strings.Cut(strings.TrimSpace(text), "\n")
	return header, text
}

// columns says where each field is; -1 for nowhere.
type columns struct{ class, problem, n, solver, cost int }

func findColumns(header []string, tau float64) (*columns, error) {
	var tolerances []string
	cost := -1
	for i := range header {
		header[i] = strings.ToLower(strings.TrimSpace(header[i]))
		if text, is := strings.CutPrefix(header[i], costPrefix); is {
			tolerances = append(tolerances, text)
			if value, err := strconv.ParseFloat(text, 64); err == nil && value == tau {
				cost = i
			}
		}
	}
	for _, needed := range []string{"problem", "n", "solver"} {
		if !slices.Contains(header, needed) {
			return nil, fmt.Errorf("there is no column %q", needed)
		}
	}
	if cost < 0 {
		return nil, fmt.Errorf("there is no column %s for this --tau; the tolerances recorded are %q", costPrefix+tauText(tau), tolerances)
	}
	at := func(name string) int { return slices.Index(header, name) }
	return &columns{at("class"), at("problem"), at("n"), at("solver"), cost}, nil
}

// tauText writes a tolerance as 1e-5, not 1e-05.
func tauText(tau float64) string {
	return strings.Replace(strconv.FormatFloat(tau, 'e', -1, 64), "e-0", "e-", 1)
}

func (at *columns) add(recording Recording, fields []string) (Recording, error) {
	field := func(i int) string {
		if i < 0 || i >= len(fields) {
			return ""
		}
		return unguard(strings.TrimSpace(fields[i]))
	}
	row := recorded{class: field(at.class), problem: field(at.problem), solver: field(at.solver), cost: math.Inf(1)}
	if row.problem == "" || row.solver == "" {
		return nil, errors.New("the problem or the solver has no name")
	}
	var err error
	if row.n, err = typed.Count(field(at.n)); err != nil {
		return nil, fmt.Errorf("n must be a whole number from 1, not %q", field(at.n))
	}
	if text := field(at.cost); text != "" {
		if row.cost, err = strconv.ParseFloat(text, 64); err != nil || !(row.cost >= 1) {
			return nil, fmt.Errorf("the evaluations must be a number from 1, or empty for a miss, not %q", text)
		}
	}
	return append(recording, row), nil
}

// Compare sets recorded results beside the machines'. A row belongs to the problem of its name and size; among
// the built-in problems, whose names repeat, the class must agree too.
func (r *Results) Compare(recording Recording) {
	byName := map[string][]recorded{}
	for _, row := range recording {
		key := strings.ToLower(row.problem)
		byName[key] = append(byName[key], row)
	}
	taken := append(r.machines(), bestSinglePeer, bestPerProblem)
	for _, s := range r.problems {
		for _, row := range s.ownRows(byName[strings.ToLower(s.Name)]) {
			if slices.Contains(taken, row.solver) {
				row.solver += " (recorded)"
			}
			if !slices.Contains(r.peers, row.solver) {
				r.peers = append(r.peers, row.solver)
			}
			s.enter(row.solver, row.cost, r.plan.Budget)
		}
		if peer := r.bestPeer(s); peer != "" {
			s.costs[bestPerProblem] = s.costs[peer]
		}
	}
}

func (s *standing) ownRows(named []recorded) []recorded {
	sized := slices.DeleteFunc(slices.Clone(named), func(row recorded) bool { return row.n != s.Dimension() })
	inClass := slices.DeleteFunc(slices.Clone(sized), func(row recorded) bool { return row.class != "" && !strings.EqualFold(row.class, s.Class) })
	if len(inClass) > 0 || s.path == "" {
		return inClass
	}
	return sized
}

// bestPeer returns the peer that solved the problem soonest, or nothing if none was recorded on it.
func (r *Results) bestPeer(s *standing) (best string) {
	for _, peer := range r.peers {
		if costs := s.costs[peer]; costs != nil && (best == "" || r.geometricMean(costs) < r.geometricMean(s.costs[best])) {
			best = peer
		}
	}
	return best
}
