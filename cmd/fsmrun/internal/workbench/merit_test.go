package workbench

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestTheMeritThatIsDrawnIsTheOneThatIsMinimised(t *testing.T) {
	s := newServer(t)
	for _, penalty := range []string{"l1", "cp", "dp", "eb", "pb", "ib", "lb", "al"} {
		r, _ := watched(t, s, `{"problem": "S227", "machine": "penbar", "max_evaluations": 600, "set": {"penalty": "`+penalty+`"}}`)
		gate := must(problem.NewGate(r.formula(), problem.Rules{}))
		compared := 0
		for step, err := range r.log.Steps(1) {
			if err != nil {
				t.Fatal(err)
			}
			if step.Machine != "penbar" || step.From != "evaluate" {
				continue
			}
			vars := must(step.Vars())
			p := problem.Point{X: vars.Get("x").List}
			gate.Evaluate(&p)
			compared++
			if got := meritOf(r.log, r.formula(), must(step.Vars(meritVariables...)))(&p); got != vars.Get("merit").Number {
				t.Errorf("%s: the merit is drawn as %v where it is %v", penalty, got, vars.Get("merit"))
			}
		}
		if compared < 2 {
			t.Errorf("%s: only %d merits were compared", penalty, compared)
		}
	}
}

func TestAnAxisKeepsToItsVariablesBounds(t *testing.T) {
	r, _ := watched(t, newServer(t), `{"minimize": "(t - 0.2)^2 + (w - 30)^2", "start": "t=0.1, w=12", "lower": "0.1, 0", "upper": "5, 400", "machine": "nm"}`)
	shown := must(r.progress(t.Context(), []int{0, 1}, 0, maxPoints)).Ranges[0]
	if margin := math.Max(0.1-shown[0], shown[1]-5); margin > 0.3 {
		t.Errorf("a variable in [0.1, 5] is shown in %v", shown)
	}
}
