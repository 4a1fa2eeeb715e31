package secant_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

const size = 4

// draw returns a positive definite matrix, its inverse, and a pair with sᵀy > 0.
func draw(t *testing.T, seed uint64) (b, h linear.Matrix, pair secant.Pair) {
	random := rand.New(rand.NewPCG(seed, 0))
	b = linear.Identity(size)
	pair = secant.NewPair(size, size)
	for range size {
		for i := range size {
			pair.S[i] = random.NormFloat64()
			pair.Y[i] = pair.S[i] * (0.1 + random.Float64()/2)
		}
		b.AddOuter(1, pair.S, pair.S)
	}
	return b, inverse(t, b), pair
}

func inverse(t *testing.T, m linear.Matrix) linear.Matrix {
	entries := make([]float64, size*size)
	if err := mat.NewDense(size, size, entries).Inverse(mat.NewDense(size, size, slices.Concat(m...))); err != nil {
		t.Fatal(err)
	}
	return linear.Reshape(entries, size, size)
}

func TestUpdatesMeetTheSecantCondition(t *testing.T) {
	type update func(secant.Pair, linear.Matrix)
	for name, form := range map[string]struct{ direct, inverse update }{
		"broyden": {secant.Pair.Broyden, nil},
		"psb":     {secant.Pair.PSB, nil},
		"sr1":     {secant.Pair.SR1, secant.Pair.InverseSR1},
		"dfp":     {secant.Pair.DFP, secant.Pair.InverseDFP},
		"bfgs":    {secant.Pair.BFGS, secant.Pair.InverseBFGS},
	} {
		for seed := range uint64(20) {
			b, h, pair := draw(t, seed)
			form.direct(pair, b)
			if linear.Norm(pair.Residual(b)) > 1e-10 {
				t.Errorf("%s: B·s misses y by %v", name, pair.Residual(b))
			}
			if form.inverse == nil {
				continue
			}
			form.inverse(pair, h)
			if linear.Norm(pair.Swapped().Residual(h)) > 1e-10 {
				t.Errorf("%s: H·y misses s by %v", name, pair.Swapped().Residual(h))
			}
			if !floats.EqualApprox(slices.Concat(inverse(t, b)...), slices.Concat(h...), 1e-8) {
				t.Errorf("%s: the two forms are not inverses", name)
			}
		}
	}
}

// Broyden's class (Cardoso's 4.24) runs from BFGS to DFP.
func TestDFPIsBFGSPlusRankOne(t *testing.T) {
	bfgs, _, pair := draw(t, 1)
	dfp, _, _ := draw(t, 1)
	z := make([]float64, size)
	curvature := pair.Curvature(bfgs)
	floats.ScaleTo(z, 1/floats.Dot(pair.S, pair.Y), pair.Y)
	bfgs.MulAdd(z, -1/curvature, pair.S)
	pair.BFGS(bfgs)
	bfgs.AddOuter(curvature, z, z)
	pair.DFP(dfp)
	if !floats.EqualApprox(slices.Concat(bfgs...), slices.Concat(dfp...), 1e-10) {
		t.Errorf("got %v, want %v", slices.Concat(bfgs...), slices.Concat(dfp...))
	}
}

// Cardoso's algorithms 3.1 and 3.2, on x₁ + x₂ = 3 and x₁² + x₂² = 9 from (1, 5).
func TestSquareSystem(t *testing.T) {
	residuals := func(x []float64) []float64 { return []float64{x[0] + x[1] - 3, x[0]*x[0] + x[1]*x[1] - 9} }
	jacobian := func(a linear.Matrix, x []float64) { a.Set(linear.Matrix{{1, 1}, {2 * x[0], 2 * x[1]}}) }
	solve := func(refresh func(a linear.Matrix, x []float64, pair secant.Pair)) (path [][]float64) {
		x := []float64{1, 5}
		a := linear.Zeros(2, 2)
		var lu linear.LU
		pair := secant.NewPair(2, 2)
		for jacobian(a, x); linear.Norm(residuals(x)) > 1e-10 && len(path) < 100; refresh(a, x, pair) {
			if !lu.Solve(a, floats.ScaleTo(pair.S, -1, residuals(x)), 1e-10) {
				t.Fatalf("singular at %v", x)
			}
			next := floats.AddTo(make([]float64, 2), x, pair.S)
			floats.SubTo(pair.Y, residuals(next), residuals(x))
			x = next
			path = append(path, next)
		}
		return path
	}
	root := []float64{0, 3}
	newton := solve(func(a linear.Matrix, x []float64, _ secant.Pair) { jacobian(a, x) })
	if len(newton) != 5 || !floats.EqualApprox(newton[4], root, 1e-9) {
		t.Errorf("Newton went %v", newton)
	}
	broyden := solve(func(a linear.Matrix, _ []float64, pair secant.Pair) { pair.Broyden(a) })
	if len(broyden) != 7 || !floats.EqualApprox(broyden[6], root, 1e-9) || !floats.EqualApprox(broyden[1], []float64{-0.07575758, 3.07575758}, 1e-8) {
		t.Errorf("Broyden went %v", broyden)
	}
}

func TestDampingLimitsTheLossOfCurvature(t *testing.T) {
	b := linear.Matrix{{10}}
	pair := secant.NewPair(1, 1)
	pair.S[0] = 1
	pair.Y[0] = -5
	pair.DampedBFGS(b, 0.8)
	tasktest.Near(t, "B", 1e-12, b[0], 2)
}
