package derivative

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// A batch is cut into pieces of about this many numbers, so that it takes no n² memory.
const maxBatchNumbers = 1 << 17

// OneSided evaluates the points of forward and backward differences. The method that uses it chooses the steps.
type OneSided struct {
	task   *states.Task
	points []*problem.Point
	moved  []int // the variable in which each point differs
}

// NewOneSided returns the differences of a task.
func NewOneSided(task *states.Task) *OneSided { return &OneSided{task: task} }

// Sample evaluates at + step(i)·eᵢ for each of the variables, in batches, and shows see each point that has a value
// and differs from at. It returns the variables whose points failed, or whose steps were 0.
func (d *OneSided) Sample(at *problem.Point, variables []int, step func(i int) float64, see func(i int, beside *problem.Point)) (missing []int) {
	rounds := max(1, maxBatchNumbers/max(1, len(at.X))/d.task.Jobs)
	for piece := range slices.Chunk(variables, rounds*d.task.Jobs) {
		if d.task.Refused() {
			return nil
		}
		d.moved = d.moved[:0]
		for _, i := range piece {
			if h := step(i); h != 0 {
				d.add(at.X, i, h)
			} else {
				missing = append(missing, i)
			}
		}
		d.task.EvaluateAll(d.points[:len(d.moved)])
		for k, i := range d.moved {
			if p := d.points[k]; p.Failed() {
				missing = append(missing, i)
			} else if p.X[i] != at.X[i] {
				see(i, p)
			}
		}
	}
	slices.Sort(missing)
	return missing
}

func (d *OneSided) add(x []float64, i int, h float64) {
	if len(d.points) == len(d.moved) {
		d.points = append(d.points, new(problem.Point))
	}
	p := d.points[len(d.moved)]
	p.X = append(p.X[:0], x...)
	p.X[i] += h
	d.moved = append(d.moved, i)
}

// Inward returns the step h for variable i at that value, or −h if a bound is in the way and the other side has more room.
func Inward(task *states.Task, i int, value, h float64) float64 {
	above := task.Upper[i] - value
	below := value - task.Lower[i]
	if h > above && below > above || -h > below && above > below {
		return -h
	}
	return h
}

// Quotient returns the difference quotient of an output between two points that differ in variable i.
func Quotient(at, beside *problem.Point, output, i int) float64 {
	return (beside.Output(output) - at.Output(output)) / (beside.X[i] - at.X[i])
}

// AllVariables lists the indexes of a task's variables.
func AllVariables(task *states.Task) []int {
	variables := make([]int, task.Dimension())
	for i := range variables {
		variables[i] = i
	}
	return variables
}
