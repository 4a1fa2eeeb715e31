package workbench

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// storedFrames is the frames of a report.
type storedFrames struct {
	Frames []storedFrame     `json:"frames"`
	Levels []json.RawMessage `json:"levels"` // of outer machines, which stand still while an inner one works

	opening int // up to this transition, none is left out
}

// frameCache spares a report from reading and writing again what stands still from one frame to the next.
type frameCache struct {
	last    map[string]readFrame // by the machine's path
	levelOf map[trace.Frame]int
	known   map[string]int // levels by their text
}

type readFrame struct {
	trace.Frame
	vars engine.Vars
}

func (m frameCache) vars(f trace.Frame) (vars engine.Vars, err error) {
	if last := m.last[f.Machine]; last.Frame == f {
		return last.vars, nil
	}
	if vars, err = f.Vars(); err == nil {
		m.last[f.Machine] = readFrame{f, vars}
	}
	return vars, err
}

// storedFrame has only its innermost level in Stack.
type storedFrame struct {
	frame
	Outer []int `json:"outer"` // indexes into Levels
}

// storeFrames keeps about most of the transitions up to last. If that is not all, it keeps the opening, where one learns
// how a machine works, then those of the outermost machine if they are few, and others at even distances.
func storeFrames(ctx context.Context, log *trace.Log, last, most int) (storedFrames, error) {
	r := storedFrames{Levels: []json.RawMessage{}, opening: last}
	stride := 1
	outermost := 0
	for _, count := range log.Uses(log.Machines()[0].Name) {
		outermost += count
	}
	if last > most {
		r.opening = most / 3
		stride = strideFor(last-r.opening, most-r.opening)
	}
	cache := frameCache{map[string]readFrame{}, map[trace.Frame]int{}, map[string]int{}}
	for step, err := range log.Steps(0) {
		if err != nil || ctx.Err() != nil || step.Seq > last {
			return r, cmp.Or(err, ctx.Err())
		}
		if step.Seq <= r.opening || (last-step.Seq)%stride == 0 || len(step.Stack) == 1 && outermost <= r.opening {
			if err := r.add(log, step, cache); err != nil {
				return r, err
			}
		}
	}
	return r, nil
}

func (r *storedFrames) add(log *trace.Log, step trace.Step, cache frameCache) error {
	f, err := frameOf(log, step, cache.vars)
	if err != nil {
		return err
	}
	innermost := len(f.Stack) - 1
	outer := make([]int, innermost)
	for i, l := range f.Stack[:innermost] {
		index, seen := cache.levelOf[step.Stack[i]]
		outer[i] = index
		if seen {
			continue
		}
		text, err := json.Marshal(l)
		if err != nil {
			return err
		}
		index, seen = cache.known[string(text)]
		if !seen {
			index = len(r.Levels)
			r.Levels = append(r.Levels, text)
			cache.known[string(text)] = index
		}
		outer[i] = index
		cache.levelOf[step.Stack[i]] = index
	}
	f.Stack = []level{f.Stack[innermost]}
	r.Frames = append(r.Frames, storedFrame{f, outer})
	return nil
}
