package qp

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// AppendRow appends a row of zeros with width entries. Rows past len(rows) lend their memory.
func AppendRow(rows []Row, width int) []Row {
	rows = linear.Resize(rows, len(rows)+1)
	row := &rows[len(rows)-1]
	*row = Row{Normal: linear.Resize(row.Normal, width)}
	clear(row.Normal)
	return rows
}

// AppendBounds appends a row for each bound that a step from x, shorter than reach, could cross.
//
// The step may be in any coordinates. axis writes into normal, which holds zeros, the unit vector along which
// variable i rises fastest, and returns its rate of rise. A variable whose rate is 0 gets no rows.
func AppendBounds(rows []Row, space problem.Space, x []float64, width int, reach float64, axis func(i int, normal []float64) (rate float64)) []Row {
	for i, v := range x {
		for _, side := range [...]struct{ bound, sign float64 }{{space.Upper[i], 1}, {space.Lower[i], -1}} {
			if !linear.Finite(side.bound) {
				continue
			}
			rows = AppendRow(rows, width)
			row := &rows[len(rows)-1]
			row.Offset = side.sign * (v - side.bound) / axis(i, row.Normal)
			linear.Scale(row.Normal, side.sign, row.Normal)
			if !(-row.Offset < reach) {
				rows = rows[:len(rows)-1]
			}
		}
	}
	return rows
}
