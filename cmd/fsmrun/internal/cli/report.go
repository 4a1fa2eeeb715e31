package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/workbench"
)

func init() { addCommand(newReportCommand) }

func newReportCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "report TRACE -o FILE.html",
		Short: "Make one page that replays a run in any browser",
		Long: `Write the workbench's viewer and a run into one HTML file, which works from disk and loads nothing.
A run that does not fit in 1 MB is thinned, and the page says so. No program is run.

TRACE is a file from "fsmrun run --trace", or - for standard input.`,
		Example: `  fsmrun run S227 -m filter --trace run.jsonl
  fsmrun report run.jsonl -o run.html`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) != 1:
				return usage(errors.New(`give one trace, as in "fsmrun report run.jsonl -o run.html"`))
			case output == "" && isTerminal(os.Stdout):
				return usage(errors.New("name the page to write with -o, such as -o run.html"))
			case output == "-":
				output = ""
			case !slices.Contains([]string{"", ".html", ".htm"}, strings.ToLower(filepath.Ext(output))):
				return usage(fmt.Errorf("-o %s: a report is a web page, so the name must end in .html", output))
			}
			return report(cmd, args[0], output)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file` to write (default standard output)")
	return cmd
}

func report(cmd *cobra.Command, path, output string) (err error) {
	if err := checkOutputs([]safefile.Named{{Role: "the trace", Path: path}}, safefile.Named{Role: "-o", Path: output}); err != nil {
		return err
	}
	opened, err := openTrace(cmd, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, opened.close()) }()
	page, notice, err := workbench.Report(cmd.Context(), opened.Log)
	if err != nil {
		return usage(err)
	}
	if notice != "" {
		note(cmd, "%s", notice)
	}
	return writeOutput(cmd, output, page)
}
