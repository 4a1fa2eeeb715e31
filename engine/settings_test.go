package engine_test

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

func TestSettings(t *testing.T) {
	defaults := engine.MustDeclare(engine.Spec[*hailstone]{Name: "m", States: states{end}, Parameters: []engine.Parameter{
		engine.Whole("max_iterations", 100, "").AtLeast(1).Alias("kmax"),
		engine.Real("shrink", 0.5, "").Above(0).Below(1),
		engine.Real("h_max", math.Inf(1), "").AtLeast(0).AtMost(math.Inf(1)),
		engine.Real("volume", 0, "").Above(0).Automatic(),
		engine.Choice("measure", "", "n2", "n1").Synonyms("n1", "norm 1"),
	}}).Declaration().Defaults()
	for _, test := range []struct{ name, value, read, want string }{
		{"KMAX", "1e3", "max_iterations", "1000"},
		{" Max-Iterations", " 7 ", "max_iterations", "7"},
		{"h_max", "inf", "h_max", "+Inf"},
		{"volume", "AUTO", "volume", "auto"},
		{"measure", "N1", "measure", "n1"},
		{"measure", "Norm_1", "measure", "n1"},
		{"kmax", "2.5", "", `m: max_iterations must be a whole number from 1, not "2.5"`},
		{"kmax", "1e300", "", `m: max_iterations must be a whole number from 1, not "1e300"`},
		{"shrink", "1", "", `m: shrink must be a number above 0, below 1, not "1"`},
		{"shrink", "NaN", "", `m: shrink must be a number above 0, below 1, not "NaN"`},
		{"volume", "inf", "", `m: volume must be a number above 0, or auto, not "inf"`},
		{"measure", "3", "", `m: measure must be one of n2, n1 (norm 1), not "3"`},
		{"step", "1", "", `m has no parameter "step"; it has max_iterations, shrink, h_max, volume, measure`},
	} {
		changed, err := defaults.With(test.name, test.value)
		got := changed.Vars().Get(test.read).String()
		if err != nil {
			got = err.Error()
		}
		if got != test.want {
			t.Errorf("%s=%s: got %s, want %s", test.name, test.value, got, test.want)
		}
	}
	if defaults.Whole("max_iterations") != 100 || defaults.Real("shrink") != 0.5 || defaults.Choice("measure") != "n2" || !defaults.IsAutomatic("volume") {
		t.Errorf("the defaults changed to %v", defaults.Vars())
	}
}
