package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/bundle"
	"github.com/fsmrun/fsmrun/states/cmaes"
	"github.com/fsmrun/fsmrun/states/composite"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/lbfgs"
	"github.com/fsmrun/fsmrun/states/mads"
	"github.com/fsmrun/fsmrun/states/model"
)

// method is one of the local methods that take turns in a [Descent].
//
// To add one, give it an event, a row in methods, a Begin action like those below, and a state in the descent's chart.
// Its search needs only a method Report() merit.Report.
type method struct {
	event engine.Event
	// suits reports whether it may have a turn. It is asked again after every turn.
	suits func(*Descent) bool
	// slopes says that it relies on derivatives, so that its reason for giving up says what the function is like.
	slopes bool
	// conclusive says that its test of convergence is good enough to end the descent.
	conclusive bool
}

// methods are in the order in which they get their first turns.
var methods = []method{
	{event: UseComposite, suits: func(d *Descent) bool { return !d.byValues && composite.Helps(d.from.Task, d.point) }, slopes: true, conclusive: true},
	{event: UseModel, suits: func(d *Descent) bool { return !tooLargeForModels(d.from.Task) }, slopes: true, conclusive: true},
	{event: UseLBFGS, suits: func(d *Descent) bool { return tooLargeForModels(d.from.Task) }, slopes: true, conclusive: true},
	{event: UseBundle, suits: (*Descent).maySeeKinks, slopes: true, conclusive: true},
	{event: UseCMAES, suits: always, conclusive: true},
	{event: UseMADS, suits: always},
}

const (
	// Above these numbers of variables a method's own time is out of proportion. With constraints, models save more.
	maxForModel            = 64
	maxForConstrainedModel = 100
	maxForBundle           = 300
	maxHessianEntries      = 10_000_000

	sampleWidth = 3.0 // of CMA-ES's first generation, in the last radius of the models
	// MADS begins with long steps, in scales, so that it sees past whatever stopped the other methods.
	madsRadius = 0.1
)

func always(*Descent) bool { return true }

func tooLargeForModels(task *states.Task) bool {
	n := task.Dimension()
	constraints := task.Inequalities + task.Equalities
	if constraints == 0 {
		return n > maxForModel
	}
	return n > maxForConstrainedModel || constraints*n*n > maxHessianEntries
}

// maySeeKinks reports whether there are slopes to measure. Ripples look like noise to a model, but have them.
func (d *Descent) maySeeKinks() bool {
	return d.from.Task.Dimension() <= maxForBundle && d.verdict != merit.Flat && !d.from.Merit.Terraced
}

// BeginComposite starts the trust-region method that looks inside the formula.
func (d *Descent) BeginComposite() *composite.Search {
	return begin(d, UseComposite, composite.Continue)
}

// BeginModel starts the trust-region method on quadratic models.
func (d *Descent) BeginModel() *model.Search {
	if d.warm && d.model == nil {
		return begin(d, UseModel, model.Resume)
	}
	return begin(d, UseModel, model.Continue)
}

// BeginLBFGS starts the quasi-Newton method for many variables.
func (d *Descent) BeginLBFGS() *lbfgs.Search { return begin(d, UseLBFGS, lbfgs.Continue) }

// BeginBundle starts the method for kinks.
func (d *Descent) BeginBundle() *bundle.Search { return begin(d, UseBundle, bundle.Continue) }

// BeginCMAES starts the evolution strategy.
func (d *Descent) BeginCMAES() *cmaes.Search {
	return begin(d, UseCMAES, func(h merit.Handover) *cmaes.Search {
		h.Radius *= sampleWidth
		return cmaes.Continue(h)
	})
}

// BeginMADS starts the direct search. It keeps a barrier of its own, so it begins at the best answer whatever the merit says.
func (d *Descent) BeginMADS() *mads.Search {
	return begin(d, UseMADS, func(h merit.Handover) *mads.Search {
		h.Start = &d.best
		h.Radius = madsRadius
		return mads.Continue(h)
	})
}
