package engine_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

type states = []engine.StateOf[*hailstone]

func box(name string, edges ...engine.Edge) engine.StateOf[*hailstone] {
	return engine.State(name, "", (*hailstone).halve, edges...)
}

var end = engine.Final[*hailstone]("end", "")

func TestDeclareRefuses(t *testing.T) {
	step := engine.Real("step", 1, "")
	for want, spec := range map[string]engine.Spec[*hailstone]{
		"it has no states":                               {},
		"a name without a slash":                         {Name: "a/b", States: states{end}},
		"a state has no name":                            {States: states{box("", engine.Then("end")), end}},
		`state "a" is declared twice`:                    {States: states{box("a", engine.Then("end")), box("a"), end}},
		`leads to the unknown state "ned"`:               {States: states{box("a", engine.Then("ned")), end}},
		`state "a" declares event "done" twice`:          {States: states{box("a", engine.Then("end"), engine.Then("a")), end}},
		`an event of state "a" has no name`:              {States: states{box("a", engine.On("", "end")), end}},
		`state "b" cannot be reached`:                    {States: states{box("a", engine.Then("end")), box("b", engine.Then("end")), end}},
		`no final state can be reached from state "b"`:   {States: states{box("a", engine.Then("end"), engine.On(odd, "b")), box("b", engine.Then("b")), end}},
		`state "a" has no action`:                        {States: states{engine.State[*hailstone]("a", "", nil, engine.Then("end")), end}},
		`state "a" has Until but runs no machine`:        {States: states{box("a", engine.Then("end")).Until(func(*hailstone) bool { return true }), end}},
		`the parameter name "STEP" is empty or used`:     {States: states{end}, Parameters: []engine.Parameter{step, engine.Real("s", 1, "").Alias("STEP")}},
		"its default is wrong: step must be a number ab": {States: states{end}, Parameters: []engine.Parameter{step.Above(2)}},
	} {
		if spec.Name == "" {
			spec.Name = "m"
		}
		if _, err := engine.Declare(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestDeclarationSurvivesJSON(t *testing.T) {
	original := engine.MustDeclare(engine.Spec[*hailstone]{
		Name: `"<m>"`, States: states{box("a", engine.Then("end")), end},
		Parameters: []engine.Parameter{engine.Real("step", 0.5, "").Above(0), engine.Choice("version", "", "4", "1")},
	}).Declaration()
	text, err := json.Marshal(original)
	if err != nil || !strings.Contains(string(text), `"default":0.5`) || !strings.Contains(string(text), `"default":"4"`) {
		t.Fatalf("got %s, %v", text, err)
	}
	var read engine.Declaration
	if err := json.Unmarshal(text, &read); err != nil {
		t.Fatal(err)
	}
	again, _ := json.Marshal(read)
	if err := read.Validate(); err != nil || !reflect.DeepEqual(again, text) {
		t.Errorf("read back as %s, %v", again, err)
	}
}

func TestFilledChangesOnlySlotsAndOnlyInTheCopy(t *testing.T) {
	other := engine.MustDeclare(engine.Spec[*hailstone]{Name: "other", States: states{end}}).Declaration()
	host := engine.MustDeclare(engine.Spec[*hailstone]{Name: "host", States: states{
		engine.Slot("a", "", collatz.Declaration(), collatz.With, (*hailstone).halve, engine.Then("end")), end,
	}}).Declaration()
	filled := host.Filled(other)
	if got := filled.Family(); len(got) != 2 || got[1] != other || filled.States[0].Runs != "other" {
		t.Errorf("the copy nests %v", got)
	}
	if got := host.Family(); len(got) != 2 || got[1].Name != "collatz" || host.States[0].Runs != "collatz" {
		t.Errorf("the original nests %v", got)
	}
}
