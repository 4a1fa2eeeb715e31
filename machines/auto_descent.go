package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var descentChart = engine.MustDeclare(engine.Spec[*auto.Descent]{
	Name: "descent",
	Doc:  "Goes downhill from one point, with local methods that take turns",
	States: []engine.StateOf[*auto.Descent]{
		engine.Decision("choose", "Which method has lately gained most per evaluation?", (*auto.Descent).Choose,
			engine.On(auto.UseComposite, "composite"),
			engine.On(auto.UseModel, "model"), engine.On(auto.UseLBFGS, "lbfgs"), engine.On(auto.UseBundle, "bundle"),
			engine.On(auto.UseCMAES, "cmaes"), engine.On(auto.UseMADS, "mads"),
			engine.On(auto.Ended, "done"), engine.On(auto.NoneLeft, "done"), engine.On(auto.Dropped, "done")),

		turn("composite", "Trust-region steps on the formula, where there is one", compositeChart, (*auto.Descent).BeginComposite),
		turn("model", "Trust-region steps on quadratic models", modelChart, (*auto.Descent).BeginModel),
		turn("lbfgs", "Quasi-Newton steps, for many variables", lbfgsChart, (*auto.Descent).BeginLBFGS),
		turn("bundle", "Cutting planes, for kinks", bundleChart, (*auto.Descent).BeginBundle),
		turn("cmaes", "Sampling, for noise and plateaus", cmaesChart, (*auto.Descent).BeginCMAES),
		turn("mads", "Direct search, for jumps and failures", madsChart, (*auto.Descent).BeginMADS),

		engine.Final[*auto.Descent]("done", "Report the lowest point, and why the descent stopped"),
	},
})

// turn declares a state in which a method runs until it stops or its turn is over. The descent then chooses again.
func turn[P any](name, doc string, chart *engine.Machine[P], begin func(*auto.Descent) P) engine.StateOf[*auto.Descent] {
	end := func(d *auto.Descent, _ P) engine.Event { return d.EndTurn() }
	return engine.Nested(name, doc, chart, begin, end, engine.Then("choose")).Until((*auto.Descent).TurnIsOver)
}
