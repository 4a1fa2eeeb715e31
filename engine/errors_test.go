package engine_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

func TestAPanicSaysWhereItHappened(t *testing.T) {
	for want, action := range map[string]func([]int) engine.Event{
		`index out of range.* \(at .*errors_test.go:13\)$`: func(list []int) engine.Event { return engine.Answer(list[3] > 0) },
		`\(at .*strings.go:\d+, reached from .*errors_test.go:15\)$`: func([]int) engine.Event {
			return engine.Event(strings.Repeat("a", -1))
		},
	} {
		machine := engine.MustDeclare(engine.Spec[[]int]{Name: "m", States: []engine.StateOf[[]int]{
			engine.State("act", "", action, engine.Then("end")), engine.Final[[]int]("end", ""),
		}})
		if err := engine.Start(machine.With(nil)).Run(t.Context()); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%v does not match %s", err, want)
		}
	}
}
