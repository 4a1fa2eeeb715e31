package machines_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
)

func rastrigin(z []float64) float64 {
	return sumOver(z, func(v float64) float64 { return v*v + 10*(1-math.Cos(2*math.Pi*v)) })
}

func stretched(z []float64, condition float64) []float64 {
	z = slices.Clone(z)
	for i := range z {
		z[i] *= math.Pow(condition, 0.5*float64(i)/float64(len(z)-1))
	}
	return z
}

// funnels are rugged, with an overall trend toward their minimum, 0, at z = 0.
var funnels = []func(z []float64) float64{
	func(z []float64) float64 { return rastrigin(stretched(z, 10)) },
	func(z []float64) float64 { // Ackley
		n := float64(len(z))
		return 20 + math.E - 20*math.Exp(-1.2*math.Sqrt(sphere(z)/n)) - math.Exp(sumOver(z, func(v float64) float64 { return math.Cos(12 * math.Pi * v) })/n)
	},
	func(z []float64) (f float64) { // Schaffer's F7
		z = stretched(z, 10)
		for i := range z[1:] {
			s := math.Hypot(z[i], z[i+1])
			f += math.Sqrt(s) * (1 + math.Pow(math.Sin(50*math.Pow(s, 0.2)), 2)) / float64(len(z)-1)
		}
		return f * f
	},
	func(z []float64) float64 { // Weierstrass's, on a bowl
		return sumOver(z, func(v float64) (f float64) {
			for k := 0.0; k < 6; k++ {
				f += math.Pow(0.5, k) * (1 - math.Cos(2*math.Pi*math.Pow(3, k)*v))
			}
			return f + v*v
		})
	},
	func(z []float64) float64 { // terraces
		return 1e-4*math.Abs(z[0]) + sumOver(stretched(z, 100), func(v float64) float64 { return math.Pow(math.Round(v), 2) })
	},
}

// wells has twenty unrelated minima, of which the lowest is 0.
func wells(n int, seed uint64) func(x []float64) float64 {
	random := rand.New(rand.NewPCG(seed, 5))
	centres := make([][]float64, 20)
	for k := range centres {
		for range n {
			centres[k] = append(centres[k], 8*random.Float64()-4)
		}
	}
	return func(x []float64) float64 {
		highest := 0.0
		for k, centre := range centres {
			square := 0.0
			for i, v := range x {
				square += (v - centre[i]) * (v - centre[i]) * float64(1+(i+k)%3)
			}
			highest = max(highest, (10-0.4*float64(k))*math.Exp(-square/float64(2*n)))
		}
		return (10 - highest) * (10 - highest)
	}
}

// shareOfTargets returns the per cent of 51 targets, from 1e2 to 1e-8, that a run reaches in 200n evaluations.
func shareOfTargets(t *testing.T, f func([]float64) float64, n int, seed uint64, machine string, setting machines.Option) float64 {
	p := goProblem(f, slices.Repeat([]float64{3}, n)...)
	p.Lower = slices.Repeat([]float64{-5}, n)
	p.Upper = slices.Repeat([]float64{5}, n)
	result := solve(t, machine, p, setting, machines.Seed(int64(seed)), machines.MaxEvaluations(200*n))
	return 100.0 / 51 * min(51, max(0, math.Floor(5*(2-math.Log10(max(result.F, 1e-9))))+1))
}

func TestGlobalSearchKeepsUpWithWideCMAES(t *testing.T) {
	sizes := []int{2, 5}
	seeds := uint64(3)
	if long {
		sizes = []int{2, 3, 5, 10}
		seeds = 10
	}
	score := func(machine string, setting machines.Option, instance func(n int, seed uint64) func([]float64) float64) (mean float64) {
		for _, n := range sizes {
			for seed := range seeds {
				mean += shareOfTargets(t, instance(n, seed), n, seed, machine, setting) / float64(len(sizes)) / float64(seeds)
			}
		}
		return mean
	}
	global := machines.Set("search", "global")
	wide := machines.Set("radius", 2)
	var ours, theirs float64
	each := ""
	for _, funnel := range funnels {
		instance := func(n int, seed uint64) func([]float64) float64 { return turned(funnel, n, seed) }
		a := score("auto", global, instance)
		b := score("cmaes", wide, instance)
		ours += a / float64(len(funnels))
		theirs += b / float64(len(funnels))
		each += fmt.Sprintf(" %.0f/%.0f", a, b)
	}
	separable := score("auto", global, func(_ int, seed uint64) func([]float64) float64 {
		return func(x []float64) float64 {
			return sumOver(x, func(v float64) float64 { return rastrigin([]float64{v + 1.3 - 0.27*float64(seed)}) })
		}
	})
	smooth := score("auto", global, func(n int, seed uint64) func([]float64) float64 { return turned(noisyShapes["valley"], n, seed) })
	unrelated := score("auto", global, wells)
	t.Logf("funnels %.1f against %.1f (%s); separable %.0f, smooth %.0f, unrelated %.0f", ours, theirs, each, separable, smooth, unrelated)
	if ours < theirs || separable < 90 || smooth < 99 || unrelated < 70 {
		t.Error("a score has fallen")
	}
}
