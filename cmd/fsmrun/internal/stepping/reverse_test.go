package stepping

import (
	"slices"
	"strings"
	"testing"
)

func TestReverseStopsWhereContinueDid(t *testing.T) {
	onBoth(t, func(t *testing.T, session *Session) {
		must(session.Break("nm/expand", ""))
		must(session.Watch("f"))
		var forwards, backwards []int
		for stop := must(session.Continue(background)); stop.Reason == Hit; stop = must(session.Continue(background)) {
			forwards = append(forwards, stop.Seq)
		}
		end := session.Cursor().Seq
		for stop := must(session.Reverse(background)); stop.Reason == Hit; stop = must(session.Reverse(background)) {
			backwards = slices.Insert(backwards, 0, stop.Seq)
		}
		forwards = slices.DeleteFunc(forwards, func(seq int) bool { return seq == end })
		if len(forwards) < 10 || !slices.Equal(forwards, backwards) || session.Cursor().Seq != 0 {
			t.Errorf("forwards it stopped at %v, and backwards at %v", forwards, backwards)
		}
	})
}

func TestAComparisonShowsVariablesAndInnerParameters(t *testing.T) {
	session := recorded()
	for state, want := range map[string]string{
		"reflect":   "compares trial_f = 5.25 with second_worst_f = 2.5",
		"converged": "size_tolerance = 1e-05",
	} {
		breakpoint := must(session.Break("nm/"+state, ""))
		must(session.Goto(background, 0))
		must(session.Continue(background))
		step := must(session.Step(background, 1)).Step
		if got := Comparison(session.Log(), step, must(step.Vars())); !strings.Contains(got, want) {
			t.Errorf("%s %s", state, got)
		}
		session.Delete(breakpoint.ID)
	}
}
