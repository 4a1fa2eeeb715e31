package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

const maxWorkerJobs = 4096

func init() { addCommand(newWorkerCommand) }

type workerFlags struct {
	source  sourceFlags
	program programFlags
	nats    natsFlags
	jobs    countValue
}

func newWorkerCommand() *cobra.Command {
	flags := workerFlags{jobs: 1}
	cmd := &cobra.Command{
		Use:   "worker PROBLEM --nats URL [flags]",
		Short: "Evaluate points for runs elsewhere",
		Long: `Evaluate points for any run of the same problem that uses the same NATS server.

The worker runs the program of its own problem file; only numbers come from the network.
It serves until Ctrl-C or SIGTERM, and then hands back the points that it has not finished.`,
		Example: `  fsmrun worker sim.toml --nats nats://host:4222 --jobs 4
  fsmrun run sim.toml --nats nats://host:4222 --jobs 64 --journal sim.journal`,
		ValidArgsFunction: completeProblems,
		RunE:              flags.work,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(&flags.jobs, "jobs", "how many evaluations may run at once on this machine")
	flags.nats.register(cmd, "the `URL` of the NATS server (or NATS_URL)")
	flags.program.register(cmd)
	flags.source.register(cmd)
	return cmd
}

func (f *workerFlags) work(cmd *cobra.Command, args []string) (err error) {
	f.nats.URL = cmp.Or(f.nats.URL, os.Getenv("NATS_URL"))
	if f.nats.URL == "" {
		return usage(errors.New("give the server with --nats nats://HOST:4222"))
	}
	if f.jobs < 1 || f.jobs > maxWorkerJobs {
		return usage(fmt.Errorf("the number of jobs must be from 1 to %d", maxWorkerJobs))
	}
	s, err := f.source.load(cmd, args)
	if err != nil {
		return err
	}
	stopProgram, err := f.program.connect(cmd, s)
	if err != nil {
		return usage(err)
	}
	defer func() { err = errors.Join(err, stopProgram()) }()
	return f.serve(cmd, s)
}

func (f *workerFlags) serve(cmd *cobra.Command, s source) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	card, err := cluster.CardOf(s.problem)
	if err != nil {
		return usage(err)
	}
	worker, err := cluster.Join(ctx, f.nats.access(), card, noter(cmd))
	if err != nil {
		return usage(err)
	}
	note(cmd, "serving %q at %s with %s", card.Name, worker.Address(), show.Count(int(f.jobs), "job"))
	tally, err := worker.Serve(ctx, s.problem.BlackBox.Split().Measure, int(f.jobs))
	note(cmd, "%s evaluated, %d failed, %d handed back", show.Count(tally.Evaluated, "point"), tally.Failed, tally.HandedBack)
	return err
}
