package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/problem/program"
)

const (
	exitFailure     = 1 // no feasible answer, or trouble after the work began
	exitUsage       = 2
	exitInterrupted = 130
)

// exitError carries an exit code. Without a cause nothing more is printed.
type exitError struct {
	code  int
	cause error
}

func (e exitError) Error() string {
	if e.cause == nil {
		return ""
	}
	return e.cause.Error()
}

func (e exitError) Unwrap() error { return e.cause }

// usage marks an error, if there is one, as bad usage or input.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return exitError{exitUsage, err}
}

// exitWith ends the command with a code and no message.
func exitWith(code int) error { return exitError{code: code} }

// markWorkErrors gives exit code 1 to a command's unmarked errors, which leaves only cobra's own for code 2.
func markWorkErrors(command *cobra.Command) {
	if work := command.RunE; work != nil {
		command.RunE = func(cmd *cobra.Command, args []string) error {
			err := work(cmd, args)
			if _, marked := errors.AsType[exitError](err); err != nil && !marked {
				return exitError{exitFailure, err}
			}
			return err
		}
	}
	for _, child := range command.Commands() {
		markWorkErrors(child)
	}
}

func exitCodeOf(err error) (code int, message string) {
	if err == nil {
		return 0, ""
	}
	if marked, ok := errors.AsType[exitError](err); ok && !errors.Is(err, program.ErrCannotStart) {
		return marked.code, err.Error()
	}
	return exitUsage, err.Error()
}
