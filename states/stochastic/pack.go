package stochastic

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// Pack is the data of Alcateia.
type Pack struct {
	search
	wolves, trials []member
	radii          [][]float64
	alpha          int
	spread         float64 // the largest radius after the last round, as a fraction of the box
	sweeps         float64 // of this round; kept real, so that a slow contraction is not rounded away
	swept          int

	contraction, independence, tolerance float64
}

// NewPack returns the data for one run.
func NewPack(task *states.Task, settings engine.Settings) *Pack {
	p := &Pack{
		search: newSearch(task, settings), spread: settings.Real("radius"), sweeps: float64(settings.Whole("sweeps")),
		contraction: settings.Real("contraction"), independence: settings.Real("independence"), tolerance: settings.Real("tolerance"),
	}
	p.wolves = p.newMembers(settings.Whole("wolves"))
	p.trials = p.newMembers(settings.Whole("wolves"))
	for range p.wolves {
		radius := make([]float64, task.Dimension())
		for i := range radius {
			radius[i] = p.spread * p.width(i)
		}
		p.radii = append(p.radii, radius)
	}
	return p
}

// Init scatters the wolves over the box.
func (p *Pack) Init() engine.Event {
	p.scatter(p.wolves)
	return p.unlessRoot(engine.Done)
}

// Sweep lets each wolf try one point inside its radius.
func (p *Pack) Sweep() engine.Event {
	for k, wolf := range p.wolves {
		for i, v := range wolf.x {
			p.trials[k].x[i] = v + (2*p.task.Random.Float64()-1)*p.radii[k][i]
		}
	}
	p.evaluateAll(p.trials)
	return p.unlessRoot(engine.Done)
}

// Move takes each wolf to its trial, if that is better.
func (p *Pack) Move() engine.Event {
	for k := range p.wolves {
		if p.trials[k].beats(&p.wolves[k]) {
			p.wolves[k].set(&p.trials[k])
		}
	}
	p.swept++
	return engine.Done
}

// Swept asks whether the round has had all its sweeps.
func (p *Pack) Swept() engine.Event { return engine.Answer(float64(p.swept) >= math.Floor(p.sweeps)) }

// Elect makes the best wolf the alpha, and gives the next round fewer sweeps.
func (p *Pack) Elect() engine.Event {
	p.alpha = 0
	for k := range p.wolves {
		if p.wolves[k].beats(&p.wolves[p.alpha]) {
			p.alpha = k
		}
	}
	p.sweeps = p.sweeps * (1 - p.contraction)
	p.swept = 0
	return engine.Done
}

// Gather pulls the other wolves towards the alpha, even to worse points.
func (p *Pack) Gather() engine.Event {
	// With the alpha in front, the others are one batch.
	p.wolves[0], p.wolves[p.alpha], p.alpha = p.wolves[p.alpha], p.wolves[0], 0
	pull := 1 / (p.independence + 1)
	for _, wolf := range p.wolves[1:] {
		for i, v := range p.wolves[0].x {
			wolf.x[i] += pull*v - pull*wolf.x[i]
		}
	}
	p.evaluateAll(p.wolves[1:])
	return p.unlessRoot(engine.Done)
}

// Measure sets each wolf's radius to its distance from the alpha, which ends the round.
func (p *Pack) Measure() engine.Event {
	p.spread = 0
	for k, wolf := range p.wolves {
		for i, v := range p.wolves[p.alpha].x {
			p.radii[k][i] = math.Abs(wolf.x[i] - v)
			p.spread = max(p.spread, p.radii[k][i]/p.width(i))
		}
	}
	p.iterations++
	return engine.Done
}

// Converged asks whether the pack has closed in on the alpha.
func (p *Pack) Converged() engine.Event { return engine.Answer(p.spread < p.tolerance) }

// Vars returns what watchers see.
func (p *Pack) Vars() engine.Vars {
	return p.show(&p.wolves[p.alpha], p.showPopulation(p.wolves), engine.Number("spread", p.spread), engine.Count("sweep", p.swept))
}

// Outcome returns how the search stands.
func (p *Pack) Outcome() states.Outcome {
	return p.outcome(shrunk("the pack", p.spread, p.tolerance), engine.Number("spread", p.spread))
}
