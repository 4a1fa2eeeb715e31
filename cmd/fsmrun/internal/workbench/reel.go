package workbench

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/fsmrun/fsmrun/trace"
)

// reel is the frames of a report.
type reel struct {
	Frames []reelFrame       `json:"frames"`
	Levels []json.RawMessage `json:"levels"` // of outer machines, which stand still while an inner one works

	opening int // up to this transition, none is left out
}

// reelFrame has only its innermost level in Stack.
type reelFrame struct {
	frame
	Outer []int `json:"outer"` // indexes into Levels
}

// reelOf keeps about most of the transitions up to last. If that is not all, it keeps the opening, where one learns
// how a machine works, then those of the outermost machine if they are few, and others at even distances.
func reelOf(ctx context.Context, log *trace.Log, last, most int) (reel, error) {
	r := reel{Levels: []json.RawMessage{}, opening: last}
	stride, outermost := 1, 0
	for _, count := range log.Uses(log.Machines()[0].Name) {
		outermost += count
	}
	if last > most {
		r.opening = most / 3
		stride = strideFor(last-r.opening, most-r.opening)
	}
	known := map[string]int{}
	for step, err := range log.Steps(0) {
		if err != nil || ctx.Err() != nil || step.Seq > last {
			return r, cmp.Or(err, ctx.Err())
		}
		if step.Seq <= r.opening || (last-step.Seq)%stride == 0 || len(step.Stack) == 1 && outermost <= r.opening {
			if err := r.add(step, known); err != nil {
				return r, err
			}
		}
	}
	return r, nil
}

func (r *reel) add(step trace.Step, known map[string]int) error {
	f, err := frameOf(step)
	if err != nil {
		return err
	}
	innermost := len(f.Stack) - 1
	outer := make([]int, innermost)
	for i, l := range f.Stack[:innermost] {
		text, err := json.Marshal(l)
		if err != nil {
			return err
		}
		index, seen := known[string(text)]
		if !seen {
			index, r.Levels = len(r.Levels), append(r.Levels, text)
			known[string(text)] = index
		}
		outer[i] = index
	}
	f.Stack = []level{f.Stack[innermost]}
	r.Frames = append(r.Frames, reelFrame{f, outer})
	return nil
}
