package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// options are the machine's parameters.
type options struct {
	global    bool
	tolerance float64
	restarts  int // the most that may be made
}

// readOptions takes the defaults for those that the chart does not declare, as a program's own may have only "search".
func readOptions(settings engine.Settings) options {
	o := options{global: settings.Choice("search") == "global", tolerance: merit.DefaultTolerance, restarts: math.MaxInt}
	declared := settings.Vars()
	if declared.Get("tolerance").Kind != engine.KindNull {
		o.tolerance = settings.Real("tolerance")
	}
	if declared.Get("restarts").Kind != engine.KindNull && !settings.IsAutomatic("restarts") {
		o.restarts = settings.Whole("restarts")
	}
	return o
}
