package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/problem/program"
)

var inputModes = []string{"stdin", "file", "args", "stream"}

// This runs before any main function, so also before that of a command or a test that is built on this package.
func init() { program.Guard() }

// programFlags change how the problem's program is run.
type programFlags struct {
	input   string
	timeout durationValue
	report  io.Writer // told of each evaluation, if it is not nil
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
	if err := f.apply(s); err != nil {
		return nil, err
	}
	closer, err := f.options(cmd, s).Connect(s.problem)
	if err != nil {
		return nil, err
	}
	return closer.Close, nil
}

func (f *programFlags) options(cmd *cobra.Command, s source) program.Options {
	options := program.Options{Note: noter(cmd), Report: f.report}
	if flag := cmd.Flags().Lookup("feasibility-tol"); flag != nil && flag.Changed {
		options.Tolerance = float64(*flag.Value.(*numberValue))
	}
	if s.nomad != nil {
		options.NOMAD = s.nomad.Program
	}
	return options
}

// apply changes the problem itself, so that a trace tells how the program was run.
func (f *programFlags) apply(s source) error {
	stated := s.problem.Program
	input := strings.ToLower(f.input)
	switch {
	case input == "":
	case !slices.Contains(inputModes, input):
		return fmt.Errorf("--input must be one of %s, not %q", strings.Join(inputModes, ", "), f.input)
	case s.nomad != nil && input != "file":
		return errors.New("a NOMAD black box takes its point in a file; leave out --input")
	default:
		stated.Input = input
	}
	stated.Timeout = cmp.Or(f.timeout.Duration, stated.Timeout)
	return nil
}
