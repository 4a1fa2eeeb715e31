package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/machines"
)

// job is a problem that is ready to evaluate, with the options that the command line gives for it.
type job struct {
	source
	// disconnect ends the problem's program, journal and cluster, and finishes any files that record the run.
	// Call it when the last run has ended.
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
	inputs := append(s.inputs(), f.backend.fromFiles()...)
	if err := safefile.Check(inputs, journal); err != nil {
		return nil, usage(err)
	}
	if path := s.solutionFile(); path != "" {
		outputs = append(outputs, safefile.Named{Role: "SOLUTION_FILE", Path: path})
	}
	if err := checkOutputs(append(inputs, journal), outputs...); err != nil {
		return nil, err
	}
	if err := f.backend.readFrom(cmd, s.problem); err != nil {
		return nil, err
	}
	if f.async && rehearsal.Jobs() == 1 {
		note(cmd, "--async changes nothing with one job; give --jobs too")
	}
	f.backend.waitsForBatches = !f.async && rehearsal.Jobs() > 1 && cmd.Name() == "run"
	disconnect, err := f.backend.connect(ctx, cmd, s, rehearsal.Jobs())
	if err != nil {
		return nil, err
	}
	s.options = append(s.options, f.backend.fromOptions(s.problem)...)
	return &job{s, disconnect}, nil
}

// prepareRecorded is prepare for a single run, whose options also feed the trace, -v and the plot.
func (f *runFlags) prepareRecorded(ctx context.Context, cmd *cobra.Command, args []string, output *outputFlags, extra ...machines.Option) (*job, error) {
	files, err := output.files()
	if err != nil {
		return nil, err
	}
	j, err := f.prepare(ctx, cmd, args, files, extra...)
	if err != nil {
		return nil, err
	}
	recording, err := output.open(cmd, j.problem)
	if err != nil {
		return nil, errors.Join(err, j.disconnect())
	}
	j.options = slices.Concat(j.options, recording.options)
	return &job{j.source, func() error { return errors.Join(recording.close(), j.disconnect()) }}, nil
}

// checkOutputs refuses, as bad usage, output files that cannot be written or that would replace something of value.
func checkOutputs(inputs []safefile.Named, outputs ...safefile.Named) error {
	return usage(safefile.Check(inputs, outputs...))
}
