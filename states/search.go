package states

import "github.com/fsmrun/fsmrun/engine"

// Search is the data of an optimiser's machine. Both methods may be called at any time: before the first action,
// and after an action whose evaluations the gate refused.
//
// A search may also have a method Remark() string, whose text is added to the message when a limit ends the run.
type Search interface {
	// Vars returns what watchers see.
	Vars() engine.Vars
	// Outcome returns how the search stands.
	Outcome() Outcome
}

// Outcome is what a search says of itself. The run's answer is not here: that is the gate's best point.
type Outcome struct {
	Status     Status // why it stopped; ignored until the machine has reached a final state
	Message    string // the same, in the user's terms
	Iterations int
	X          []float64   // the last iterate, in the task's variables; nil if there is none yet
	F          float64     // the task's value there
	Details    engine.Vars // what the method's publication reports; "last" is added from X and F unless it is here
}

// Status says why a run stopped.
type Status string

// The reasons for which a run stops.
const (
	Converged      Status = "converged"       // the machine's own test was met, at or beside a feasible answer
	Target         Status = "target"          // a feasible point reached the target
	MaxIterations  Status = "max_iterations"  // the machine's own limit
	MaxEvaluations Status = "max_evaluations" // the budget
	MaxTime        Status = "max_time"        // the time limit
	Stalled        Status = "stalled"         // the machine can go no further, but its test was not met
	Unbounded      Status = "unbounded"       // the objective seems to have no optimum
	Interrupted    Status = "interrupted"     // the context was cancelled
	Infeasible     Status = "infeasible"      // it ended by itself with no feasible point
	Failed         Status = "failed"          // no evaluation succeeded, or the machine broke down
)

// Inner is the machine that the user chose for a search's slot, with its settings.
type Inner struct {
	New      func(*Task, engine.Settings) (engine.Instance, Search)
	Settings engine.Settings
}

// Start makes a fresh inner search on a task. Return the instance from the slot's enter function.
func (i Inner) Start(task *Task) (engine.Instance, Search) { return i.New(task, i.Settings) }
