package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/bench"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/plots"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/problem"
)

// builtInPeers is what --peers means without a file.
const builtInPeers = "built-in"

func init() { addCommand(newBenchCommand) }

type benchFlags struct {
	machines, set, twists                 []string
	starts, seeds, budget, jobs, parallel countValue
	seed                                  seedValue
	tau                                   numberValue
	maxTime                               durationValue
	toEnd, each, json                     bool
	formula                               string
	peers, csv, dataPlot, performancePlot string

	inputs   []safefile.Named // the files that have been read
	programs []source         // the problems among them that must be connected
}

func newBenchCommand() *cobra.Command {
	var flags benchFlags
	cmd := &cobra.Command{
		Use:   "bench [PROBLEM | FOLDER | CLASS]...",
		Short: "Compare machines by the evaluations that they need",
		Long: `Run machines against problems, and count the evaluations that each needs to solve them.

Name problem files, folders (each folder of files is a class), built-in problems, built-in classes,
or "catalogue". With no names, the six classes on which established solvers were recorded are run:
` + strings.Join(bench.StandardClasses, ", ") + ".",
		Example: `  fsmrun bench smooth --peers
  fsmrun bench correia -m auto -m penbar:inner=hj -m filter --each
  fsmrun bench my-problems/ -m auto -m cmaes --seeds 5 --csv runs.csv --plot profile.png
  fsmrun bench constrained --twist random --tau 1e-3 --starts 5`,
		RunE: flags.run,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return bench.Classes(), cobra.ShellCompDirectiveDefault
		},
	}
	flags.register(cmd)
	return cmd
}

func (f *benchFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	f.starts = 1
	f.seeds = 1
	f.seed = 1
	f.jobs = 1
	f.budget = bench.DefaultBudget
	f.tau = bench.DefaultTau
	flags.StringArrayVarP(&f.machines, "machine", "m", []string{"auto"}, "a machine, as `NAME` or NAME:PARAMETER=VALUE,...; repeatable")
	flags.StringArrayVar(&f.set, "set", nil, "`NAME=VALUE` for every machine that has the parameter; repeatable")
	flags.Var(&f.starts, "starts", "starts for each problem: its own, and others moved by about a tenth")
	flags.Var(&f.seeds, "seeds", "runs from each start, each with another seed")
	flags.Var(&f.seed, "seed", "the `number` that seeds a problem's first run")
	flags.Var(&f.tau, "tau", "the share of the gap to the optimum that may be left")
	flags.Var(&f.budget, "budget", "evaluations for each run, in units of n+1")
	flags.Var(&f.maxTime, "max-time", "a time limit for each run")
	flags.StringArrayVar(&f.twists, "twist", nil, "harden the problems, by `NAME`[=LEVEL]: random or wave (noise), crash, hidden, max, grid, plain; repeatable")
	flags.StringVar(&f.formula, "formula", string(bench.Hidden), "`what` the machines see of the formula: hidden, shown, or pieces (a program prints the residuals or smooth pieces)")
	flags.Var(&f.jobs, "jobs", "evaluations at once in each run; above 1, rounds are counted and not evaluations")
	flags.BoolVar(&f.toEnd, "to-end", false, "let each run go on to its own end, and show what that takes")
	flags.Var(&f.parallel, "parallel", "runs at once (default one for each processor)")
	flags.StringVar(&f.peers, "peers", "", "set recorded solvers beside the machines: the built-in ones, or those of a CSV `file`")
	flags.Lookup("peers").NoOptDefVal = builtInPeers
	flags.BoolVar(&f.each, "each", false, "list each problem and each peer")
	flags.BoolVar(&f.json, "json", false, "print the scores and runs as one JSON object, and nothing else")
	flags.StringVar(&f.csv, "csv", "", "write a row for each run to this `file`")
	flags.StringVar(&f.dataPlot, "plot", "", "draw the data profile in this `file` (.svg, .png or .pdf)")
	flags.StringVar(&f.performancePlot, "performance-plot", "", "draw the performance profile in this `file`")
	completeFlag(cmd, "machine", completeMachines)
}

func (f *benchFlags) run(cmd *cobra.Command, args []string) error {
	plan, err := f.plan(cmd, f.takePeersFile(args))
	if err != nil {
		return usage(err)
	}
	recording, err := f.recording(plan)
	if err != nil {
		return usage(err)
	}
	if err := f.checkOutputs(); err != nil {
		return err
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	results, err := f.runPlan(ctx, cmd, plan)
	if results != nil && !results.Empty() {
		results.Compare(recording)
		if f.peers == builtInPeers {
			err = errors.Join(err, results.CompareFronts())
		}
		if err := f.write(cmd.OutOrStdout(), results); err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return exitWith(exitInterrupted)
	}
	return err
}

// takePeersFile lets "--peers FILE.csv" mean "--peers=FILE.csv", and returns the other arguments.
func (f *benchFlags) takePeersFile(args []string) []string {
	i := slices.IndexFunc(args, func(arg string) bool { return strings.EqualFold(filepath.Ext(arg), ".csv") })
	if i < 0 || f.peers != builtInPeers {
		return args
	}
	f.peers = args[i]
	return slices.Delete(args, i, i+1)
}

func (f *benchFlags) plan(cmd *cobra.Command, names []string) (plan *bench.Plan, err error) {
	plan = &bench.Plan{
		Starts: int(f.starts), Seeds: int(f.seeds), Seed: int64(f.seed), Tau: float64(f.tau), Budget: int(f.budget),
		MaxTime: f.maxTime.Duration, Jobs: int(f.jobs), ToEnd: f.toEnd, Parallel: int(f.parallel),
		Formula: bench.Formula(f.formula),
	}
	if plan.Parallel == 0 {
		plan.Parallel = runtime.GOMAXPROCS(0)
	}
	for i, setting := range f.set {
		if name, value, ok := strings.Cut(setting, "="); ok {
			if value, err = typed.Setting("", name, value); err != nil {
				return nil, fmt.Errorf("--set %s: %w", setting, err)
			}
			f.set[i] = name + "=" + value
		}
	}
	for _, entrant := range f.machines {
		machine, own, _ := strings.Cut(entrant, ":")
		for setting := range strings.SplitSeq(own, ",") {
			name, value, _ := strings.Cut(setting, "=")
			if _, err := typed.Setting(machine, name, value); err != nil {
				return nil, fmt.Errorf("-m %s: %w", entrant, err)
			}
		}
	}
	if plan.Entrants, err = bench.Enter(f.machines, f.set); err != nil {
		return nil, err
	}
	if plan.Twists, err = bench.ParseTwists(f.twists); err != nil {
		return nil, err
	}
	if len(names) == 0 {
		names = bench.StandardClasses
	}
	plan.Cases, err = bench.Gather(names, func(path string) (*problem.Problem, error) {
		s, err := loadFile(cmd, path)
		if err != nil {
			return nil, err
		}
		f.inputs = append(f.inputs, s.inputs()...)
		if s.problem.Program != nil {
			f.programs = append(f.programs, s)
		}
		return s.problem, nil
	})
	if err != nil {
		return nil, err
	}
	hasOneObjective := func(c *bench.Case) bool { return c.Problem.Goals() == nil }
	if f.dataPlot+f.performancePlot != "" && !slices.ContainsFunc(plan.Cases, hasOneObjective) {
		return nil, errors.New(`profiles are of problems with one objective; "fsmrun run --plot" draws a front`)
	}
	return plan, plan.Check()
}

func (f *benchFlags) recording(plan *bench.Plan) (bench.Recording, error) {
	switch {
	case f.peers == "":
		return nil, nil
	case f.peers == builtInPeers && plan.Formula != bench.Hidden:
		return nil, errors.New("the built-in peers saw only values, so --peers needs --formula hidden")
	case plan.Jobs > 1:
		return nil, errors.New("--peers sets evaluations side by side, but --jobs counts rounds")
	case f.peers == builtInPeers && len(plan.Twists) > 0:
		return nil, errors.New("the built-in peers were recorded without --twist")
	case f.peers == builtInPeers:
		return bench.Peers(plan.Tau)
	}
	f.inputs = append(f.inputs, safefile.Named{Role: "the --peers file", Path: f.peers})
	return bench.LoadRecording(f.peers, plan.Tau)
}

func (f *benchFlags) checkOutputs() error {
	for _, path := range []string{f.dataPlot, f.performancePlot} {
		if err := plots.CheckName(path); path != "" && err != nil {
			return usage(err)
		}
	}
	return checkOutputs(f.inputs, safefile.Named{Role: "--csv", Path: f.csv},
		safefile.Named{Role: "--plot", Path: f.dataPlot}, safefile.Named{Role: "--performance-plot", Path: f.performancePlot})
}

// runPlan connects the problems that are programs, and runs the plan under a progress line.
func (f *benchFlags) runPlan(ctx context.Context, cmd *cobra.Command, plan *bench.Plan) (results *bench.Results, err error) {
	for _, program := range f.programs {
		disconnect, refusal := new(backendFlags).connect(ctx, cmd, program, plan.Jobs*plan.Parallel)
		if refusal != nil {
			return nil, refusal
		}
		defer func() { err = errors.Join(err, disconnect()) }()
	}
	var done atomic.Int64
	if isTerminal(os.Stderr) {
		status := show.StartStatus(os.Stderr, func(elapsed time.Duration) string {
			return fmt.Sprintf("%d of %s  %v", done.Load(), show.Count(plan.Size(), "run"), elapsed.Round(time.Second))
		})
		defer status.Stop()
	}
	return plan.Run(ctx, func() { done.Add(1) })
}

func (f *benchFlags) write(out io.Writer, results *bench.Results) (err error) {
	if f.json {
		err = results.WriteJSON(out)
	} else {
		err = results.WriteTable(out, f.each)
	}
	if f.csv != "" {
		err = errors.Join(err, safefile.Write(f.csv, results.WriteCSV))
	}
	if f.dataPlot != "" {
		err = errors.Join(err, results.SaveDataProfile(f.dataPlot))
	}
	if f.performancePlot != "" {
		err = errors.Join(err, results.SavePerformanceProfile(f.performancePlot))
	}
	return err
}
