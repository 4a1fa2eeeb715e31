package noisy

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A semi-axis spans at most this share of a variable's box.
	maxBoxShare = 0.35
	// A stepped variable's samples have a standard deviation of at least this many steps.
	minSteps = 0.6
)

// ellipsoid is the unit ball of a frame.
type ellipsoid struct {
	merit.Frame
	task *states.Task
}

func newEllipsoid(task *states.Task, frame merit.Frame, radius float64) ellipsoid {
	e := ellipsoid{frame, task}
	e.Basis.SetScaled(radius, e.Basis)
	e.Inverse.SetScaled(1/radius, e.Inverse)
	e.fitToVariables()
	return e
}

// stretch multiplies the length along each of the eigenvectors by its value.
func (e *ellipsoid) stretch(by *linear.Eigen) {
	n := len(e.Basis)
	factor := linear.Zeros(n, n)
	by.Power(factor, 1)
	e.Basis.SetProduct(e.Basis.Clone(), factor)
	by.Power(factor, -1)
	e.Inverse.SetProduct(factor, e.Inverse.Clone())
	e.fitToVariables()
}

// fitToVariables keeps the extent in each variable above its grid and within its box.
func (e *ellipsoid) fitToVariables() {
	for i, row := range e.Basis {
		extent := linear.Norm(row)
		wanted := min(extent, maxBoxShare*(e.task.Upper[i]-e.task.Lower[i]), scale.MaxUnit)
		wanted = max(wanted, minSteps*math.Sqrt(float64(len(row)))*e.task.Step[i])
		linear.Scale(row, wanted/extent, row)
		for _, inverse := range e.Inverse {
			inverse[i] *= extent / wanted
		}
	}
}

// isLostInRounding reports whether no variable can be told from the centre's.
func (e *ellipsoid) isLostInRounding(centre []float64) bool {
	const digits = 1e-13
	for i, row := range e.Basis {
		if linear.Norm(row) > digits*math.Abs(centre[i]) {
			return false
		}
	}
	return true
}
