package machines

import (
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/auto"
)

// flatAutoChart is the chart of the first release, which a program may have copied.
//
//nolint:staticcheck // the deprecated actions are what is tested
var flatAutoChart = engine.MustDeclare(engine.Spec[*auto.Search]{
	Name:       "flat",
	Parameters: []engine.Parameter{engine.Choice("search", "", "local", "global")},
	States: []engine.StateOf[*auto.Search]{
		engine.State("start", "", (*auto.Search).Start,
			engine.Then("large"), engine.On(auto.Failed, "scatter"), engine.On(auto.FewLeft, "enumerate")),

		engine.Decision("large", "", (*auto.Search).Large,
			engine.On(engine.No, "descend"), engine.On(engine.Yes, "stride")),
		engine.Nested("descend", "", modelChart, (*auto.Search).BeginModel, (*auto.Search).EndModel,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Rough, "kink"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("stride", "", lbfgsChart, (*auto.Search).BeginLarge, (*auto.Search).EndLarge,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Rough, "kink"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("kink", "", bundleChart, (*auto.Search).BeginBundle, (*auto.Search).EndBundle,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("sample", "", cmaesChart, (*auto.Search).BeginSampling, (*auto.Search).EndSampling,
			engine.Then("stepped")).Until((*auto.Search).Dropped),

		engine.Decision("stepped", "", (*auto.Search).Stepped,
			engine.On(auto.None, "review"), engine.On(auto.Free, "hold"), engine.On(auto.Better, "poll"), engine.On(auto.NoBetter, "hop")),
		engine.State("hold", "", (*auto.Search).Hold,
			engine.Then("large"), engine.On(auto.AllHeld, "stepped")),
		engine.Nested("poll", "", madsChart, (*auto.Search).BeginPoll, (*auto.Search).EndPoll,
			engine.On(auto.Better, "hold"), engine.On(auto.NoBetter, "hop")).Until((*auto.Search).Dropped),
		engine.State("hop", "", (*auto.Search).Hop,
			engine.Then("large"), engine.On(auto.AllHeld, "stepped"), engine.On(auto.Failed, "hop"), engine.On(auto.NoneLeft, "review")),

		engine.State("review", "", (*auto.Search).Review,
			engine.On(auto.FewLeft, "enumerate"), engine.On(auto.Unfinished, "resume"), engine.On(auto.SweepDue, "sweep"),
			engine.On(auto.Again, "scatter"), engine.On(auto.Enough, "done")),
		engine.State("resume", "", (*auto.Search).Resume,
			engine.Then("large")),
		engine.Nested("sweep", "", sweepChart, (*auto.Search).BeginSweep, (*auto.Search).EndSweep,
			engine.Then("large")).Until((*auto.Search).Dropped),
		engine.State("scatter", "", (*auto.Search).Scatter,
			engine.Then("large"), engine.On(auto.Failed, "scatter"), engine.On(auto.Hopeless, "review")),

		engine.State("enumerate", "", (*auto.Search).Enumerate,
			engine.On(auto.FewLeft, "enumerate"), engine.Then("done")),
		engine.Final[*auto.Search]("done", ""),
	},
})

func TestDeprecatedActionsOfAutoStillSolve(t *testing.T) {
	flat := Define(flatAutoChart, auto.New, Traits{Handles: Bounds | Steps | Inequalities | Equalities, Budget: defaultBudget})
	for _, typed := range []problem.Typed{
		{Minimize: "100*(y - x^2)^2 + (1 - x)^2", Start: "-1.2,1"},
		{Minimize: "abs(x - 3) + 2*abs(y + x)", Start: "1,1"},
		{Minimize: "floor(abs(x - 7)) + floor(abs(y + 3))", Start: "1,1"},
		{Minimize: "(x1 - 3)^2 + 30*(x2 - x1/3)^2 + abs(x3 - x2)", Start: "9,9,9", Step: "1,0,1"},
		{Minimize: "sum((x[i] - 1)^2 for i in 1..n)", Start: "2" + strings.Repeat(",2", 64)},
	} {
		p, err := typed.Problem()
		if err != nil {
			t.Fatal(err)
		}
		result, err := Solve(t.Context(), p, UseMachine(flat))
		if err != nil || result.Status != states.Converged || result.F > 1e-7 {
			t.Errorf("%s: %s at %v (%s); error %v", typed.Minimize, result.Status, result.F, result.Message, err)
		}
	}
}
