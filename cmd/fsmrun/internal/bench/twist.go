package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	startSpread   = 0.1  // a moved start is off by about this share of each coordinate
	startStream   = 7    // of the generator that moves starts
	gridDivisions = 10   // steps between 0 and the optimum
	finestGrid    = 1e-5 // an optimum that asks for a finer step is taken to be 0
	gridAtZero    = 0.1
)

var (
	errCrash  = errors.New("a random failure")
	errHidden = errors.New("a hidden constraint is violated")
)

// Twist makes every problem harder in one way.
type Twist struct {
	twistKind
	level float64
}

type twistKind struct {
	name  string
	usual float64 // the level when none is given; 0 for a twist that has none
	// apply changes p, whose BlackBox is its own copy.
	apply func(p *problem.Problem, level float64, seed uint64)
}

var twistKinds = []twistKind{
	{"random", 1e-3, addRandomNoise},
	{"wave", 1e-3, addWave},
	{"crash", 0.1, addCrashes},
	{"hidden", 0, hideInequalities},
	{"max", 0, mergeInequalities},
	{"grid", 0, addGrid},
	{"plain", 0, makePlain},
}

// ParseTwists reads twists written as NAME or NAME=LEVEL.
func ParseTwists(texts []string) (twists []Twist, err error) {
	twists = make([]Twist, len(texts))
	for i, text := range texts {
		if twists[i], err = parseTwist(text); err != nil {
			return nil, err
		}
	}
	return twists, nil
}

func parseTwist(text string) (Twist, error) {
	name, level, given := strings.Cut(strings.ToLower(text), "=")
	var names []string
	for _, kind := range twistKinds {
		names = append(names, kind.name)
		if kind.name != strings.TrimSpace(name) {
			continue
		}
		if !given {
			return Twist{kind, kind.usual}, nil
		}
		if kind.usual == 0 {
			return Twist{}, fmt.Errorf("the twist %s takes no level", kind.name)
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(level), 64)
		if err != nil || !(value >= 0 && value <= 1) {
			return Twist{}, fmt.Errorf("the level of the twist %s must be a number from 0 to 1, not %q", kind.name, level)
		}
		return Twist{kind, value}, nil
	}
	return Twist{}, fmt.Errorf("there is no twist %q; there are %s", name, strings.Join(names, ", "))
}

// String returns the twist as [ParseTwists] reads it.
func (t Twist) String() string {
	if t.usual == 0 {
		return t.name
	}
	return fmt.Sprintf("%s=%g", t.name, t.level)
}

// movedStart returns the start with that number. Number 0 is the problem's own.
func movedStart(space problem.Space, number int) []float64 {
	start := slices.Clone(space.Start)
	if number > 0 {
		random := rand.New(rand.NewPCG(uint64(number), startStream))
		for i := range start {
			start[i] *= 1 + startSpread*random.NormFloat64()
			if labels := space.Domain(i).Choices; labels != nil {
				start[i] = float64(1 + random.IntN(len(labels)))
			}
		}
		space.Snap(start)
	}
	return start
}

// chance returns a number from [0, 1) that looks random, but is fixed by the point and the seed. So a twist is the
// same for every machine, in whatever order its evaluations finish.
func chance(x []float64, seed, stream uint64) float64 {
	var generator rand.PCG
	for _, v := range x {
		generator.Seed(seed, math.Float64bits(v))
		seed = generator.Uint64()
	}
	generator.Seed(seed, stream)
	return float64(generator.Uint64()>>11) / (1 << 53)
}

// afterwards makes the black box pass each of its results through change.
func afterwards(box *problem.BlackBox, change func(x, y []float64) error) {
	plain := box.Evaluate
	box.Evaluate = func(ctx context.Context, x, y []float64) error {
		if err := plain(ctx, x, y); err != nil {
			return err
		}
		return change(x, y)
	}
}

func addRandomNoise(p *problem.Problem, level float64, seed uint64) {
	afterwards(p.BlackBox, func(x, y []float64) error {
		y[0] *= 1 + level*(2*chance(x, seed, 1)-1)
		return nil
	})
}

// addWave adds the deterministic noise of Moré and Wild (2009).
func addWave(p *problem.Problem, level float64, _ uint64) {
	afterwards(p.BlackBox, func(x, y []float64) error {
		wave := 0.9*math.Sin(100*floats.Norm(x, 1))*math.Cos(100*floats.Norm(x, math.Inf(1))) + 0.1*math.Cos(floats.Norm(x, 2))
		y[0] *= 1 + level*wave*(4*wave*wave-3)
		return nil
	})
}

func addCrashes(p *problem.Problem, share float64, seed uint64) {
	measure := p.BlackBox.Split().Measure
	*p.BlackBox = p.BlackBox.WithMeasure(func(ctx context.Context, x, raw []float64) error {
		if chance(x, seed, 2) < share {
			return errCrash
		}
		return measure(ctx, x, raw)
	})
}

// hideInequalities leaves a problem with equalities alone: hardly a point of it would succeed.
func hideInequalities(p *problem.Problem, _ float64, _ uint64) {
	if p.BlackBox.Inequalities > 0 && p.BlackBox.Equalities == 0 {
		replaceInequalities(p.BlackBox, 0, func(worst float64, _ []float64) error {
			if !(worst <= 0) {
				return errHidden
			}
			return nil
		})
	}
}

func mergeInequalities(p *problem.Problem, _ float64, _ uint64) {
	if p.BlackBox.Inequalities > 1 {
		replaceInequalities(p.BlackBox, 1, func(worst float64, merged []float64) error {
			merged[0] = worst
			return nil
		})
	}
}

// replaceInequalities gives the black box count inequalities, which fill makes from the largest of the old ones.
func replaceInequalities(box *problem.BlackBox, count int, fill func(worst float64, into []float64) error) {
	plain := *box
	box.Inequalities = count
	box.Evaluate = func(ctx context.Context, x, y []float64) error {
		all := make([]float64, plain.Outputs())
		if err := plain.Evaluate(ctx, x, all); err != nil {
			return err
		}
		y[0] = all[0]
		copy(y[1+count:], all[1+plain.Inequalities:])
		return fill(slices.Max(all[1:1+plain.Inequalities]), y[1:1+count])
	}
}

// addGrid puts every second variable on a grid that passes through the best known point.
func addGrid(p *problem.Problem, _ float64, _ uint64) {
	if p.Best == nil || len(p.Best.X) != len(p.Step) {
		return
	}
	p.Step = slices.Clone(p.Step)
	for i := 0; i < len(p.Step); i += 2 {
		step := math.Abs(p.Best.X[i]) / gridDivisions
		switch {
		case p.Step[i] > 0:
		case step >= finestGrid:
			p.Step[i] = step
		case p.Lower[i] <= 0 && p.Upper[i] >= 0:
			p.Step[i] = gridAtZero
		}
	}
}

// makePlain codes each choice as an integer, and makes each scale linear. The start stays.
func makePlain(p *problem.Problem, _ float64, _ uint64) {
	p.Domains = slices.Clone(p.Domains)
	for i, d := range p.Domains {
		p.Domains[i] = problem.Domain{Values: d.Values}
	}
}
