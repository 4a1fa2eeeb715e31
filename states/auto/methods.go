package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/bundle"
	"github.com/fsmrun/fsmrun/states/cmaes"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/lbfgs"
	"github.com/fsmrun/fsmrun/states/model"
)

const (
	// Above these numbers of variables a method's own time is out of proportion. With constraints, models save more.
	maxForModel            = 64
	maxForConstrainedModel = 100
	maxForBundle           = 300
	maxHessianEntries      = 10_000_000

	sampleWidth     = 3.0 // of the first generation, in radii of the method before
	sampleAllowance = 30  // times n+1 evaluations
)

func tooLargeForModels(task *states.Task) bool {
	n := task.Dimension()
	constraints := task.Inequalities + task.Equalities
	if constraints == 0 {
		return n > maxForModel
	}
	return n > maxForConstrainedModel || constraints*n*n > maxHessianEntries
}

func run[P part](d *Descent, p P) P {
	d.running = p
	return p
}

// BeginModel starts the trust-region method on quadratic models.
func (d *Descent) BeginModel() *model.Search { return run(d, model.Continue(d.from)) }

// EndModel takes over the coordinates that the models have learnt, and reads why they stopped.
func (d *Descent) EndModel(part *model.Search) engine.Event {
	d.from = part.Handover()
	d.atWall = part.AtWall()
	d.model = part
	d.take(part.Report())
	if by := d.from.Merit; d.next == UseCMAES && d.verdict == merit.Noisy && by.Noise > 0 && !by.Terraced {
		d.next = UseBundle // ripples look like noise to a model, but have slopes that bundle can follow to the bottom
	}
	return engine.Done
}

// BeginLBFGS starts the method for many variables.
func (d *Descent) BeginLBFGS() *lbfgs.Search { return run(d, lbfgs.Continue(d.from)) }

// EndLBFGS reads why that method stopped.
func (d *Descent) EndLBFGS(part *lbfgs.Search) engine.Event { return d.take(part.Report()) }

// BeginBundle starts the method for kinks.
func (d *Descent) BeginBundle() *bundle.Search { return run(d, bundle.Continue(d.from)) }

// EndBundle reads why that method stopped.
func (d *Descent) EndBundle(part *bundle.Search) engine.Event { return d.take(part.Report()) }

// BeginCMAES starts the method that needs no slopes, on probation.
func (d *Descent) BeginCMAES() *cmaes.Search {
	d.from.Radius *= sampleWidth
	d.sampling = probation{d.from.Start.Clone(), d.from.Task.Requests() + sampleAllowance*(len(d.from.Scales)+1)}
	return cmaes.Continue(d.from)
}

// EndCMAES takes the best point of that method. Unless it converged, the reason for sampling stays the verdict.
func (d *Descent) EndCMAES(part *cmaes.Search) engine.Event {
	report := part.Report()
	d.point = report.Point
	d.sampling = probation{}
	d.next = None
	if report.Verdict == merit.Converged && d.verdict != merit.Noisy {
		d.verdict = merit.Converged
	}
	return engine.Done
}
