package machines

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	defaultTolerance = 1e-6
	maxJobs          = 4096
)

// Option changes how a problem is solved.
type Option func(*config) error

type config struct {
	machine     *Machine
	assignments []assignment
	rules       problem.Rules
	maxTime     time.Duration
	seed        int64
	otherStarts [][]float64
	imported    []*problem.Archive
	recorders   []Recorder
	observers   []engine.Observer
	onEvaluate  []func(Evaluation) error
}

func newConfig(options []Option) (c *config, err error) {
	c = &config{seed: 1, rules: problem.Rules{Tolerance: defaultTolerance, ScaleTolerance: true, Jobs: 1}}
	for _, option := range options {
		if option == nil {
			return nil, errors.New("an option is nil")
		}
		if err := option(c); err != nil {
			return nil, err
		}
	}
	if c.machine == nil {
		c.machine, err = Lookup(defaultMachine)
	}
	return c, err
}

// Use picks a built-in machine by name. The default is "auto".
func Use(name string) Option {
	return func(c *config) (err error) {
		c.machine, err = Lookup(name)
		return err
	}
}

// UseMachine picks a machine made by [Define].
func UseMachine(machine *Machine) Option {
	return checked(machine != nil && machine.declaration != nil, "the machine was not made by Define", func(c *config) { c.machine = machine })
}

// Set changes a parameter of the machine. "inner.NAME" reaches the nested machine.
func Set[V string | int | float64](name string, value V) Option {
	return always(func(c *config) { c.assignments = append(c.assignments, assignment{name, fmt.Sprint(value)}) })
}

// MaxEvaluations is a hard limit on the evaluations.
func MaxEvaluations(count int) Option {
	return checked(count >= 1, "the budget must be at least 1 evaluation", func(c *config) { c.rules.MaxEvaluations = count })
}

// MaxTime is a hard limit on the time that the run spends stepping.
func MaxTime(limit time.Duration) Option {
	return checked(limit > 0, "the time limit must be above 0", func(c *config) { c.maxTime = limit })
}

// Target ends the run at the first feasible point whose value is as good as f.
func Target(f float64) Option {
	return checked(math.Abs(f) < math.Inf(1), "the target must be a finite number", func(c *config) { c.rules.Target = &f })
}

// Stall ends the run, as stalled, after that many evaluations in a row that do not improve the answer.
func Stall(count int) Option {
	return checked(count >= 1, "the stall limit must be at least 1 evaluation", func(c *config) { c.rules.Stall = count })
}

// FeasibilityTolerance sets the largest violation of any one constraint that counts as feasible. Without it,
// that is 1e-6 for a constraint of ordinary size, less for a small one, and at least the rounding of a huge one.
func FeasibilityTolerance(tolerance float64) Option {
	return checked(tolerance >= 0 && tolerance < math.Inf(1), "the feasibility tolerance must be a finite number from 0 up",
		func(c *config) {
			c.rules.Tolerance = tolerance
			c.rules.ScaleTolerance = false
		})
}

// Seed sets the seed of the run's random numbers. The default is 1.
func Seed(seed int64) Option { return always(func(c *config) { c.seed = seed }) }

// Jobs lets that many evaluations run at once, each on its own goroutine. The default is 1.
func Jobs(count int) Option {
	return checked(count >= 1 && count <= maxJobs, fmt.Sprintf("the number of jobs must be from 1 to %d", maxJobs),
		func(c *config) { c.rules.Jobs = count })
}

// Async gives each of the [Jobs] new work as soon as it is free, in place of waiting for the slowest point of a batch.
// The path then depends on timing. It is for auto and its parts.
func Async() Option { return always(func(c *config) { c.rules.Async = true }) }

// Cache remembers each result, so that the function is never asked twice for one point.
func Cache() Option { return always(func(c *config) { c.rules.Cache = true }) }

// Record gives the whole run to a recorder, such as a writer from package trace.
func Record(recorder Recorder) Option {
	return checked(recorder != nil, "the recorder is nil", func(c *config) { c.recorders = append(c.recorders, recorder) })
}

// OnTransition calls observer after each transition. An error from it stops the run, and is returned
// unless it is [ErrStop].
func OnTransition(observer engine.Observer) Option {
	return checked(observer != nil, "the observer is nil", func(c *config) { c.observers = append(c.observers, observer) })
}

// OnEvaluation calls see after each evaluation, in batch order. An error from it ends the run, and is returned
// unless it is [ErrStop].
func OnEvaluation(see func(Evaluation) error) Option {
	return checked(see != nil, "the observer is nil", func(c *config) { c.onEvaluate = append(c.onEvaluate, see) })
}

func always(apply func(*config)) Option { return checked(true, "", apply) }

func checked(valid bool, otherwise string, apply func(*config)) Option {
	return func(c *config) error {
		if !valid {
			return errors.New(otherwise)
		}
		apply(c)
		return nil
	}
}
