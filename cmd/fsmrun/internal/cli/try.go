package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func init() { addCommand(newTryCommand) }

// usualTolerance is the default of --feasibility-tol.
const usualTolerance = 1e-6

type tryFlags struct {
	source  sourceFlags
	program programFlags
}

func newTryCommand() *cobra.Command {
	var flags tryFlags
	cmd := &cobra.Command{
		Use:   "try [PROBLEM] [flags] [-- PROGRAM...]",
		Short: "Evaluate the start once, and show every step",
		Long: `Evaluate the start once, to check a set-up before you pay for a run.

For a program, it shows the command, the input files, what the program printed, and each value
with the place where it was read. The evaluation's folder is kept. Then it shows the objective
and the constraints.

Exit code: 0 the point has a value, 1 it failed, 2 bad usage or input, 130 interrupted.`,
		Example: `  fsmrun try sim.toml
  fsmrun try sim.toml --start radius=2.5
  fsmrun try --start 1,2 -- python3 sim.py`,
		ValidArgsFunction: completeProblems,
		RunE:              flags.try,
	}
	cmd.Flags().SortFlags = false
	flags.source.register(cmd)
	flags.program.register(cmd)
	return cmd
}

func (f *tryFlags) try(cmd *cobra.Command, args []string) (err error) {
	ctx, stop := interruptible(cmd)
	defer stop()
	s, err := f.source.load(cmd, args)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	f.program.report = out
	stopProgram, err := f.program.connect(cmd, s)
	if err != nil {
		return usage(err)
	}
	defer func() { err = errors.Join(err, stopProgram()) }()
	gate, err := problem.NewGate(s.problem, problem.Rules{Tolerance: usualTolerance, ScaleTolerance: true})
	if err != nil {
		return usage(err)
	}
	gate.Bind(ctx)
	start := &problem.Point{X: slices.Clone(gate.Space().Start)}
	if s.problem.Program == nil {
		for i, value := range pointTexts(machines.Result{Domains: gate.Space().Domains}, start.X, shownDigits) {
			fmt.Fprintf(out, "  %s = %s\n", show.Line(gate.Space().Names[i]), value)
		}
	}
	gate.Evaluate(start)
	switch {
	case ctx.Err() != nil:
		return exitWith(exitInterrupted)
	case gate.Refusal() != nil:
		return gate.Refusal()
	case start.Failed():
		fmt.Fprintf(out, "\nThe evaluation failed: %s\n", show.Lines(gate.FirstFailure().Error()))
		return exitWith(exitFailure)
	}
	printTried(out, gate, start)
	return nil
}

func printTried(out io.Writer, gate *problem.Gate, point *problem.Point) {
	fmt.Fprintf(out, "\nThe objective is %s.\n", show.Number(gate.UserValue(point.F), shownDigits))
	constraints := gate.Explain(point).Constraints
	table := show.NewTable(out)
	for _, c := range constraints[:min(len(constraints), maxFullTable)] {
		state := "met"
		if c.State == problem.Broken {
			state = "broken"
		}
		fmt.Fprintf(table, "  %s\t%s\tleft %s, right %s\n", state, show.Line(c.Text), show.Number(c.Left, sideDigits), show.Number(c.Right, sideDigits))
	}
	table.Done()
	if more := len(constraints) - maxFullTable; more > 0 {
		fmt.Fprintf(out, "  and %s\n", show.Count(more, "more constraint"))
	}
}
