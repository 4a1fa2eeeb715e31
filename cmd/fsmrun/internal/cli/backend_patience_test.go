package cli

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsmrun/fsmrun/problem"
)

func TestGivingUp(t *testing.T) {
	const offered = 300
	for name, c := range map[string]struct {
		duration     time.Duration
		worksAt      int
		calls, notes int
	}{
		"slow and broken":       {time.Minute, 0, 14, 1},
		"quick and broken":      {time.Millisecond, 0, offered, 0},
		"slow, but works later": {time.Minute, 14, offered, 1},
		"worked at first":       {time.Minute, 1, offered, 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			calls := 0
			var notes []string
			evaluate := giveUpIfBroken(&problem.BlackBox{Evaluate: func(context.Context, []float64, []float64) error {
				time.Sleep(c.duration)
				calls++
				if calls == c.worksAt {
					return nil
				}
				return errors.New("no licence")
			}}, func(text string) { notes = append(notes, text) })
			var err error
			for i := 0; i < offered && !problem.IsAbort(err); i++ {
				err = evaluate(t.Context(), []float64{1, 2}, []float64{0})
			}
			if calls != c.calls || errors.Is(err, problem.ErrHopeless) != (calls < offered) {
				t.Errorf("%s: %d calls, ending with %v", name, calls, err)
			}
			if strings.Count(strings.Join(notes, "\n"), "no licence") != c.notes {
				t.Errorf("%s: notes %q", name, notes)
			}
		})
	}
}
