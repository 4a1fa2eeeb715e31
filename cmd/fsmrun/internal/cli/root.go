// Package cli is the command line: one file a command, each a thin layer over the package that does the work.
package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

// constructors is filled by the file of each command.
var constructors []func() *cobra.Command

func addCommand(constructor func() *cobra.Command) { constructors = append(constructors, constructor) }

// Root returns the fsmrun command with all its subcommands.
func Root() *cobra.Command {
	root := &cobra.Command{
		Use:   "fsmrun",
		Short: "A black-box optimiser that you can watch, step and resume",
		Long: `fsmrun tunes a formula or a program that has no derivatives. Every algorithm is a declared
state machine, which one engine runs, logs, draws and steps through, forwards and backwards.`,
		Example: `  fsmrun run --minimize "100*(y - x^2)^2 + (1 - x)^2" --start x=-1.2,y=1
  fsmrun run --start 1,2 -- python3 sim.py
  fsmrun debug B1 -m hj
  fsmrun serve`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,

		PersistentPreRunE: checkFlagValues,
	}
	root.SetVersionTemplate("fsmrun {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetGlobalNormalizationFunc(normaliseFlag)
	for _, constructor := range constructors {
		command := constructor()
		markWorkErrors(command)
		root.AddCommand(command)
	}
	return root
}

// tightenBuiltIns makes cobra's own two commands refuse what they do not know, where they would print help and succeed.
func tightenBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Args = func(_ *cobra.Command, args []string) error {
				if _, extra, err := root.Find(args); err != nil || len(extra) > 0 {
					return fmt.Errorf(`there is no help on %q; "fsmrun help" lists the commands, and "fsmrun describe" shows a machine or a problem`, strings.Join(args, " "))
				}
				return nil
			}
		case "completion":
			command.Args = cobra.ArbitraryArgs
			command.RunE = func(*cobra.Command, []string) error {
				return errors.New(`name a shell: bash, zsh, fish or powershell; "fsmrun completion bash --help" says where its script goes`)
			}
		}
	}
}

// Main runs the command line and returns its exit code.
func Main() (code int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "fsmrun: internal error: %v\n", cause)
			code = exitFailure
		}
	}()
	stdout := &checkedWriter{file: os.Stdout}
	root := Root()
	root.SetOut(stdout)
	tightenBuiltIns(root) // after SetOut, since the completion command keeps the writer that it finds
	err := explainUnknownCommand(root.Execute())
	if err == nil && stdout.err != nil {
		err = exitError{exitFailure, stdout.err}
	}
	code, message := exitCodeOf(err)
	if message != "" {
		fmt.Fprintln(os.Stderr, "fsmrun:", show.Lines(message))
	}
	return code
}

// explainUnknownCommand helps someone who left out "run", where cobra has no suggestion of its own.
func explainUnknownCommand(err error) error {
	if err == nil || !strings.HasPrefix(err.Error(), "unknown command") || strings.Contains(err.Error(), "\n") {
		return err
	}
	if strings.HasPrefix(err.Error(), `unknown command "version"`) {
		return fmt.Errorf("%w; did you mean --version?", err)
	}
	return fmt.Errorf(`%w; "fsmrun run PROBLEM" solves a problem, and "fsmrun --help" lists the commands and flags`, err)
}
