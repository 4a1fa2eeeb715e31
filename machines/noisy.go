package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/noisy"
)

var noisyChart = engine.MustDeclare(engine.Spec[*noisy.Search]{
	Name:       "noisy",
	Doc:        "Random values: steps on quadratics that are regressed on many points, with repeats to measure the noise",
	Parameters: autoParameters,
	States: []engine.StateOf[*noisy.Search]{
		engine.State("recall", "Look for a point that an earlier run has repeated", (*noisy.Search).Recall,
			engine.Then("descend"), engine.On(noisy.Noisy, "repeat")),
		engine.Nested("descend", "Go downhill while the changes are above the noise", autoChart, (*noisy.Search).BeginDescent, (*noisy.Search).EndDescent,
			engine.Then("repeat"), engine.On(noisy.Ended, "done")).Until((*noisy.Search).DescentIsOver),
		engine.State("repeat", "Evaluate the best point several times", (*noisy.Search).Repeat,
			engine.On(noisy.Noisy, "sample"), engine.On(noisy.Exact, "rest")),
		engine.Nested("rest", "There is no noise, so let auto finish", autoChart, (*noisy.Search).BeginRest, (*noisy.Search).EndRest,
			engine.Then("done")),

		engine.State("sample", "Evaluate pairs of opposite points in the ellipsoid", (*noisy.Search).Sample,
			engine.Then("regress")),
		engine.State("regress", "Fit a quadratic to each output, with little weight on outliers", (*noisy.Search).Regress,
			engine.Then("propose"), engine.On(noisy.Ended, "done")),
		engine.State("propose", "Minimise the quadratics within the ellipsoid", (*noisy.Search).Propose,
			engine.Then("try")),
		engine.State("try", "Evaluate that point a few times", (*noisy.Search).Try,
			engine.Then("compare"), engine.On(noisy.Violated, "repair")),
		engine.State("repair", "Move it back onto the constraints that have no noise", (*noisy.Search).Repair,
			engine.Then("try")),
		engine.State("compare", "Move there, unless it is clearly worse", (*noisy.Search).Compare,
			engine.On(noisy.Confirmed, "reshape"), engine.On(noisy.Worse, "reshape")),
		engine.State("reshape", "Fit the ellipsoid to the curvature, the misfit and the noise", (*noisy.Search).Reshape,
			engine.Then("labels"), engine.On(noisy.Ended, "done")),
		engine.Decision("labels", "Are there choices?", (*noisy.Search).HasLabels,
			engine.On(engine.No, "sample"), engine.On(engine.Yes, "relabel")),
		engine.State("relabel", "Race the other labels against the centre's", (*noisy.Search).Relabel,
			engine.Then("sample")),

		engine.Final[*noisy.Search]("done", "Report the point that is believed best"),
	},
})

var noisyMachine = register(noisyChart, noisy.New, Traits{
	GoodFor: "simulations whose results are random",
	Handles: Bounds | Steps | Inequalities | Equalities | Choices,
	Needs:   Randomness,
	Budget:  defaultBudget,

	UsesArchive: true,

	MaxVariables:   200,
	MaxConstraints: 100,
})
