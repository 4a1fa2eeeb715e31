package machines

import "github.com/fsmrun/fsmrun/engine"

// What Viana's four methods share. The aliases of parameters are the publication's words and symbols.

const (
	// A population holds three numbers for each member and variable.
	maxMembers             = 10_000
	maxPopulationVariables = 10_000

	vianaFeatures = Bounds | Steps | Inequalities | Equalities

	vianaLimitDoc = "Is the iteration limit reached?"
	vianaDoneDoc  = "Report the best point seen"
	vianaRootDoc  = "The system is solved"
)

var vianaTolerance = engine.Real("tolerance", 1e-9, "Stop when the steps are below this share of the box").AtLeast(0).Alias("xtol")
