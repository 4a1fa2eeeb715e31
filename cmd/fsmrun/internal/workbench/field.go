package workbench

import (
	"context"
	"math"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

const (
	fewestColumns      = 12
	maxDrawnEqualities = 4
)

// grid says where the problem is to be sampled. With one variable it has one row.
type grid struct {
	Variables []int `json:"variables"`
	Box       box   `json:"box"`
	Columns   int   `json:"columns"`
	Rows      int   `json:"rows"`
	// Merit asks for penbar's merit in place of the objective. It holds the [meritVariables] that penbar showed.
	Merit *engine.Vars `json:"merit,omitempty"`
}

type box struct {
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Bottom float64 `json:"bottom"`
	Top    float64 `json:"top"`
}

// field is the problem on a grid, row by row from the bottom left.
type field struct {
	grid
	Best       float64   `json:"best"`
	F          samples   `json:"f"`          // distances from Best, which keep their digits close to an optimum
	Inequality samples   `json:"inequality"` // the largest; nil if there is none
	Equalities []samples `json:"equalities"`
}

// samples are written with the few digits that a picture needs, and as null where there is no value.
type samples []float64

func (s samples) MarshalJSON() ([]byte, error) {
	const digits = 4
	if s == nil {
		return []byte("null"), nil
	}
	text := []byte{'['}
	for i, value := range s {
		if i > 0 {
			text = append(text, ',')
		}
		if math.Abs(value) < math.MaxFloat64/2 {
			text = strconv.AppendFloat(text, value, 'g', digits, 64)
		} else {
			text = append(text, "null"...)
		}
	}
	return append(text, ']'), nil
}

// formulaOf returns the problem of a trace if it is a formula, which costs nothing to evaluate and can do no harm.
// The problem that a run itself uses is never asked, so a picture cannot reach a program, a journal or a cluster.
func formulaOf(log *trace.Log) *problem.Problem {
	stated := problemOf(log)
	p, err := problem.ParseSelfContained("trace", []byte(stated.File))
	if err != nil || p.Program != nil {
		return nil
	}
	if space, _, err := p.Space(); err != nil || len(space.Start) != len(stated.Start) {
		return nil
	}
	return p
}

func fieldOfRun(request *http.Request, r *run) (*field, error) {
	g, err := decode[grid](request.Body)
	if err == nil {
		err = checkVariables(g.Variables, problemOf(r.log))
	}
	switch {
	case err != nil:
		return nil, err
	case len(g.Variables) == 0:
		return nil, badField("variables", "give one or two variables")
	case g.Columns < 2 || g.Rows < 1 || g.Columns > maxGridNodes/g.Rows:
		return nil, badField("columns", "a grid has from 2 columns and 1 row up to %d nodes", maxGridNodes)
	}
	return r.field(request.Context(), g, time.Now().Add(longestField))
}

// field returns nil if the objective is no formula, or is too slow to sample by the deadline.
func (r *run) field(ctx context.Context, g grid, deadline time.Time) (*field, error) {
	formula := r.formula()
	if formula == nil {
		return nil, nil
	}
	x, err := answerOf(r.log)
	if err != nil {
		return nil, err
	}
	s := sampler{box: formula.BlackBox, sign: signOf(formula.Maximize), x: x, y: make([]float64, formula.BlackBox.Outputs())}
	if g.Merit != nil {
		s.merit = meritOf(r.log, formula, *g.Merit)
	}
	if s.merit == nil {
		g.Merit = nil
	}
	if len(g.Variables) == 1 {
		g.Rows = 1
	}
	// Half the time is kept in hand, since the estimate is rough.
	affordable := time.Until(deadline).Seconds() / 2 / s.cost(ctx).Seconds()
	for float64(g.Columns*g.Rows) > affordable {
		g.Columns = g.Columns * 3 / 4
		g.Rows = max(g.Rows*3/4, min(g.Rows, 2))
		if g.Columns < fewestColumns {
			return nil, nil
		}
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	return s.sample(ctx, g), nil
}

// answerOf returns the best point so far, through which a picture of two variables slices the others.
func answerOf(log *trace.Log) ([]float64, error) {
	start := problemOf(log).Start
	last, err := log.At(log.Len())
	if err != nil {
		return nil, err
	}
	x, err := last.X()
	if result, _ := log.Result(); len(result.Get("x").List) == len(start) {
		x = result.Get("x").List
	}
	if len(x) != len(start) {
		x = start
	}
	return slices.Clone(x), err
}

type sampler struct {
	box   *problem.BlackBox
	sign  float64
	x, y  []float64
	merit func(*problem.Point) float64 // nil to sample the objective
}

// height returns what is drawn at the point that was evaluated last. Lower is better.
func (s sampler) height() float64 {
	p := problem.Point{F: s.sign * s.y[0], Constraints: s.y[1 : 1+s.box.Inequalities+s.box.Equalities]}
	if s.merit == nil || math.IsNaN(p.F) {
		return p.F
	}
	for k, c := range p.Constraints {
		if k >= s.box.Inequalities {
			c = math.Abs(c)
		}
		p.Violation = max(p.Violation, c)
	}
	return s.merit(&p)
}

// cost returns the least time of a few evaluations, since a busy computer only ever adds to it.
func (s sampler) cost(ctx context.Context) time.Duration {
	const tries = 3
	least := time.Duration(math.MaxInt64)
	for range tries {
		began := time.Now()
		s.evaluate(ctx)
		least = min(least, time.Since(began))
	}
	return max(least, time.Nanosecond)
}

func (s sampler) evaluate(ctx context.Context) {
	if s.box.Evaluate(ctx, s.x, s.y) != nil {
		for i := range s.y {
			s.y[i] = math.NaN()
		}
	}
}

func (s sampler) sample(ctx context.Context, g grid) *field {
	f := &field{grid: g, Equalities: make([]samples, min(s.box.Equalities, maxDrawnEqualities))}
	between := func(low, high float64, i, count int) float64 {
		share := float64(i) / float64(max(count-1, 1))
		return low*(1-share) + high*share
	}
	seen := nothing
	for node := range g.Columns * g.Rows {
		if ctx.Err() != nil {
			return nil
		}
		s.x[g.Variables[0]] = between(g.Box.Left, g.Box.Right, node%g.Columns, g.Columns)
		if len(g.Variables) > 1 {
			s.x[g.Variables[1]] = between(g.Box.Bottom, g.Box.Top, node/g.Columns, g.Rows)
		}
		s.evaluate(ctx)
		height := s.height()
		seen = seen.with(height)
		f.F = append(f.F, height)
		if s.box.Inequalities > 0 {
			f.Inequality = append(f.Inequality, slices.Max(s.y[1:1+s.box.Inequalities]))
		}
		for i := range f.Equalities {
			f.Equalities[i] = append(f.Equalities[i], s.y[1+s.box.Inequalities+i])
		}
	}
	if seen != nothing {
		f.Best = s.sign * seen.low
	}
	for i := range f.F {
		f.F[i] -= seen.low
	}
	return f
}
