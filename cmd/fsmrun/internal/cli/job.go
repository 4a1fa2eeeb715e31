package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/machines"
)

// job is a problem that is ready to evaluate, with the options that the command line gives for it.
type job struct {
	source
	// disconnect ends the problem's program, journal and cluster. Call it when the last run has ended.
	disconnect func() error
}

// prepare loads and checks everything, the command's output files too, and only then connects the problem.
// So bad usage leaves every file as it was. The extra options come last, and override the flags; add recorders later, not here.
func (f *runFlags) prepare(ctx context.Context, cmd *cobra.Command, args []string, outputs []safefile.Named, extra ...machines.Option) (*job, error) {
	s, err := f.source.load(cmd, args)
	if err != nil {
		return nil, err
	}
	fromFlags, err := f.options(cmd)
	if err != nil {
		return nil, usage(err)
	}
	s.options = slices.Concat(s.options, fromFlags, extra)
	rehearsal, err := machines.Start(s.problem, s.options...)
	if err != nil {
		return nil, usage(err)
	}
	journal := safefile.Named{Role: "--journal", Path: f.backend.journal}
	if err := safefile.Check(s.inputs(), journal); err != nil {
		return nil, usage(err)
	}
	if err := checkOutputs(append(s.inputs(), journal), outputs...); err != nil {
		return nil, err
	}
	disconnect, err := f.backend.connect(ctx, cmd, s, rehearsal.Jobs())
	if err != nil {
		return nil, err
	}
	return &job{s, disconnect}, nil
}

// checkOutputs refuses, as bad usage, output files that cannot be written or that would replace something of value.
func checkOutputs(inputs []safefile.Named, outputs ...safefile.Named) error {
	return usage(safefile.Check(inputs, outputs...))
}
