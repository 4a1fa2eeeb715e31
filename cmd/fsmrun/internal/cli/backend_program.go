package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/program"
)

var inputModes = []string{program.Stdin, program.File, program.Args, program.Stream}

// programFlags change how the problem's program is run.
type programFlags struct {
	input   string
	timeout durationValue
}

func (f *programFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.input, "input", "", "the `mode` in which the program gets a point: "+strings.Join(inputModes, ", "))
	cmd.Flags().Var(&f.timeout, "timeout", "fail a point when the program takes longer than this")
	completeFlag(cmd, "input", cobra.FixedCompletions(inputModes, cobra.ShellCompDirectiveNoFileComp))
}

func (f *programFlags) given() bool { return f.input != "" || f.timeout.Duration != 0 }

// connect makes the problem's program, if it has one, its black box.
func (f *programFlags) connect(cmd *cobra.Command, s source) (stop func() error, err error) {
	if s.problem.Program == nil {
		if f.given() {
			return nil, errors.New("--timeout and --input are for a problem that has a program")
		}
		return func() error { return nil }, nil
	}
	spec, err := f.spec(s)
	if err != nil {
		return nil, err
	}
	runner, err := program.New(spec, noter(cmd))
	if err != nil {
		return nil, err
	}
	s.problem.Connect(func(ctx context.Context, x, outputs []float64) error {
		err := runner.Run(ctx, x, outputs)
		if _, cannotStart := errors.AsType[*program.StartError](err); cannotStart {
			return usage(err)
		}
		return err
	})
	return runner.Close, nil
}

// spec applies the flags to the problem too, so that a trace tells how the program was run.
func (f *programFlags) spec(s source) (program.Spec, error) {
	stated := s.problem.Program
	input := strings.ToLower(f.input)
	switch {
	case input == "":
	case !slices.Contains(inputModes, input):
		return program.Spec{}, fmt.Errorf("--input must be one of %s, not %q", strings.Join(inputModes, ", "), f.input)
	case s.nomad != nil && input != program.File:
		return program.Spec{}, errors.New("a NOMAD black box takes its point in a file; leave out --input")
	default:
		stated.Input = input
	}
	stated.Timeout = cmp.Or(f.timeout.Duration, stated.Timeout)
	space, _, err := s.problem.Space()
	spec := program.Spec{Command: stated.Command, Dir: stated.Dir, Input: stated.Input, Variables: space.Names, Outputs: stated.Outputs}
	if s.nomad != nil {
		spec = s.nomad.Program
	}
	spec.Timeout = stated.Timeout
	return spec, err
}
