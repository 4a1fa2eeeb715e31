package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/states"
)

func init() { addCommand(newRunCommand) }

func newRunCommand() *cobra.Command {
	var flags runFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "run [PROBLEM] [flags] [-- PROGRAM...]",
		Short: "Solve a problem, and say why the search stopped",
		Long: `Solve a problem, and print the best point with why the search stopped.

PROBLEM is a catalogue name, a problem file, a NOMAD parameter file, or - for standard input.
Or state the problem in flags. Words after -- are a program that reads a point and prints the
value to minimise.

Exit code: 0 a feasible answer, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  fsmrun run --minimize "100*(y - x^2)^2 + (1 - x)^2" --start x=-1.2,y=1
  fsmrun run --maximize "x*y" --subject-to "x + 2*y <= 4" --lower 0,0 --start 1,1
  fsmrun run S227 -m filter --set inner=hj --trace run.jsonl
  fsmrun run --start 1,2 -- python3 sim.py
  fsmrun run sim.toml --jobs 4 --journal sim.journal`,
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := solve(cmd, args, &flags, &output)
			if result.Status == "" {
				return err
			}
			if output.json {
				err = errors.Join(err, printJSON(cmd.OutOrStdout(), result))
			} else {
				printResult(cmd.OutOrStdout(), result)
			}
			return exitFor(result.Status, result.Feasible, err)
		},
	}
	flags.register(cmd)
	output.register(cmd)
	return cmd
}

// solve runs the command line's problem to its end, writing the files that it asks for. The result has a status
// unless the error came before the run began.
func solve(cmd *cobra.Command, args []string, flags *runFlags, output *outputFlags, extra ...machines.Option) (result machines.Result, err error) {
	ctx, stop := interruptible(cmd)
	defer stop()
	live := newProgress(cmd, output.verbose)
	defer live.stop()
	job, err := flags.prepareRecorded(ctx, cmd, args, output, extra...)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, job.disconnect()) }()
	run, err := live.start(job.problem, job.options)
	if err != nil {
		return result, err
	}
	result, err = run.Finish(ctx)
	return result, errors.Join(err, job.writeSolution(result))
}

// exitFor gives a finished run its exit code.
func exitFor(status states.Status, answered bool, err error) error {
	switch {
	case err != nil:
		return err
	case status == states.Interrupted:
		return exitWith(exitInterrupted)
	case !answered:
		return exitWith(exitFailure)
	}
	return nil
}
