package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

const (
	rootsMachine = "roots"
	// With more variables than this, each root is a line of its own and not a row of a table.
	maxRootColumns = 12
)

func init() { addCommand(newRootsCommand) }

func newRootsCommand() *cobra.Command {
	var flags runFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "roots [PROBLEM] [flags] [-- PROGRAM...]",
		Short: "Find as many roots of a system of equations as it can",
		Long: `Find the distinct roots of a system of equations, and print each with its largest residual and how
often it was hit. No search can tell that it has found them all.

PROBLEM is a catalogue name, a problem file with equations, or - for standard input. Or give each
equation in a flag. By default, local solves run from well-spread starts until new roots stop coming.
With -m, that machine is run 100 times from random starts; --set then reaches it first.

Exit code: 0 some root, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  fsmrun roots pcr
  fsmrun roots --equation "x^2 + y^2 = 4" --equation "x*y = 1"
  fsmrun roots --equation "tan(x) = x" --lower 0 --upper 20 --json
  fsmrun roots snl1 -m pso --set particles=30 --set runs=20`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.aimAtRoots(cmd); err != nil {
				return usage(err)
			}
			result, err := solve(cmd, args, &flags, &output)
			if result.Status == "" {
				return err
			}
			found := result.Details.Get("roots").Table
			if output.json {
				err = errors.Join(err, printJSON(cmd.OutOrStdout(), rootsAsVars(result)))
			} else {
				printRoots(cmd.OutOrStdout(), result)
			}
			return exitFor(result.Status, len(found) > 0, err)
		},
	}
	flags.register(cmd)
	output.register(cmd)
	machine := cmd.Flags().Lookup("machine")
	flags.machine = ""
	machine.DefValue = ""
	machine.Usage = "run a batch of the machine of this `name`, such as pso, in place of the local solves"
	cmd.Flags().Lookup("target").Usage = "take any point whose sum of squared residuals is below this for a root"
	cmd.Flags().Lookup("minimize").Hidden = true
	cmd.Flags().Lookup("maximize").Hidden = true
	return cmd
}

// aimAtRoots rewrites the flags for the machine roots: -m fills its slot, and --target is its tolerance.
func (f *runFlags) aimAtRoots(cmd *cobra.Command) error {
	if f.machine != "" && !strings.EqualFold(f.machine, rootsMachine) {
		inner, err := machines.Lookup(f.machine)
		if err != nil {
			return err
		}
		outer, err := machines.Lookup(rootsMachine)
		if err != nil {
			return err
		}
		for i, assignment := range f.set {
			name, _, _ := strings.Cut(assignment, "=")
			if !strings.Contains(name, ".") && (typed.Parameter(inner, name) != nil || typed.Parameter(outer, name) == nil) {
				f.set[i] = "inner." + assignment
			}
		}
		f.set = slices.Insert(f.set, 0, "inner="+inner.Name())
	}
	if target := cmd.Flags().Lookup("target"); target.Changed {
		f.set = append(f.set, fmt.Sprint("root_tolerance=", float64(f.target)))
		target.Changed = false
	}
	f.machine = rootsMachine
	return nil
}

func rootsAsVars(result machines.Result) engine.Vars {
	return engine.Vars{
		engine.Text("problem", result.Problem), engine.Text("status", string(result.Status)), engine.Text("message", result.Message),
		engine.Texts("names", result.Names), engine.Table("roots", result.Details.Get("roots").Table),
		engine.List("residuals", result.Details.Get("residuals").List), engine.List("hits", result.Details.Get("hits").List),
		engine.Count("evaluations", result.Evaluations), engine.Count("failures", result.Failures),
		engine.Count("starts", result.Iterations), engine.Count("seed", result.Seed),
	}
}

func printRoots(out io.Writer, result machines.Result) {
	fmt.Fprintf(out, "%s: %s\n\n", paintStatus(result), show.Lines(result.Message))
	switch found := result.Details.Get("roots").Table; {
	case len(found) > 0:
		printRootTable(out, result, found)
		fmt.Fprint(out, "\nThere may be other roots.\n\n")
	case result.Feasible:
		fmt.Fprintf(out, "That does not prove that there is none. The least sum of squared residuals was %s, at %s.\n\n",
			show.Number(result.F, 3), namedPoint(result.Names, result.X))
	}
	fmt.Fprintf(out, "%s: %s, %s, seed %d\n", runTitle(result), evaluationCost(result), show.Count(result.Iterations, "start"), result.Seed)
}

func printRootTable(out io.Writer, result machines.Result, found [][]float64) {
	residuals := result.Details.Get("residuals").List
	hits := result.Details.Get("hits").List
	table := show.NewTable(out)
	columns := len(result.Names) <= maxRootColumns
	headings := []string{"point"}
	if columns {
		headings = result.Names
	}
	fmt.Fprint(table, "  root\tresidual\thits")
	for _, heading := range headings {
		fmt.Fprint(table, "\t", show.Line(heading))
	}
	for k, x := range found {
		point := strings.Join(numbers(x), "\t")
		if !columns {
			point = namedPoint(result.Names, x)
		}
		fmt.Fprintf(table, "\n  %d\t%s\t%.0f\t%s", k+1, show.Number(residuals[k], 2), hits[k], point)
	}
	fmt.Fprintln(table)
	table.Done()
}

func namedPoint(names []string, x []float64) string {
	texts := numbers(x)
	for i, name := range names {
		texts[i] = show.Line(name) + " = " + texts[i]
	}
	return strings.Join(texts, ", ")
}
