package direct

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Lookahead serves a method that tries numbered points in turn and leaves the rest once one succeeds. With several
// jobs it evaluates the coming points along with the one that is asked for, so the method's path stays the same.
type Lookahead struct {
	task         *states.Task
	place        func(number int, x []float64)
	total        int
	points       []*problem.Point
	first, ready int // points[:ready] hold the numbers from first on
}

// NewLookahead returns a lookahead over the numbers from 0 below total. place writes a number's point into x.
func NewLookahead(task *states.Task, total int, place func(number int, x []float64)) *Lookahead {
	points := make([]*problem.Point, min(task.Jobs, total))
	for i := range points {
		points[i] = &problem.Point{X: make([]float64, task.Dimension())}
	}
	return &Lookahead{task: task, place: place, total: total, points: points}
}

// Forget drops what was evaluated ahead. Call it whenever the numbers come to mean other points.
func (l *Lookahead) Forget() { l.ready = 0 }

// Renumber is [Lookahead.Forget] for when the total changes too. It cannot grow beyond the first one.
func (l *Lookahead) Renumber(total int) {
	l.ready = 0
	l.total = total
}

// Take returns the evaluated point of that number, which is valid until the next call.
func (l *Lookahead) Take(number int) *problem.Point {
	if number < l.first || number >= l.first+l.ready {
		l.first = number
		l.ready = min(len(l.points), l.total-number)
		for i, p := range l.points[:l.ready] {
			l.place(number+i, p.X)
		}
		l.task.EvaluateAll(l.points[:l.ready])
	}
	return l.points[number-l.first]
}
