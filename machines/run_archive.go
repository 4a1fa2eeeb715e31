package machines

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// usesArchive is true of auto and its parts, and of a machine whose traits say so.
func (m *Machine) usesArchive() bool {
	return m.traits.UsesArchive || slices.Contains(autoChart.Declaration().Family(), m.declaration)
}

// From gives the run measurements that were made elsewhere, such as those that journal.Import reads. auto and its parts
// go on from the best of them at no cost. Any other machine keeps its own path, but does not measure them again.
// The archive must not change while a run uses it.
func From(earlier *problem.Archive) Option {
	return checked(earlier != nil, "the archive is nil", func(c *config) { c.imported = append(c.imported, earlier) })
}

// recalled is what a run keeps of the past, besides what it has given to the gate.
type recalled struct {
	unseen  []*problem.Archive // measurements that the run may end without asking for
	offered int                // how many of earlier runs there are, for a machine that keeps its own path
	remark  string             // for the end of such a machine's message
}

// recall decides what the run may draw on from the problem's history and from [From], and gives that to the gate.
// It returns the points that are to be tried again.
func (r *Run) recall(ctx context.Context) (retry [][]float64, err error) {
	warm := r.plan.machine.usesArchive()
	history := r.stated.BlackBox.Split().History
	var past problem.Past
	if history != nil {
		past = history.Begin(r.settings(), warm)
	}
	r.past = &recalled{unseen: nonEmpty(r.config.imported, past.Earlier, past.Replay)}
	if !warm {
		for _, earlier := range nonEmpty(r.config.imported, past.Earlier) {
			r.past.offered += earlier.Len()
		}
		return nil, nil
	}
	holds := isEmpty(past.Replay) || !r.task.Async && r.replayHolds(ctx, past)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if !holds {
		past = history.BreakOff()
	}
	r.reuse(past)
	r.past.unseen = nonEmpty(nil, past.Replay)
	return past.Retry, nil
}

func isEmpty(archive *problem.Archive) bool { return archive == nil || archive.Len() == 0 }

func nonEmpty(archives []*problem.Archive, more ...*problem.Archive) []*problem.Archive {
	return slices.DeleteFunc(slices.Concat(archives, more), isEmpty)
}

func (r *Run) reuse(past problem.Past) {
	for _, imported := range nonEmpty(r.config.imported) {
		r.gate.Reuse(imported, 0)
	}
	if !isEmpty(past.Earlier) {
		r.gate.Reuse(past.Earlier, past.Spent)
	}
}

// settings is all that decides the path of a run, as the user gave it, so that a new release finds it unchanged.
// The limits are left out, since a run may be resumed with others.
func (r *Run) settings() []byte {
	space := r.gate.Space()
	var set []string
	for _, a := range r.config.assignments {
		set = append(set, a.name+"="+a.value)
	}
	settings := engine.Vars{
		engine.Text("machine", r.plan.machine.Name()), engine.Texts("set", set),
		engine.Count("seed", r.config.seed), engine.Count("jobs", r.config.rules.Jobs),
		engine.Number("feasibility_tol", r.config.rules.Tolerance), engine.Flag("scaled_tol", r.config.rules.ScaleTolerance),
		engine.Text("formula", r.stated.Identity()), engine.Flag("maximize", r.stated.Maximize),
		engine.List("start", space.Start), engine.List("lower", space.Lower), engine.List("upper", space.Upper),
		engine.List("step", space.Step),
	}
	if r.task.Async {
		settings = append(settings, engine.Flag("async", true))
	}
	if r.stated.Stochastic {
		settings = append(settings, engine.Flag("stochastic", true))
	}
	if space.Domains != nil {
		settings = append(settings, engine.Text("domains", fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%#v", space.Domains)))))
	}
	if len(r.config.imported)+len(r.config.otherStarts) > 0 {
		settings = append(settings, engine.Text("from", r.config.hashOfImports()))
	}
	text, _ := settings.MarshalJSON() // these kinds always have a JSON form
	return text
}

func (c *config) hashOfImports() string {
	hash := sha256.New()
	fmt.Fprintln(hash, c.otherStarts)
	for _, archive := range c.imported {
		for m := range archive.Since(0) {
			_ = binary.Write(hash, binary.LittleEndian, slices.Concat(m.X, m.Raw)) // a hash takes anything
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// withImports returns the problem with a black box that answers from the imported measurements where it can.
func (c *config) withImports(p *problem.Problem, variables int) (*problem.Problem, error) {
	box, err := p.AsBlackBox()
	if err != nil {
		return nil, err
	}
	for _, archive := range c.imported {
		if n, m := archive.Shape(); n != variables || m != box.RawOutputs() {
			return nil, fmt.Errorf("the earlier results have %d variables and %d outputs, but the problem has %d and %d", n, m, variables, box.RawOutputs())
		}
	}
	var mutex sync.Mutex
	find := func(x []float64, repeat int) (m problem.Measurement, found bool) {
		mutex.Lock()
		defer mutex.Unlock()
		for _, archive := range slices.Backward(c.imported) {
			m, found = archive.Find(x, repeat)
			if found {
				break
			}
		}
		return m, found
	}
	measure := box.Split().Measure
	return p.WithBlackBox(box.WithMeasure(func(ctx context.Context, x, raw []float64) error {
		m, found := find(x, problem.CallOf(ctx).Repeat)
		if !found {
			return measure(ctx, x, raw)
		}
		copy(raw, m.Raw)
		return m.Failure
	})), nil
}

// lookBack is called when the run has ended, and looks for a better point among those that it never asked for.
// That becomes the answer of a machine that uses the archive. Any other keeps its own, and its message tells of it.
func (r *Run) lookBack() {
	if r.past == nil || len(r.past.unseen) == 0 {
		return
	}
	best := r.gate.Best().Clone()
	for _, archive := range r.past.unseen {
		found := r.task.Objectives > 1 // any point may belong to the front
		for p := range r.gate.Scored(archive, 0) {
			if p.Beats(best, r.task.Tolerance) {
				best.Set(p)
				found = true
			}
		}
		if found && r.plan.machine.usesArchive() {
			r.gate.Adopt(archive)
		} else if found {
			r.past.remark = fmt.Sprintf("; the earlier results hold a better point, with f = %.6g, from which auto would go on", r.gate.UserValue(best.F))
		}
	}
	r.past.unseen = nil
}
