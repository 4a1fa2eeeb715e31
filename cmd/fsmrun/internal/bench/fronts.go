package bench

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem/front"
)

// The hypervolume is measured up to this value of each objective, where the ideal is 0 and the nadir 1.
const hypervolumeReference = 1.1

func (c *Case) hasFront() bool { return c.Problem.Goals() != nil }

// minimised returns a value of each objective with the signs that make lower better.
func (c *Case) minimised(values []float64) []float64 {
	values = slices.Clone(values)
	for j, goal := range c.Problem.Goals() {
		if goal.Maximize {
			values[j] = -values[j]
		}
	}
	return values
}

// frontWithin returns the front of a run's feasible points up to a cost.
func (r *Run) frontWithin(cost int) [][]float64 {
	var set front.Set[struct{}]
	for _, at := range r.records {
		if at.cost <= cost {
			set.Add(at.objectives, func() struct{} { return struct{}{} })
		}
	}
	return set.Values()
}

// frontStanding is how everyone did on one problem with several objectives.
type frontStanding struct {
	*Case
	runs []*Run
	// ratios holds, by machine or peer, the mean hypervolume ratio at each mark. It is NaN where none was recorded.
	ratios map[string][]float64
}

func newFrontStanding(runs []*Run, marks []int) *frontStanding {
	s := &frontStanding{Case: runs[0].Case, runs: runs, ratios: map[string][]float64{}}
	ideal, nadir, whole := s.reference()
	bySolver := map[string][][]float64{}
	for _, run := range runs {
		run.Ratios = make([]float64, len(marks))
		for i := 0; i < len(marks) && whole > 0; i++ {
			run.Ratios[i] = front.Hypervolume(run.frontWithin(marks[i]*(s.Dimension()+1)), ideal, nadir, hypervolumeReference) / whole
		}
		bySolver[run.entrant.Label] = append(bySolver[run.entrant.Label], run.Ratios)
	}
	for solver, ratios := range bySolver {
		s.ratios[solver] = meanOf(ratios)
	}
	return s
}

// reference returns the extent and the hypervolume of the problem's [best] front, or else of all the runs together.
func (s *frontStanding) reference() (ideal, nadir []float64, hypervolume float64) {
	if best := s.Problem.Best; best != nil {
		return s.minimised(best.Ideal), s.minimised(best.Nadir), best.Hypervolume
	}
	var all Run
	for _, run := range s.runs {
		all.records = append(all.records, run.records...)
	}
	points := all.frontWithin(math.MaxInt)
	if len(points) == 0 {
		return nil, nil, 0
	}
	ideal, nadir = front.UsefulExtent(points)
	for j, v := range ideal {
		nadir[j] = max(nadir[j], v+1e-9*max(1, math.Abs(v))) // so that a single point still tells good runs from bad
	}
	return ideal, nadir, front.Hypervolume(points, ideal, nadir, hypervolumeReference)
}

func meanOf(rows [][]float64) []float64 {
	mean := make([]float64, len(rows[0]))
	for _, row := range rows {
		floats.AddScaled(mean, 1/float64(len(rows)), row)
	}
	return mean
}

// CompareFronts sets the recorded peers beside the machines, on the problems with several objectives that have the
// names and sizes on which they were recorded.
func (r *Results) CompareFronts() error {
	text, err := data.ReadFile("data/peers-fronts.csv")
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return err
	}
	for _, s := range r.fronts {
		bySolver := map[string][][]float64{}
		for _, row := range rows[1:] {
			if row[0] == s.Name && row[1] == strconv.Itoa(s.Dimension()) {
				bySolver[row[2]] = append(bySolver[row[2]], recordedRatios(rows[0], row, r.Marks()))
			}
		}
		for solver, ratios := range bySolver {
			s.enterPeer(solver, meanOf(ratios))
			r.frontPeers = append(r.frontPeers, solver)
		}
	}
	slices.Sort(r.frontPeers)
	r.frontPeers = slices.Compact(r.frontPeers)
	return nil
}

func ratioColumn(mark int) string { return "hv_" + strconv.Itoa(mark) }

// ratioColumns returns the columns that a CSV file needs for problems with several objectives, if there are any.
func (r *Results) ratioColumns() (names []string) {
	if len(r.fronts) == 0 {
		return nil
	}
	for _, mark := range r.Marks() {
		names = append(names, ratioColumn(mark))
	}
	return names
}

func (r *Results) frontRuns() (runs []*Run) {
	for _, s := range r.fronts {
		runs = append(runs, s.runs...)
	}
	return runs
}

func recordedRatios(header, row []string, marks []int) []float64 {
	ratios := slices.Repeat([]float64{math.NaN()}, len(marks))
	for i, mark := range marks {
		if column := slices.Index(header, ratioColumn(mark)); column >= 0 {
			if ratio, err := strconv.ParseFloat(row[column], 64); err == nil {
				ratios[i] = ratio
			}
		}
	}
	return ratios
}

func (s *frontStanding) enterPeer(peer string, ratios []float64) {
	s.ratios[peer] = ratios
	if s.ratios[bestPerProblem] == nil {
		s.ratios[bestPerProblem] = slices.Clone(ratios)
	}
	for i, best := range s.ratios[bestPerProblem] {
		if ratios[i] > best || math.IsNaN(best) {
			s.ratios[bestPerProblem][i] = ratios[i]
		}
	}
}

// FrontScore is how one solver did on the problems of one class that have several objectives.
type FrontScore struct {
	Class    string     `json:"class"`
	Problems int        `json:"problems"`
	Solver   string     `json:"solver"`
	Recorded bool       `json:"recorded"`
	Ratios   []*float64 `json:"hypervolume_ratio"`         // the mean at each mark; nil where none was recorded
	Leads    []int      `json:"leads_best_peer,omitempty"` // the problems on which a machine has at least the best peer's ratio
	Refused  int        `json:"refused"`                   // problems
}

// FrontScores returns, class by class, the score of each machine, and of each peer that was recorded on the whole class.
func (r *Results) FrontScores() (scores []FrontScore) {
	var classes []string
	for _, s := range r.fronts {
		if !slices.Contains(classes, s.Class) {
			classes = append(classes, s.Class)
		}
	}
	for _, name := range classes {
		class := slices.DeleteFunc(slices.Clone(r.fronts), func(s *frontStanding) bool { return s.Class != name })
		for _, solver := range slices.Concat(r.machines(), r.frontPeers, []string{bestPerProblem}) {
			if ratedOnAll(class, solver) {
				scores = append(scores, r.frontScore(class, solver))
			}
		}
	}
	return scores
}

func ratedOnAll(class []*frontStanding, solver string) bool {
	return !slices.ContainsFunc(class, func(s *frontStanding) bool { return s.ratios[solver] == nil })
}

func (r *Results) frontScore(class []*frontStanding, solver string) FrontScore {
	score := FrontScore{Class: class[0].Class, Problems: len(class), Solver: solver, Recorded: !slices.Contains(r.machines(), solver)}
	if !score.Recorded && ratedOnAll(class, bestPerProblem) {
		score.Leads = make([]int, len(r.Marks()))
	}
	var ratios [][]float64
	for _, s := range class {
		ratios = append(ratios, s.ratios[solver])
		for i := range score.Leads {
			if s.ratios[solver][i] >= s.ratios[bestPerProblem][i] {
				score.Leads[i]++
			}
		}
		if slices.ContainsFunc(s.runs, func(run *Run) bool { return run.entrant.Label == solver && run.Refusal != "" }) {
			score.Refused++
		}
	}
	for _, mean := range meanOf(ratios) {
		score.Ratios = append(score.Ratios, nil)
		if !math.IsNaN(mean) {
			score.Ratios[len(score.Ratios)-1] = &mean
		}
	}
	return score
}

func ratioText(ratio float64) string {
	if math.IsNaN(ratio) {
		return "-"
	}
	return fmt.Sprintf("%.3f", ratio)
}
