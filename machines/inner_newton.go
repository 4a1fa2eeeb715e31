package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/gradient"
	"github.com/fsmrun/fsmrun/states/line"
)

var innerNewtonChart = engine.MustDeclare(engine.Spec[*gradient.Inner]{
	Name: "inner-newton",
	Doc:  "Newton's method on a barrier or penalty function, with the Hessian shifted until it is positive definite",
	States: []engine.StateOf[*gradient.Inner]{
		engine.State("evaluate", "Find the merit's gradient and Hessian", (*gradient.Inner).Evaluate,
			engine.On(gradient.OK, "factor"), engine.On(gradient.AtLimit, "done"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("factor", "Factorise the Hessian", (*gradient.Inner).Factor,
			engine.On(gradient.OK, "direction"), engine.On(gradient.NotDefinite, "shift")),
		engine.State("shift", "Add more to its diagonal", (*gradient.Inner).Shift,
			engine.On(gradient.OK, "factor"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("direction", "Solve for the Newton direction", (*gradient.Inner).Direction,
			engine.On(gradient.Moving, "search"), engine.On(gradient.Stationary, "done")),
		engine.Nested("search", "Find the lowest point along it", lineSearchChart, (*gradient.Inner).Line, (*gradient.Inner).Searched,
			engine.On(line.Found, "step"), engine.On(line.NoDecrease, "doubt")),
		engine.State("step", "Move there", (*gradient.Inner).Step,
			engine.On(gradient.OK, "evaluate"), engine.On(gradient.Runaway, "unbounded")),
		engine.State("doubt", "At a kink, change to finite differences", (*gradient.Inner).Doubt,
			engine.On(gradient.Misled, "evaluate"), engine.Then("done")),
		engine.Final[*gradient.Inner]("done", "The round is over"),
		engine.Final[*gradient.Inner]("unbounded", "The merit falls without limit"),
		engine.Final[*gradient.Inner]("diverged", "A value or a derivative is not finite"),
	},
})
