//go:build unix

package cluster_test

import (
	"encoding/json"
	"testing"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

// The program fills in a deck, so a worker must have the point's labels, its seed and a folder of its own.
const (
	deckVariables = `
[variables]
x = { start = 3, lower = -5, upper = 5 }
metal = { choices = ["tin", "lead", "zinc"] }
[program]
command = ["awk", "-f", "deck.awk"]
templates = { "deck.awk" = "deck.tpl" }
outputs = ["cost", "mass"]
`
	deck = `BEGIN { print ({x} - 1)^2 + ("{metal}" != "zinc") + ENVIRON["FSMRUN_SEED"] % 100 / 1e4, ({x} + 1)^2 }`
)

func TestEachKindOfProblemGivesTheLocalResult(t *testing.T) {
	t.Parallel()
	for name, head := range map[string]string{
		"choices": `minimize = "cost"`, "repeats": "minimize = 'cost'\nstochastic = true", "a front": `minimize = ["cost", "mass"]`,
	} {
		t.Run(name, func(t *testing.T) {
			const run = "run sim.toml --json --max-evals 60 --jobs 3"
			s := newScene(t, embedded(), "")
			proctest.WriteFile(t, s.Path("sim.toml"), head+deckVariables)
			proctest.WriteFile(t, s.Path("deck.tpl"), deck)
			s.want = s.Start(run).Wait(0)
			s.worker("--jobs 3")
			s.finish(0, s.Start(run, s.broker.flag()))
		})
	}
}

func TestAsyncKeepsItsBudgetOnWorkers(t *testing.T) {
	t.Parallel()
	s := newScene(t, embedded(), "")
	s.worker("--jobs 2")
	s.worker("--jobs 2")
	var result struct {
		Evaluations int
		F           float64
	}
	if err := json.Unmarshal([]byte(s.Start("run sim.toml --json --async --jobs 4 --max-evals 40", s.broker.flag()).Wait(0)), &result); err != nil {
		t.Fatal(err)
	}
	const atStart = 20.25
	if result.Evaluations != 40 || len(s.Calls()) != 40 || s.Repeats() > 0 || result.F > atStart/2 {
		t.Errorf("%+v, after %d calls with %d repeats", result, len(s.Calls()), s.Repeats())
	}
}
