package states

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// largestShownTable keeps a trace line small when a simplex or a population has hundreds of variables.
const largestShownTable = 2000

// ShowPoint makes a variable of a point, in all the problem's variables. An empty x has no value.
func (t *Task) ShowPoint(name string, x []float64) engine.Var {
	if len(x) == 0 && t.Dimension() > 0 {
		return engine.Null(name)
	}
	return engine.List(name, t.whole(x))
}

// ShowPoints is [Task.ShowPoint] for a set of points. Of a very large set it shows the first few.
func (t *Task) ShowPoints(name string, xs [][]float64) engine.Var {
	rows := make([][]float64, min(len(xs), max(1, largestShownTable/len(t.gate.Space().Start))))
	for i := range rows {
		rows[i] = t.whole(xs[i])
	}
	return engine.Table(name, rows)
}

// ShowDirections is [Task.ShowPoints] for displacements, which are 0 in the fixed variables.
// On a log scale a displacement has no one length, so then there is no value.
func (t *Task) ShowDirections(name string, directions [][]float64) engine.Var {
	if t.isCoded {
		return engine.Null(name)
	}
	shown := t.ShowPoints(name, directions)
	origin := t.whole(make([]float64, t.Dimension()))
	for i, row := range shown.Table {
		row = slices.Clone(row)
		for j := range row {
			row[j] -= origin[j]
		}
		shown.Table[i] = row
	}
	return shown
}

// ShowValue makes a variable of a value of the objective, with the user's sign. A merit is shown as it is.
func (t *Task) ShowValue(name string, f float64) engine.Var {
	if !t.isMerit {
		f = t.gate.UserValue(f)
	}
	return engine.Number(name, f)
}

// ShowObjectives is [Task.ShowValue] for a value of each of several objectives. An empty list has no value.
func (t *Task) ShowObjectives(name string, objectives []float64) engine.Var {
	if len(objectives) == 0 {
		return engine.Null(name)
	}
	return engine.List(name, t.gate.UserValues(objectives))
}

// ShowIterate makes a group of a point as it was evaluated, its value and anything more, for an [Outcome]'s details.
func (t *Task) ShowIterate(name string, x []float64, f float64, more ...engine.Var) engine.Var {
	x = slices.Clone(x)
	t.Snap(x)
	return engine.Group(name, append(engine.Vars{t.ShowPoint("x", x), t.ShowValue("f", f)}, more...)...)
}
