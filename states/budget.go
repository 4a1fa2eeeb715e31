package states

// OwnsBudget reports whether a search on this task may go on until a budget of evaluations ends the run.
// One that minimises a merit for another machine may not.
func (t *Task) OwnsBudget() bool { return !t.isMerit && t.gate.Rules().MaxEvaluations > 0 }

// EvaluationsLeft returns how many more the budget allows the run's machines. It is huge if there is no budget.
func (t *Task) EvaluationsLeft() int { return t.gate.EvaluationsLeft() }

// TestTarget is for a stochastic problem, where no single value reaches a target. If x is expected to have the value f
// and that would reach it, x is sampled, and the run ends if the samples agree.
func (t *Task) TestTarget(x []float64, f float64) { t.gate.TestTarget(t.whole(x), f) }
