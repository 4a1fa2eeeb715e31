package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A program that fails again and again may be in a region where it cannot work, or it may have stopped working
// altogether, as when a licence server is down. The gate tells which by probing beside points where it did work.
const (
	firstStreak = 10 // failures in a row that lead to a probe; it doubles each time that the program proves to work
	maxStreak   = 80
	lastStreak  = 3 // the same when the machine has ended, since it may have taken the failures for a sign to stop
	// One probe would do, but for points at the very edge of a failing region and programs that fail at random.
	probesPerCheck = 5
	probeStep      = 1e-9 // as a fraction of the variable's size
)

// outageWatch follows the failures of an outside program.
type outageWatch struct {
	streak, limit int
	recent        []Measurement // the streak, and those before it that may have run at the same time
	probes        int
}

func (g *Gate) noteForOutage(x []float64, c *call) {
	w := g.outage
	w.streak++
	if c.measureFailure == nil {
		w.streak = 0
	}
	w.recent = append(w.recent, Measurement{X: slices.Clone(x), Failure: c.measureFailure, Call: c.Call})
	w.recent = w.recent[max(0, len(w.recent)-w.streak-(g.rules.Jobs-1)):]
}

// CheckLastFailures is for when the machine has ended by itself. If its last evaluations failed, it makes sure that
// the program still works, and otherwise closes the gate with an error.
func (g *Gate) CheckLastFailures() {
	if g.outage != nil {
		g.outage.limit = lastStreak
		g.closeIfOutage()
	}
}

// closeIfOutage is called when no evaluation is under way.
func (g *Gate) closeIfOutage() {
	w := g.outage
	if w.streak < w.limit || g.best.Failed() {
		return
	}
	streak := w.streak
	for _, good := range g.goodPoints() {
		if g.closed != nil || g.EvaluationsLeft() == 0 {
			return
		}
		g.probe(good)
		if w.streak == 0 {
			w.limit = min(2*w.limit, maxStreak)
			return
		}
	}
	if g.closed != nil {
		return
	}
	failures := slices.DeleteFunc(w.recent, func(m Measurement) bool { return m.Failure == nil })
	err := fmt.Errorf("the program has stopped working: it failed %d times in a row, and then also beside %d points where it had worked. The last time, %w",
		streak, probesPerCheck, failures[len(failures)-1].Failure)
	if history := g.split.History; history != nil {
		err = errors.Join(err, history.Withdraw(failures))
	}
	g.close(Abort(err))
	g.refused = true
}

// goodPoints returns points with a value, spread over the archive from the oldest, as the newest are nearest to trouble.
func (g *Gate) goodPoints() (points [][]float64) {
	count := 0
	for p := range g.Known(0) {
		if !p.Failed() {
			count++
		}
	}
	seen := 0
	for p := range g.Known(0) {
		if p.Failed() {
			continue
		}
		for len(points) < probesPerCheck && len(points)*count/probesPerCheck == seen {
			points = append(points, slices.Clone(p.X))
		}
		seen++
	}
	if count == 0 {
		return slices.Repeat([][]float64{slices.Clone(g.best.X)}, probesPerCheck) // the best is itself a probe
	}
	return points
}

// probe measures beside x. That is an evaluation, but no machine has asked for it or will see it.
func (g *Gate) probe(x []float64) {
	p := &Point{X: slices.Clone(x)}
	c := g.newCall(Call{})
	g.outage.probes++
	// The number of the probe in this run and the size of the past make it differ from every earlier probe.
	number := g.outage.probes + g.counts.Reused
	if g.sampling != nil {
		c.Call = g.nextCall(p.X)
	} else if !g.space.nudge(p.X, probeStep*(1+float64(number)/100)) {
		c.Repeat = number // on a grid a neighbour may fail in its own right, so only the point itself can tell
	}
	g.counts.Rounds++
	g.measure(g.ctx, &c, g.split.Measure, p.X)
	if c.abort != nil {
		g.refuse(p, c.abort)
		return
	}
	g.count(p, &c)
}

// nudge moves the first continuous variable that has room by a fraction of its size, and reports whether there is one.
func (s *Space) nudge(x []float64, fraction float64) (moved bool) {
	for i, v := range x {
		size := math.Abs(v)
		if size == 0 {
			size = min(1, s.Upper[i]-s.Lower[i])
		}
		for _, to := range []float64{v + fraction*size, v - fraction*size} {
			if !s.isDiscrete(i) && to != v && s.Lower[i] <= to && to <= s.Upper[i] && finite(to) {
				x[i] = to
				return true
			}
		}
	}
	return false
}
