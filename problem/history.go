package problem

// History keeps the measurements of a problem from run to run. Package journal has the one that is kept in a file.
// It records below the gate, as part of the measurement; these methods tell a run what it may draw on.
type History interface {
	// Begin announces a run. Its settings are a JSON object of all that decides its path. If they are those of the last
	// run, that run is resumed. warm says that the machine will go on from the archive.
	Begin(settings []byte, warm bool) Past
	// BreakOff says that the run does not ask for the points of its Replay. It then goes on from all that is known.
	BreakOff() Past
	// Withdraw takes back failures that were not their points' fault, so that a later run tries those points again.
	Withdraw(failures []Measurement) error
}

// Past is what a run may draw on. The archives are copies, which belong to the run.
type Past struct {
	Earlier *Archive    // the measurements of earlier runs
	Spent   int         // how many of those the same command paid for, so that they count toward its budget
	Replay  *Archive    // what this very run measured before it was stopped; a machine must not see it ahead of time
	Retry   [][]float64 // failed points of earlier runs that the user wants to be tried again
}
