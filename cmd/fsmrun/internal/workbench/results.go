package workbench

import (
	"cmp"
	"context"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// The size of the table of evaluations. "fsmrun export" has no such limits.
const (
	maxServedRows   = 5000
	maxReportedRows = 400
	maxColumns      = 30 // of variables, and of outputs
	maxReasons      = 100
)

// results is a run's explained answer and its evaluations.
type results struct {
	Answer      engine.Var      `json:"answer"` // null until there is one to explain
	Evaluations int             `json:"evaluations"`
	Outputs     []string        `json:"outputs"`
	Rows        []resultRow     `json:"rows"`
	Reasons     []failureReason `json:"failure_reasons"`
}

type resultRow struct {
	Number     int        `json:"number"`
	Objectives reals      `json:"objectives"` // empty if it failed
	Violation  engine.Var `json:"violation"`
	X          reals      `json:"x"`
	Outputs    reals      `json:"outputs"`
	Error      string     `json:"error,omitempty"`
}

type failureReason struct {
	Reason string `json:"reason"`
	Count  int    `json:"count"`
}

func resultsOfRun(request *http.Request, r *run) (results, error) {
	return r.results(request.Context(), maxServedRows)
}

// results keeps about limit rows. If that is not all, they are the latest that were the best so far, and others at
// even distances.
func (r *run) results(ctx context.Context, limit int) (results, error) {
	all := results{Outputs: []string{}, Rows: []resultRow{}, Answer: r.answer()}
	for _, name := range firstColumns(r.log.Header().Get("problem.outputs").Items) {
		all.Outputs = append(all.Outputs, name.Text)
	}
	start, err := r.log.At(0)
	if err != nil {
		return all, err
	}
	last, err := r.log.At(r.log.Len())
	if err != nil {
		return all, err
	}
	stride := strideFor(last.Evaluations, limit)
	rank := rankerOf(r.log, start)
	reasons := map[string]int{}
	var records []resultRow
	for e, err := range r.log.Evaluations(start) {
		if err != nil || ctx.Err() != nil {
			return all, cmp.Or(err, ctx.Err())
		}
		all.Evaluations++
		reason, _, _ := strings.Cut(e.Error, "\n")
		if math.IsNaN(e.F) && (reasons[reason] > 0 || len(reasons) < maxReasons) {
			reasons[reason]++
		}
		if isRecord := rank(e); (e.Number-1)%stride == 0 {
			all.Rows = append(all.Rows, rowOf(e, reason))
		} else if isRecord {
			records = append(records[max(len(records)-limit/10, 0):], rowOf(e, reason))
		}
	}
	all.Rows = append(all.Rows, records...)
	slices.SortFunc(all.Rows, func(a, b resultRow) int { return a.Number - b.Number })
	all.Reasons = commonestFirst(reasons)
	return all, nil
}

func (r *run) answer() engine.Var {
	if result, ended := r.log.Result(); ended {
		return engine.Group("", result...)
	}
	if r.interim != nil {
		return r.interim()
	}
	return engine.Null("")
}

func firstColumns[T any](all []T) []T { return all[:min(len(all), maxColumns)] }

func rowOf(e trace.Evaluation, reason string) resultRow {
	row := resultRow{e.Number, e.Objectives, engine.Number("", e.Violation), firstColumns(e.X), firstColumns(e.Outputs), reason}
	if e.Objectives == nil && !math.IsNaN(e.F) {
		row.Objectives = reals{e.F}
	}
	return row
}

func commonestFirst(counts map[string]int) []failureReason {
	reasons := []failureReason{}
	for _, reason := range slices.Sorted(maps.Keys(counts)) {
		reasons = append(reasons, failureReason{reason, counts[reason]})
	}
	slices.SortStableFunc(reasons, func(a, b failureReason) int { return b.Count - a.Count })
	return reasons
}
