package bench

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	exportFormat = 1
	// A spreadsheet runs a cell that begins with one of these as a formula, unless an apostrophe comes first.
	formulaSigns = "=+-@\t\r'"
)

// recordedTolerances are those of the peers' table.
var recordedTolerances = []float64{1e-3, 1e-5, 1e-7}

func guard(text string) string {
	if text != "" && strings.IndexByte(formulaSigns, text[0]) >= 0 {
		return "'" + text
	}
	return text
}

func unguard(text string) string { return strings.TrimPrefix(text, "'") }

// eachRun calls see for every run, in the plan's order.
func (r *Results) eachRun(see func(*standing, *Run)) {
	for _, s := range r.problems {
		for _, label := range r.machines() {
			for _, run := range s.runs[label] {
				see(s, run)
			}
		}
	}
}

func (r *Run) stoppedBy() string {
	if r.Refusal != "" {
		return "refused"
	}
	return string(r.Status)
}

// WriteCSV writes a row for each run, in the form that [LoadRecording] reads. It has a column for the plan's
// tolerance, and for each of the peers' that the runs went far enough to judge.
func (r *Results) WriteCSV(w io.Writer) error {
	tolerances := slices.DeleteFunc(slices.Clone(recordedTolerances), func(tau float64) bool { return tau < r.plan.Tau && !r.plan.ToEnd })
	if !slices.Contains(tolerances, r.plan.Tau) {
		tolerances = append(tolerances, r.plan.Tau)
	}
	header := []string{"class", "problem", "n", "solver"}
	for _, tau := range tolerances {
		header = append(header, r.costWord()+"_"+tauText(tau))
	}
	header = append(header, "best_f", "evals_used", "solver_seconds", "stopped_by", "start", "seed")
	ratioColumns := r.ratioColumns()
	rows := [][]string{append(header, ratioColumns...)}
	r.eachRun(func(s *standing, run *Run) {
		row := run.firstCells()
		for _, tau := range tolerances {
			row = append(row, finiteText(run.cost(s.best, tau), 'f'))
		}
		row = append(row, finiteText(s.sign()*run.lowest(), 'g'))
		rows = append(rows, slices.Concat(row, run.endingCells(), make([]string, len(ratioColumns))))
	})
	for _, run := range r.frontRuns() {
		row := slices.Concat(run.firstCells(), make([]string, len(tolerances)+1), run.endingCells())
		for _, ratio := range run.Ratios {
			row = append(row, strconv.FormatFloat(ratio, 'f', 5, 64))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (r *Run) firstCells() []string {
	return []string{guard(r.Case.Class), guard(r.Case.Name), strconv.Itoa(r.Case.Dimension()), guard(r.entrant.Label)}
}

func (r *Run) endingCells() []string {
	return []string{
		strconv.Itoa(r.Evaluations), strconv.FormatFloat(r.OwnTime.Seconds(), 'f', 4, 64), r.stoppedBy(),
		strconv.Itoa(r.Start), strconv.FormatInt(r.Seed, 10),
	}
}

func (r *Results) costWord() string {
	if r.plan.Jobs > 1 {
		return "rounds"
	}
	return "evals"
}

func finiteText(v float64, format byte) string {
	if math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v+0, format, -1, 64)
}

type jsonReport struct {
	Format  int       `json:"format"`
	Tau     float64   `json:"tau"`
	Jobs    int       `json:"jobs"`
	Twists  []string  `json:"twists"`
	Marks   []int     `json:"marks"`
	Scores  []Score   `json:"scores"`
	Runs    []jsonRun `json:"runs"`
	Formula Formula   `json:"formula"`

	FrontScores []FrontScore `json:"front_scores,omitempty"`
}

type jsonRun struct {
	Class       string   `json:"class"`
	Problem     string   `json:"problem"`
	N           int      `json:"n"`
	Solver      string   `json:"solver"`
	Start       int      `json:"start"`
	Seed        int64    `json:"seed"`
	SolvedAt    *float64 `json:"solved_at"`
	F           *float64 `json:"f"`
	Evaluations int      `json:"evaluations"`
	Rounds      int      `json:"rounds"`
	Status      string   `json:"status"`
	Refusal     string   `json:"refusal,omitempty"`

	Ratios []float64 `json:"hypervolume_ratio,omitempty"`
}

func (r *Run) forJSON() jsonRun {
	return jsonRun{
		Class: r.Case.Class, Problem: r.Case.Name, N: r.Case.Dimension(), Solver: r.entrant.Label, Start: r.Start, Seed: r.Seed,
		Evaluations: r.Evaluations, Rounds: r.Rounds, Status: r.stoppedBy(), Refusal: r.Refusal, Ratios: r.Ratios,
	}
}

// WriteJSON writes the scores and the runs as one object.
func (r *Results) WriteJSON(w io.Writer) error {
	report := jsonReport{exportFormat, r.plan.Tau, r.plan.Jobs, r.twists(), r.Marks(), r.Scores(), nil, cmp.Or(r.plan.Formula, Hidden), r.FrontScores()}
	r.eachRun(func(s *standing, run *Run) {
		row := run.forJSON()
		row.SolvedAt = finiteOrNil(run.cost(s.best, r.plan.Tau))
		row.F = finiteOrNil(s.sign()*run.lowest() + 0)
		report.Runs = append(report.Runs, row)
	})
	for _, run := range r.frontRuns() {
		report.Runs = append(report.Runs, run.forJSON())
	}
	return json.NewEncoder(w).Encode(report)
}

func (r *Results) twists() []string {
	names := []string{}
	for _, twist := range r.plan.Twists {
		names = append(names, twist.String())
	}
	return names
}

func finiteOrNil(v float64) *float64 {
	if math.IsInf(v, 0) {
		return nil
	}
	return &v
}
