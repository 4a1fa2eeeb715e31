package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// outputs gives the objective and then the constraints at (x, y).
type outputs func(x, y float64) []float64

func (f outputs) at(x, y float64) *problem.Point {
	values := f(x, y)
	return &problem.Point{X: []float64{x, y}, F: values[0], Constraints: values[1:]}
}

// fitted returns a set around the origin, fitted to so many random points within about one unit.
func fitted(f outputs, count int, prepare func(*Set)) *Set {
	random := rand.New(rand.NewPCG(1, 2))
	s := New(f.at(0, 0), merit.NewFrame([]float64{1, 1}), Options{Capacity: count})
	if prepare != nil {
		prepare(s)
	}
	for range count {
		s.Add(f.at(2*random.Float64()-1, 2*random.Float64()-1))
		s.Fit(1)
	}
	return s
}

func expect(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func bowlAndLine(x, y float64) []float64 {
	return []float64{7 + 2*x - y + x*x + 3*x*y + 50*y*y, 1 + 4*x - 5*y}
}

func TestFitRecoversEveryOutput(t *testing.T) {
	s := fitted(bowlAndLine, 18, nil)
	expect(t, "the gradient", s.Models[0].Gradient, []float64{2, -1}, 1e-6)
	expect(t, "the Hessian", slices.Concat(s.Models[0].Hessian...), []float64{2, 3, 3, 100}, 1e-6)
	expect(t, "the constraint's gradient", s.Models[1].Gradient, []float64{4, -5}, 1e-6)
}

func TestModelsStayTheSameFunctionsInNewCoordinates(t *testing.T) {
	s := fitted(bowlAndLine, 18, nil)
	s.MoveTo(s.Samples[3])
	p := NewPreconditioner(2)
	for range 40 {
		p.UpdateBasis(s, []float64{0}, 0, []float64{1, 1})
	}
	got := s.Predict(make([]float64, 2), s.StepTo(make([]float64, 2), []float64{0.3, -0.4}))
	expect(t, "the prediction", got, bowlAndLine(0.3, -0.4), 1e-6)
	h := s.Models[0].Hessian
	expect(t, "the Hessian over its first entry", []float64{h[0][1] / h[0][0], h[1][1] / h[0][0]}, []float64{0, 1}, 0.02)
}

func TestFitAveragesNoise(t *testing.T) {
	miss := func(assumed float64) float64 {
		random := rand.New(rand.NewPCG(3, 4))
		noisy := func(x, y float64) []float64 { return []float64{2*x - y + x*x + y*y + 0.1*random.NormFloat64(), 0} }
		s := fitted(noisy, 60, func(s *Set) { s.SetNoise(0, assumed) })
		return linear.Distance(s.Models[0].Gradient, []float64{2, -1})
	}
	if with := miss(0.1); with > 0.1 {
		t.Errorf("the gradient is off by %v, and by %v if the noise is ignored", with, miss(0))
	}
}

func TestGaussNewtonNeedsOnePointForEachVariable(t *testing.T) {
	at := func(x, y float64) *problem.Point {
		r := []float64{x + 2*y - 1, 3*y + 2}
		return &problem.Point{X: []float64{x, y}, F: linear.Dot(r, r), Residuals: r}
	}
	s := New(at(0, 0), merit.NewFrame([]float64{1, 1}), Options{Residuals: UsableResiduals(at(0, 0)), SumOfSquares: true})
	s.Add(at(1, 0))
	s.Add(at(0, 1))
	s.Fit(1)
	expect(t, "2JᵀJ", slices.Concat(s.Models[0].Hessian...), []float64{2, 4, 4, 26}, 2e-2)
}

func TestLogTransformIsForHugeRisesOnly(t *testing.T) {
	steep := fitted(func(x, y float64) []float64 { return []float64{math.Exp(20 * (x*x + y*y))} }, 18, nil)
	plain := fitted(func(x, y float64) []float64 { return bowlAndLine(x, y)[:1] }, 18, nil)
	if steep.transform.logThreshold == 0 || plain.transform.logThreshold != 0 {
		t.Errorf("the thresholds are %v and %v", steep.transform.logThreshold, plain.transform.logThreshold)
	}
}

func TestCubicWeightFollowsTheFunction(t *testing.T) {
	s := fitted(func(x, y float64) []float64 { return []float64{x + x*x + y*y + x*x*x - 2*x*y*y} }, 18, nil)
	if s.kernel.cubic <= usualCubic {
		t.Errorf("the weight stayed at %v", s.kernel.cubic)
	}
}

func TestLeastKnownDirectionIsAcrossThePoints(t *testing.T) {
	f := outputs(bowlAndLine)
	s := New(f.at(0, 0), merit.NewFrame([]float64{1, 1}), Options{})
	s.Add(f.at(0.6, 0.8))
	s.Add(f.at(-0.6, -0.8))
	s.Fit(1)
	c := NewGradientCovariance(2)
	c.Measure(s)
	d := c.NextDirection(rand.New(rand.NewPCG(1, 2)))
	expect(t, "the direction and its variance", []float64{math.Abs(d[0]), math.Abs(d[1]), c.Variance}, []float64{0.8, 0.6, linearWeight}, 1e-6)
}
