package stochastic

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// Swarm is the data of particle swarm optimisation. The swarm's best is the search's, and changes as soon as a
// particle beats it. So the particles of an iteration depend on one another, and are not a batch.
type Swarm struct {
	search
	particles, memories []member
	velocities          [][]float64
	turn                int // the particle that flies next
	inertia             float64

	firstInertia, lastInertia, cognitive, social, speedLimit float64
}

// NewSwarm returns the data for one run.
func NewSwarm(task *states.Task, settings engine.Settings) *Swarm {
	s := &Swarm{
		search:       newSearch(task, settings),
		firstInertia: settings.Real("first_inertia"), lastInertia: settings.Real("last_inertia"),
		cognitive: settings.Real("cognitive"), social: settings.Real("social"), speedLimit: settings.Real("speed_limit"),
	}
	s.particles = s.newMembers(settings.Whole("particles"))
	s.memories = s.newMembers(settings.Whole("particles"))
	for range s.particles {
		s.velocities = append(s.velocities, make([]float64, task.Dimension()))
	}
	s.inertia = s.firstInertia
	return s
}

// Init scatters the particles over the box, at rest.
func (s *Swarm) Init() engine.Event {
	s.scatter(s.particles)
	for k := range s.particles {
		s.memories[k].set(&s.particles[k])
	}
	return s.unlessRoot(engine.Done)
}

// Inertia begins an iteration, and lowers the inertia along a line that ends at the iteration limit.
func (s *Swarm) Inertia() engine.Event {
	s.iterations++
	s.inertia = s.firstInertia - (s.firstInertia-s.lastInertia)*float64(s.iterations)/float64(s.limit)
	s.turn = 0
	return engine.Done
}

// Steer turns one particle towards its own best point and the swarm's.
func (s *Swarm) Steer() engine.Event {
	own := s.cognitive * s.task.Random.Float64()
	common := s.social * s.task.Random.Float64()
	velocity := s.velocities[s.turn]
	memory := s.memories[s.turn].x
	for i, v := range s.particles[s.turn].x {
		most := s.speedLimit * s.width(i)
		velocity[i] = min(max(s.inertia*velocity[i]+own*(memory[i]-v)+common*(s.best.x[i]-v), -most), most)
	}
	return engine.Done
}

// Fly moves that particle and evaluates it. A bound stops the part of its velocity that crosses it.
func (s *Swarm) Fly() engine.Event {
	particle := &s.particles[s.turn]
	velocity := s.velocities[s.turn]
	memory := &s.memories[s.turn]
	for i := range velocity {
		particle.x[i] += velocity[i]
		if particle.x[i] < s.task.Lower[i] || particle.x[i] > s.task.Upper[i] {
			velocity[i] = 0
		}
	}
	s.evaluate(particle)
	s.turn++
	if particle.beats(memory) {
		return s.unlessRoot(Better)
	}
	return NoBetter
}

// Remember makes the point that was just reached its particle's best.
func (s *Swarm) Remember() engine.Event {
	s.memories[s.turn-1].set(&s.particles[s.turn-1])
	return engine.Done
}

// Flown asks whether every particle has had its turn.
func (s *Swarm) Flown() engine.Event { return engine.Answer(s.turn == len(s.particles)) }

// Vars returns what watchers see. The whole swarm is shown between iterations only, which keeps a trace small.
func (s *Swarm) Vars() engine.Vars {
	moved := s.task.ShowPoint("trial", s.particles[max(s.turn-1, 0)].x)
	if s.turn == 0 {
		moved = s.showPopulation(s.particles)
	}
	return s.show(&s.best, moved, engine.Number("inertia", s.inertia), engine.Count("flown", s.turn))
}

// Outcome returns how the search stands.
func (s *Swarm) Outcome() states.Outcome { return s.outcome("", engine.Number("inertia", s.inertia)) }
