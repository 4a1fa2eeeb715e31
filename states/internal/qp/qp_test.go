package qp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	programs  = 2000
	tolerance = 1e-6
)

type program struct {
	hessian  linear.Matrix
	gradient []float64
	rows     []Row
}

// drawProgram makes a convex program whose rows all hold at some point within 0.5 of the origin.
// Some rows repeat others, and some have a multiplier left over from another program.
func drawProgram(random *rand.Rand) program {
	n := 1 + random.IntN(8)
	gaussian := func() []float64 { return linear.Gaussian(make([]float64, n), random) }
	p := program{hessian: linear.Identity(n), gradient: linear.Scale(make([]float64, n), 5, gaussian())}
	for range n {
		v := gaussian()
		p.hessian.AddOuter(1, v, v)
	}
	inside := gaussian()
	linear.Scale(inside, 0.5*random.Float64()/linear.Norm(inside), inside)
	for i := range random.IntN(3 * n) {
		row := Row{Normal: gaussian(), Equal: i < n/3, Multiplier: float64(random.IntN(3) / 2)}
		linear.Scale(row.Normal, 1/linear.Norm(row.Normal), row.Normal)
		row.Offset = -linear.Dot(row.Normal, inside)
		if !row.Equal {
			row.Offset -= random.Float64()
		}
		p.rows = append(p.rows, row)
		if random.IntN(10) == 0 {
			p.rows = append(p.rows, row)
		}
	}
	return p
}

// slopeAt returns the gradient of the Lagrangian.
func (p program) slopeAt(d []float64) []float64 {
	slope := p.hessian.Apply(make([]float64, len(d)), d)
	linear.AddScaled(slope, 1, p.gradient)
	for _, row := range p.rows {
		linear.AddScaled(slope, row.Multiplier, row.Normal)
	}
	return slope
}

// checkRows tests feasibility, the multipliers' signs and complementarity.
func (p program) checkRows(t *testing.T, d []float64, softness float64) {
	t.Helper()
	for i, row := range p.rows {
		value := row.Value(d)
		if row.Soft {
			value -= softness * row.Multiplier
		}
		if !(value < tolerance) || row.Binds() && value < -tolerance || !row.Equal && row.Multiplier < 0 {
			t.Fatalf("row %d of %+v has the value %g at %v", i, p, value, d)
		}
	}
}

func TestMinimizeMeetsTheOptimalityConditions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var solver Solver
	var factor linear.Cholesky
	for k := range programs {
		p := drawProgram(random)
		softness := 0.0
		if k%2 == 1 { // soft rows, which may contradict one another
			softness = 0.1
			for i := range p.rows {
				p.rows[i].Offset = random.NormFloat64()
				p.rows[i].Soft = true
			}
		}
		factor.Factorize(p.hessian, 0)
		d := make([]float64, len(p.gradient))
		if !solver.Minimize(d, &factor, p.gradient, p.rows, softness) {
			t.Fatalf("gave up on %+v", p)
		}
		p.checkRows(t, d, softness)
		if slope := linear.Norm(p.slopeAt(d)); !(slope < tolerance) {
			t.Fatalf("the Lagrangian of %+v has the slope %g at %v", p, slope, d)
		}
	}
}

func TestMinimizeInBallIsHeldBackOnlyByRowsAndBall(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var solver Solver
	for k := range programs {
		p := drawProgram(random)
		convex := k%2 == 0
		if !convex {
			p.hessian.AddDiagonal(-5)
		}
		d := make([]float64, len(p.gradient))
		solver.MinimizeInBall(d, p.hessian, p.gradient, p.rows)
		length := linear.Norm(d)
		if !(length < 1/(1-rim)) {
			t.Fatalf("the step for %+v has the length %g", p, length)
		}
		p.checkRows(t, d, 0)
		slope := p.slopeAt(d)
		if convex && length < 1-rim && linear.Norm(slope) > 1e-4 {
			t.Fatalf("the step for %+v ends inside the ball, on the slope %v", p, slope)
		}
		linear.AddScaled(slope, solver.ball.shift, d)
		if !(linear.Norm(slope) < 1e-4) {
			t.Fatalf("the ball does not balance the step for %+v: %v is left", p, slope)
		}
	}
}

func TestReviseLeavesTheBall(t *testing.T) {
	var solver Solver
	d := make([]float64, 2)
	hessian := linear.Matrix{{2, 1}, {1, 2}}
	gradient := []float64{0, 0}
	solver.MinimizeInBall(d, hessian, gradient, nil)
	pinned := []Row{{Normal: []float64{1, 0}, Offset: -4, Equal: true}}
	if !solver.Revise(d, hessian, gradient, pinned, 0) || linear.Distance(d, []float64{4, -2}) > tolerance {
		t.Errorf("with the first unknown at 4 the step is %v, not (4, -2)", d)
	}
}

func TestBadNumbersEndTheSearch(t *testing.T) {
	var solver Solver
	d := make([]float64, 2)
	solver.MinimizeInBall(d, linear.Matrix{{math.NaN(), 0}, {0, 1}}, []float64{1, 1}, nil)
	if !slices.Equal(d, []float64{0, 0}) {
		t.Errorf("a Hessian with NaN gave the step %v", d)
	}
	if solver.Minimize(d, nil, nil, []Row{{Normal: []float64{0, 0}, Offset: 1}}, 0) {
		t.Error("a row that no step can meet was reported as met")
	}
}

func TestSolvingAgainAllocatesNothing(t *testing.T) {
	var solver Solver
	p := drawProgram(rand.New(rand.NewPCG(3, 3)))
	d := make([]float64, len(p.gradient))
	if allocations := testing.AllocsPerRun(5, func() { solver.MinimizeInBall(d, p.hessian, p.gradient, p.rows) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
