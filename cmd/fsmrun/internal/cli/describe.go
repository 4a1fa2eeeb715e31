package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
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
				if declaration, traits := findDeclaration(args[0]); declaration != nil {
					return describeMachine(cmd.OutOrStdout(), declaration, traits, asJSON)
				}
			}
			s, err := flags.load(cmd, args)
			if err != nil {
				return err
			}
			return describeProblem(cmd.OutOrStdout(), s.problem, asJSON)
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// findDeclaration returns the machine of that name, or nil. One that only runs inside another has no traits.
func findDeclaration(name string) (*engine.Declaration, *machines.Traits) {
	if machine, err := machines.Lookup(name); err == nil {
		return machine.Declaration(), new(machine.Traits())
	}
	for _, machine := range machines.All() {
		for _, nested := range machine.Declaration().Family() {
			if nested.Name == name {
				return nested, nil
			}
		}
	}
	return nil, nil
}
