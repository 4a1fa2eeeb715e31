package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func completeFlag(cmd *cobra.Command, flag string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, complete); err != nil {
		panic(err) // the flag is misspelt in our own source
	}
}

func completeMachines(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, machine := range machines.All() {
		names = append(names, cobra.CompletionWithDesc(machine.Name(), machine.Declaration().Doc))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeProblems offers catalogue names. Where none fits, the shell offers files.
func completeProblems(_ *cobra.Command, args []string, typed string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, entry := range problem.Catalogue() {
		if len(args) == 0 && typed != "" && strings.HasPrefix(entry.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(entry.Name, entry.About))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

func (f *runFlags) completeParameters(_ *cobra.Command, _ []string, typed string) (words []cobra.Completion, _ cobra.ShellCompDirective) {
	machine, err := machines.Lookup(f.machine)
	if err != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	name, _, atValue := strings.Cut(typed, "=")
	for _, parameter := range machine.Declaration().Parameters {
		if !atValue {
			words = append(words, cobra.CompletionWithDesc(parameter.Name+"=", parameter.Doc))
		} else if parameter.Name == name {
			for _, choice := range parameter.Choices {
				words = append(words, name+"="+choice)
			}
		}
	}
	if atValue {
		return words, cobra.ShellCompDirectiveNoFileComp
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
