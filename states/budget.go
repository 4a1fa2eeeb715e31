package states

// OwnsBudget reports whether a search on this task may go on until a budget of evaluations ends the run.
// One that minimises a merit for another machine may not.
func (t *Task) OwnsBudget() bool { return !t.isMerit && t.gate.Rules().MaxEvaluations > 0 }
