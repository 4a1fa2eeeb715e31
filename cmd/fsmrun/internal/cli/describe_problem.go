package cli

import (
	"fmt"
	"io"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// describeProblem writes the problem as a problem file, with a summary in comments, so that it can be saved and edited.
func describeProblem(out io.Writer, p *problem.Problem, asJSON bool) error {
	space, _, err := p.Space()
	if err != nil {
		return usage(err)
	}
	box, err := p.AsBlackBox()
	if err != nil {
		return usage(err)
	}
	if asJSON {
		return printJSON(out, problemVars(p, space, box))
	}
	fmt.Fprintf(out, "# %s, %d inequality and %d equality constraints\n", show.Count(len(space.Names), "variable"), box.Inequalities, box.Equalities)
	if p.Best != nil && p.Goals() == nil {
		fmt.Fprintf(out, "# The best known value is %v.\n", p.Best.F)
	}
	fmt.Fprint(out, show.Lines(p.File()))
	return nil
}

func problemVars(p *problem.Problem, space problem.Space, box problem.BlackBox) engine.Vars {
	best := engine.Null("best")
	if p.Best != nil && p.Goals() != nil {
		best = engine.Group("best", engine.List("ideal", p.Best.Ideal), engine.List("nadir", p.Best.Nadir), engine.Number("hypervolume", p.Best.Hypervolume))
	} else if p.Best != nil {
		best = engine.Group("best", engine.Number("f", p.Best.F), engine.List("x", p.Best.X), engine.Table("roots", p.Best.Roots))
	}
	return engine.Vars{
		engine.Text("name", p.Name), engine.Text("about", p.About), engine.Text("source", p.Source),
		engine.Count("n", len(space.Names)), engine.Texts("names", space.Names), engine.Flag("maximize", p.Maximize),
		engine.List("start", space.Start), engine.List("lower", space.Lower), engine.List("upper", space.Upper),
		engine.List("step", space.Step),
		engine.Count("inequalities", box.Inequalities), engine.Count("equalities", box.Equalities),
		engine.Count("equations", box.Residuals), engine.Count("objectives", 1+box.MoreObjectives), best, engine.Text("file", p.File()),
	}
}
