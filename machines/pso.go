package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/stochastic"
)

var _ = register(psoChart, stochastic.NewSwarm, Traits{
	GoodFor: "a global search of a box, in 100,000 evaluations",
	Handles: vianaFeatures, Needs: Box, MaxVariables: maxPopulationVariables,
})

var psoChart = engine.MustDeclare(engine.Spec[*stochastic.Swarm]{
	Name:   "pso",
	Doc:    "Particle swarm: each particle is drawn to its own best point and to the swarm's",
	Source: "Viana (2017), section 4.3",
	Parameters: []engine.Parameter{
		engine.Whole("max_iterations", 1000, "Iterations, over which the inertia falls").AtLeast(1).Alias("iterations", "K", "Kmax"),
		engine.Whole("particles", 100, "Size of the swarm").AtLeast(1).AtMost(maxMembers).Alias("rho"),
		engine.Real("first_inertia", 0.9, "Share of its velocity that a particle keeps at first").AtLeast(0).Alias("omega0", "w0"),
		engine.Real("last_inertia", 0.4, "The same in the last iteration").AtLeast(0).Alias("omega1", "w1"),
		engine.Real("cognitive", 2, "Pull towards the particle's own best point").AtLeast(0).Alias("c1"),
		engine.Real("social", 2, "Pull towards the swarm's best point").AtLeast(0).Alias("c2"),
		engine.Real("speed_limit", 1, "Longest move, as a share of the box").Above(0).Alias("vmax"),
	},
	States: []engine.StateOf[*stochastic.Swarm]{
		engine.State("init", "Scatter the particles over the box, at rest", (*stochastic.Swarm).Init,
			engine.Then("inertia"), engine.On(stochastic.Root, "solved")),
		engine.State("inertia", "Lower the inertia", (*stochastic.Swarm).Inertia,
			engine.Then("steer")),
		engine.State("steer", "Turn a particle towards its own best and the swarm's", (*stochastic.Swarm).Steer,
			engine.Then("fly")),
		engine.State("fly", "Move it, and compare with its own best", (*stochastic.Swarm).Fly,
			engine.On(stochastic.Better, "remember"), engine.On(stochastic.NoBetter, "flown"), engine.On(stochastic.Root, "solved")),
		engine.State("remember", "Keep the point as its best", (*stochastic.Swarm).Remember,
			engine.Then("flown")),

		engine.Decision("flown", "Has every particle flown?", (*stochastic.Swarm).Flown,
			engine.On(engine.Yes, "limit"), engine.On(engine.No, "steer")),
		engine.Decision("limit", vianaLimitDoc, (*stochastic.Swarm).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "inertia")),
		engine.Final[*stochastic.Swarm]("done", vianaDoneDoc),
		engine.Final[*stochastic.Swarm]("solved", vianaRootDoc),
	},
})
