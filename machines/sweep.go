package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/sweep"
)

var sweepChart = engine.MustDeclare(engine.Spec[*sweep.Search]{
	Name: "sweep",
	Doc:  "Looks all over the box for a start that leads to a lower minimum",
	States: []engine.StateOf[*sweep.Search]{
		engine.State("separable", "The first time, test whether the variables act one by one", (*sweep.Search).TestSeparable,
			engine.Then("choose")),
		engine.State("choose", "Take the way that has had least of its share", (*sweep.Search).Choose,
			engine.On(sweep.Axes, "scan"), engine.On(sweep.Spread, "spread"), engine.On(sweep.Cloud, "cloud")),

		engine.State("scan", "Vary one variable of the best point over its whole range", (*sweep.Search).Scan,
			engine.Then("deepen")),
		engine.State("deepen", "Try the bottoms of the lowest dips on that line", (*sweep.Search).Deepen,
			engine.On(sweep.More, "deepen"), engine.Then("keep")),
		engine.State("keep", "Keep the best value, and take the next variable", (*sweep.Search).Keep,
			engine.On(sweep.More, "scan"), engine.On(sweep.Found, "done"), engine.On(sweep.Nothing, "choose")),

		engine.State("spread", "Evaluate points spread evenly over the box", (*sweep.Search).Spread,
			engine.Then("pick")),
		engine.State("pick", "Pick a good one that is far from any better one", (*sweep.Search).Pick,
			engine.On(sweep.Found, "done"), engine.On(sweep.Nothing, "choose")),

		engine.Nested("cloud", "Let a large cloud of points close in from the whole box", cmaesChart, (*sweep.Search).BeginCloud, (*sweep.Search).EndCloud,
			engine.Then("done")),
		engine.Final[*sweep.Search]("done", "Hand the start to the descent"),
	},
})
