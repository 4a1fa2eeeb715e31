package typed

import (
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
)

func TestSetting(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"kmax", "10,000", "10000"}, {"Inner.Max-Iterations", "10 000", "10000"}, {"kmax", "1e4", "1e4"}, {"kmax", "0", "0"},
		{"step", "1.000", "1.000"}, {"step", "0,125", "0.125"}, {"inner", "hj", "hj"}, {"unknown", "1.000", "1.000"},
		{"kmax", "10.000", ""}, {"inner.KMAX", "1.500", ""}, {"step", "1,500", ""},
	} {
		got, err := Setting("nm", c.name, c.value)
		if ambiguous := err != nil && strings.Contains(err.Error(), "thousands or decimals"); got != c.want || ambiguous != (c.want == "") {
			t.Errorf("%s=%s: got %q and %v, want %q", c.name, c.value, got, err, c.want)
		}
	}
}

func TestEveryWholeParameterIsKnownAsACount(t *testing.T) {
	for _, machine := range machines.All() {
		for _, parameter := range machine.Declaration().Parameters {
			for _, name := range append([]string{parameter.Name}, parameter.Aliases...) {
				if isCount(machine.Name(), name) != strings.Contains(parameter.Range, "whole") {
					t.Errorf("%s of %s is %s, and is not read so", name, machine.Name(), parameter.Range)
				}
			}
		}
	}
}
