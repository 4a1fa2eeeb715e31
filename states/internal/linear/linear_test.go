package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func positiveDefinite(n int, random *rand.Rand) Matrix {
	a := Identity(n)
	v := make([]float64, n)
	for range n {
		Gaussian(v, random)
		a.AddOuter(1, v, v)
	}
	return a
}

func checkSolves(t *testing.T, factor *Cholesky, a Matrix, random *rand.Rand) {
	t.Helper()
	b := Gaussian(make([]float64, len(a)), random)
	x := factor.Solve(make([]float64, len(a)), b)
	if miss := Distance(a.Apply(make([]float64, len(a)), x), b); !(miss < 1e-10) {
		t.Fatalf("a system of size %d is solved with an error of %g", len(a), miss)
	}
}

func TestCholeskyFollowsRowsThatComeAndGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var factor Cholesky
	for n := 1; n < 12; n++ {
		a := positiveDefinite(n, random)
		if !factor.Factorize(a, 0) {
			t.Fatalf("a positive definite matrix of size %d was refused", n)
		}
		for len(a) > 0 {
			checkSolves(t, &factor, a, random)
			k := random.IntN(len(a))
			factor.Remove(k)
			a = slices.Delete(a, k, k+1)
			for i := range a {
				a[i] = slices.Delete(a[i], k, k+1)
			}
		}
	}
}

func TestCholeskyRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	var factor Cholesky
	saddle := Matrix{{1, 2}, {2, 1}}
	if factor.Factorize(saddle, 0) || factor.Factorize(Matrix{{math.NaN()}}, 0) || factor.Factorize(Matrix{{math.Inf(1)}}, 0) {
		t.Error("a matrix that has no factor was taken")
	}
	if !factor.Factorize(saddle, 1.5) {
		t.Error("a shift past the lowest eigenvalue did not help")
	}
}

func TestEigenGivesTheSquareRoot(t *testing.T) {
	a := positiveDefinite(6, rand.New(rand.NewPCG(2, 2)))
	root := Zeros(6, 6)
	square := Zeros(6, 6)
	var eigen Eigen
	if !eigen.Decompose(a) || !slices.IsSorted(eigen.Values) {
		t.Fatalf("the values are %v", eigen.Values)
	}
	eigen.Power(root, 0.5)
	square.SetProduct(root, root)
	square.AddScaled(-1, a)
	if !(square.Norm() < 1e-10) {
		t.Errorf("the root's square is off by %g", square.Norm())
	}
	a[0][0] = math.NaN()
	if eigen.Decompose(a) {
		t.Error("a matrix with NaN was decomposed")
	}
}

func TestNormsOfAnySize(t *testing.T) {
	for _, unit := range []float64{1e-200, 1, 1e200} {
		vector := Norm([]float64{3 * unit, 4 * unit})
		matrix := Matrix{{3 * unit}, {4 * unit}}.Norm()
		if !(math.Abs(vector/unit-5) < 1e-14 && math.Abs(matrix/unit-5) < 1e-14) {
			t.Errorf("in units of %g the norms are %g and %g", unit, vector, matrix)
		}
	}
}

func TestLUSolvesASystemThatNeedsPivoting(t *testing.T) {
	var lu LU
	b := []float64{4, 5}
	if !lu.Solve(Matrix{{0, 2}, {3, 1}}, b, 1e-10) || !slices.Equal(b, []float64{1, 2}) {
		t.Errorf("got %v, want [1 2]", b)
	}
	if lu.Solve(Matrix{{1, 2}, {2, 4}}, b, 1e-10) {
		t.Error("a singular system was solved")
	}
}

func TestAPivotOfRoundingSizeIsNotSafe(t *testing.T) {
	var factor Cholesky
	a := Matrix{{1, 1}, {1, 1 + 1e-15}}
	if !factor.Factorize(a, 0) || factor.FactorizeSafely(a, 0) || !factor.FactorizeSafely(a, 1e-6) {
		t.Error("only the safe factorisation without a shift should fail")
	}
}

func TestDistanceDoesNotOverflow(t *testing.T) {
	if got := Distance([]float64{3e200, 0}, []float64{0, 4e200}); math.Abs(got/5e200-1) > 1e-15 {
		t.Errorf("got %v, want 5e200", got)
	}
}
