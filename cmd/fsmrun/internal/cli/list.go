package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func init() { addCommand(newListCommand) }

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:       "list machines|problems",
		Short:     "List the machines, or the problems of the catalogue",
		Example:   "  fsmrun list machines\n  fsmrun list problems --json",
		ValidArgs: []cobra.Completion{"machines", "problems"},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) == 1 && args[0] == "machines":
				return printList(cmd.OutOrStdout(), listMachines(), asJSON)
			case len(args) == 1 && args[0] == "problems":
				return printList(cmd.OutOrStdout(), listProblems(), asJSON)
			}
			return usage(fmt.Errorf("say what to list: %q or %q", "fsmrun list machines", "fsmrun list problems"))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print an array of objects")
	return cmd
}

func printList[Row fmt.Stringer](out io.Writer, rows []Row, asJSON bool) error {
	if asJSON {
		return printJSON(out, rows)
	}
	table := show.NewTable(out)
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
	table.Done()
	return nil
}

type machineRow struct {
	Name    string   `json:"name"`
	Doc     string   `json:"doc"`
	GoodFor string   `json:"good_for"`
	Handles string   `json:"handles"`
	Needs   string   `json:"needs"`
	Source  string   `json:"source"`
	Aliases []string `json:"aliases"`
}

// String keeps to what decides a choice; describe has the rest.
func (row machineRow) String() string {
	method, _, _ := strings.Cut(row.Doc, ": ")
	line := withAlias(row.Name, row.Aliases) + "\t" + method + ": for " + row.GoodFor
	if row.Needs != "" {
		line += " (needs " + row.Needs + ")"
	}
	return line
}

func listMachines() (rows []machineRow) {
	for _, machine := range machines.All() {
		d := machine.Declaration()
		traits := machine.Traits()
		rows = append(rows, machineRow{d.Name, d.Doc, traits.GoodFor, traits.Handles.String(), traits.Needs.String(), d.Source, append([]string{}, machine.Aliases()...)})
	}
	return rows
}

type problemRow struct {
	Name    string   `json:"name"`
	Group   string   `json:"group"`
	About   string   `json:"about"`
	Aliases []string `json:"aliases"`
}

func (row problemRow) String() string {
	return withAlias(row.Name, row.Aliases) + "\t" + row.Group + "\t" + row.About
}

func withAlias(name string, aliases []string) string {
	if len(aliases) == 0 {
		return name
	}
	return name + ", " + aliases[0]
}

func listProblems() (rows []problemRow) {
	for _, entry := range problem.Catalogue() {
		rows = append(rows, problemRow{entry.Name, entry.Group, entry.About, append([]string{}, entry.Aliases()...)})
	}
	return rows
}
