package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// Formula says how much of a problem's formula the machines may see. The zero value is [Hidden].
type Formula string

// The ways to pose a problem.
const (
	Hidden Formula = "hidden" // as a black box, which is how the peers saw it
	Shown  Formula = "shown"  // as it is written
	Pieces Formula = "pieces" // as a program that prints its residuals or smooth pieces, under a formula that combines them
)

func (f Formula) isHidden() bool { return f == "" || f == Hidden }

func (p *Plan) checkFormula() error {
	changesValues := func(t Twist) bool { return t.name != "crash" && t.name != "grid" }
	switch i := slices.IndexFunc(p.Twists, changesValues); {
	case p.Formula.isHidden():
	case p.Formula != Shown && p.Formula != Pieces:
		return fmt.Errorf("--formula must be %s, %s or %s, not %q", Hidden, Shown, Pieces, p.Formula)
	case i >= 0:
		return fmt.Errorf("the twist %s changes the values that the formula gives, so it needs --formula %s", p.Twists[i].name, Hidden)
	}
	return nil
}

// caption warns that the figures cannot be set beside those of a black box.
func (f Formula) caption() string {
	switch f {
	case Shown:
		return "These figures use the formula and its exact derivatives, which are not counted. They are not black-box figures.\n"
	case Pieces:
		return "These figures use the formula, above a program that prints the residuals or pieces. They are not black-box figures.\n"
	}
	return ""
}

// blackBox returns the problem's outputs as the entrant may see them.
func (f Formula) blackBox(p *problem.Problem, entrant Entrant) (problem.BlackBox, error) {
	if f == Pieces && p.Program == nil {
		return piecesOf(p)
	}
	box, err := p.AsBlackBox()
	if err != nil || !f.isHidden() {
		return box, err
	}
	evaluate := box.Evaluate
	// A formula belongs to the very function that it was stated with.
	box.Evaluate = func(ctx context.Context, x, y []float64) error { return evaluate(ctx, x, y) }
	if !entrant.keepsDerivatives {
		box.Derivatives = nil
	}
	return box, nil
}
