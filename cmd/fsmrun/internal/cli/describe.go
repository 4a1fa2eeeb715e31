package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/problem"
)

func init() { addCommand(newDescribeCommand) }

func newDescribeCommand() *cobra.Command {
	var flags sourceFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "describe MACHINE|PROBLEM",
		Short: "Show a machine's states and parameters, or a problem as it was understood",
		Example: `  fsmrun describe nm
  fsmrun describe S227 > mine.toml
  fsmrun describe --minimize "2x + y^2" --start x=1,y=2`,
		ValidArgsFunction: func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			machineNames, _ := completeMachines(cmd, args, typed)
			problemNames, directive := completeProblems(cmd, args, typed)
			return append(machineNames, problemNames...), directive
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if !flags.given(args) {
				return usage(fmt.Errorf("name a machine or a problem; see %q", "fsmrun list"))
			}
			if len(args) == 1 && cmd.ArgsLenAtDash() < 0 {
				if declaration, traits, err := findMachine(args[0]); err == nil {
					return describeMachine(cmd.OutOrStdout(), declaration, traits, asJSON)
				}
			}
			s, err := flags.load(cmd, args)
			if err != nil && len(args) == 1 && isBareName(args[0]) {
				return fmt.Errorf("%w; nor is it a machine of %q", err, "fsmrun list machines")
			} else if err != nil {
				return err
			}
			return describeProblem(cmd.OutOrStdout(), s.problem, asJSON)
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// isBareName reports whether an argument can only have been meant as a name.
func isBareName(argument string) bool {
	_, fileErr := os.Stat(argument)
	_, catalogueErr := problem.Lookup(argument)
	return fileErr != nil && catalogueErr != nil && argument != "-" && !strings.ContainsAny(argument, `./\`)
}
