package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var descentChart = engine.MustDeclare(engine.Spec[*auto.Descent]{
	Name: "descent",
	Doc:  "Goes downhill from one point, with local methods that take turns",
	States: []engine.StateOf[*auto.Descent]{
		engine.Decision("choose", "Which method goes next?", (*auto.Descent).Choose,
			engine.On(auto.UseModel, "model"), engine.On(auto.UseLBFGS, "lbfgs"), engine.On(auto.UseBundle, "bundle"),
			engine.On(auto.UseCMAES, "cmaes"), engine.On(auto.None, "done")),

		engine.Nested("model", "Trust-region steps on quadratic models", modelChart, (*auto.Descent).BeginModel, (*auto.Descent).EndModel,
			engine.Then("choose")).Until((*auto.Descent).TurnIsOver),
		engine.Nested("lbfgs", "Quasi-Newton steps, for many variables", lbfgsChart, (*auto.Descent).BeginLBFGS, (*auto.Descent).EndLBFGS,
			engine.Then("choose")).Until((*auto.Descent).TurnIsOver),
		engine.Nested("bundle", "Cutting planes, for kinks", bundleChart, (*auto.Descent).BeginBundle, (*auto.Descent).EndBundle,
			engine.Then("choose")).Until((*auto.Descent).TurnIsOver),
		engine.Nested("cmaes", "Sampling, for noise, plateaus and failures", cmaesChart, (*auto.Descent).BeginCMAES, (*auto.Descent).EndCMAES,
			engine.Then("choose")).Until((*auto.Descent).TurnIsOver),

		engine.Final[*auto.Descent]("done", "Report the lowest point, and why the descent stopped"),
	},
})
