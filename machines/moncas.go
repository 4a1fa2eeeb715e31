package machines

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/moncas"
)

const moncasMaxVariables = 2000 // comparing the candidates takes O(n³) time

var _ = register(moncasChart, moncas.NewSearch, Traits{
	GoodFor:      "a local search that sometimes escapes to a nearby valley",
	Handles:      Bounds | Steps,
	MaxVariables: moncasMaxVariables,
})

var moncasChart = engine.MustDeclare(engine.Spec[*moncas.Search]{
	Name:   "moncas",
	Doc:    "MONCAS: reads two slopes along each direction to look over ridges, then hands over to pattern search",
	Source: "Abreu (2009), chapter 5",
	Parameters: slices.Concat(gpsParameters, []engine.Parameter{
		engine.Choice("preset", "With the source's faults mended, or as its tables were made", "sound", "published"),
		engine.Choice("outer", "The outer step is outer_scale times exp(-step), sqrt(step) or the step", "exp", "sqrt", "linear"),
		engine.Real("outer_scale", 5.5, "Scale of the outer step").Above(0).Alias("alpha", "α"),
	}),
	States: []engine.StateOf[*moncas.Search]{
		engine.State("start", "Evaluate the start", (*moncas.Search).Start,
			engine.Then("check")),
		engine.Decision("check", "Is the step small, or the limit reached?", (*moncas.Search).Test,
			engine.On(moncas.Small, "converged"), engine.On(moncas.AtLimit, "limit"), engine.On(moncas.GoOn, "open")),
		engine.State("open", "Set the outer step; begin at the first direction", (*moncas.Search).Open,
			engine.Then("probe")),

		engine.State("probe", "Try the inner and outer steps; note a candidate or a wall", (*moncas.Search).Probe,
			engine.On(moncas.Ridge, "beyond"), engine.On(moncas.NoRidge, "next")),
		engine.State("beyond", "Look twice as far, over the ridge", (*moncas.Search).Beyond,
			engine.Then("next")),
		engine.State("next", "Turn to the next direction", (*moncas.Search).Next,
			engine.On(moncas.More, "probe"), engine.On(moncas.NoneLeft, "assess")),
		engine.State("assess", "If there were walls all round, rate their steepness", (*moncas.Search).Assess,
			engine.On(moncas.Valley, "hand_over"), engine.On(moncas.NoCandidates, "shrink"), engine.On(moncas.Candidates, "rank")),

		engine.State("rank", "Propose the lowest candidate", (*moncas.Search).Rank,
			engine.On(moncas.One, "judge"), engine.On(moncas.Two, "reflect"), engine.On(moncas.Several, "centroid")),
		engine.State("centroid", "Try the centroid of all but the highest", (*moncas.Search).Centroid,
			engine.On(moncas.Better, "judge"), engine.On(moncas.NoBetter, "reflect")),
		engine.State("reflect", "Try beyond the centroid, away from the highest", (*moncas.Search).Reflect,
			engine.Then("judge")),
		engine.Decision("judge", "Is the best of these worth a move?", (*moncas.Search).Judge,
			engine.On(engine.Yes, "move"), engine.On(engine.No, "shrink")),
		engine.State("move", "Move there", (*moncas.Search).Move,
			engine.Then("check")),
		engine.State("shrink", "Halve the step", (*moncas.Search).Halve,
			engine.Then("check")),

		engine.State("hand_over", "Halve the step, and stay in this valley", (*moncas.Search).HandOver,
			engine.Then("finish")),
		engine.Nested("finish", "Finish by pattern search", gpsChart, (*moncas.Search).Finish, (*moncas.Search).Finished,
			engine.On(moncas.Small, "converged"), engine.On(moncas.AtLimit, "limit")),
		engine.Final[*moncas.Search]("converged", "No short step leads downhill"),
		engine.Final[*moncas.Search]("limit", "The iterations are used up"),
	},
})
