package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/trace"
)

func init() { addCommand(newDiagramCommand) }

// diagramFormats gives the format for each name and file ending.
var diagramFormats = map[string]string{"dot": "dot", "gv": "dot", "mmd": "mmd", "mermaid": "mmd", "svg": "svg", "png": "png", "pdf": "pdf"}

type diagramFlags struct {
	output, format, trace string
	direction             string
	set                   []string
	expand, compact       bool
}

func newDiagramCommand() *cobra.Command {
	var f diagramFlags
	cmd := &cobra.Command{
		Use:   "diagram MACHINE [flags]",
		Short: "Draw a machine as a flowchart",
		Long: `Draw a machine as a flowchart: DOT on standard output, or a file in the format of its ending.

DOT, Mermaid and the plain SVG of a built-in machine need nothing else. Other pictures need Graphviz.
With --trace, the machine is drawn as the trace declares it, and MACHINE may be left out.`,
		Example: `  fsmrun diagram nm -o nm.svg
  fsmrun diagram penbar --expand -o penbar.pdf
  fsmrun diagram filter --set variant=thesis --compact --direction right -o slide.png
  fsmrun diagram hj --format mermaid
  fsmrun diagram filter --trace run.jsonl -o used.png`,
		ValidArgsFunction: completeMachines,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write to this `file` (.dot, .svg, .png, .pdf or .mmd)")
	flags.StringVar(&f.format, "format", "", "the `format`: dot, svg, png, pdf or mermaid")
	flags.BoolVar(&f.expand, "expand", false, "draw nested machines too, as clusters")
	flags.BoolVar(&f.compact, "compact", false, "show only the names of the states, as for a slide")
	flags.StringVar(&f.direction, "direction", "down", "the `way` that the chart flows: down or right")
	flags.StringArrayVar(&f.set, "set", nil, "draw the machine as this `NAME=VALUE` makes it, as in inner=hj; repeatable")
	completeFlag(cmd, "direction", cobra.FixedCompletions([]string{"down", "right"}, cobra.ShellCompDirectiveNoFileComp))
	flags.StringVar(&f.trace, "trace", "", "weight the edges by their use in this trace `file`")
	completeFlag(cmd, "format", cobra.FixedCompletions([]string{"dot", "svg", "png", "pdf", "mermaid"}, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (f *diagramFlags) run(cmd *cobra.Command, args []string) error {
	if len(args) > 1 || len(args) == 0 && f.trace == "" {
		return usage(errors.New(`give one machine, as in "fsmrun diagram nm"; "fsmrun list machines" lists them`))
	}
	if f.output == "-" {
		f.output = ""
	}
	format, err := f.chooseFormat()
	if err != nil {
		return usage(err)
	}
	if err := checkOutputs([]safefile.Named{{Role: "the trace", Path: f.trace}}, safefile.Named{Role: "-o", Path: f.output}); err != nil {
		return err
	}
	chart, err := f.chart(cmd, strings.Join(args, ""))
	if err != nil {
		return usage(err)
	}
	if !f.expand {
		chart.Expand = nil
	}
	chart.Compact = f.compact
	if chart.LeftToRight, err = f.flowsRight(); err != nil {
		return usage(err)
	}
	drawing, err := chart.Render(cmd.Context(), format)
	if err != nil {
		return err
	}
	return writeOutput(cmd, f.output, drawing)
}

func (f *diagramFlags) flowsRight() (bool, error) {
	switch strings.ToLower(f.direction) {
	case "right", "lr":
		return true, nil
	case "down", "tb", "td":
		return false, nil
	}
	return false, fmt.Errorf("--direction must be down or right, not %q", f.direction)
}

func (f *diagramFlags) chooseFormat() (string, error) {
	named := diagramFormats[strings.ToLower(strings.TrimPrefix(f.format, "."))]
	ending := diagramFormats[strings.ToLower(strings.TrimPrefix(filepath.Ext(f.output), "."))]
	switch {
	case f.format != "" && named == "":
		return "", fmt.Errorf("there is no format %q; there are dot, svg, png, pdf and mermaid", f.format)
	case named != "" && ending != "" && named != ending:
		return "", fmt.Errorf("--format %s does not go with the ending of %s", f.format, f.output)
	case f.output == "" && (named == "png" || named == "pdf") && isTerminal(os.Stdout):
		return "", fmt.Errorf("a terminal cannot show %s; write it to a file with -o", strings.ToUpper(named))
	case named != "":
		return named, nil
	case ending != "":
		return ending, nil
	case f.output != "":
		return "", fmt.Errorf("-o %s: the name must end in .dot, .svg, .png, .pdf or .mmd, or else give --format", f.output)
	}
	return "dot", nil
}

func (f *diagramFlags) chart(cmd *cobra.Command, name string) (diagrams.Chart, error) {
	switch {
	case f.trace != "" && f.set != nil:
		return diagrams.Chart{}, errors.New("--set does not go with --trace, which holds the settings of its run")
	case f.set != nil:
		return chartUnder(name, f.set)
	case f.trace == "":
		return builtInChart(name)
	}
	recorded, err := openTrace(cmd, f.trace)
	if err != nil {
		return diagrams.Chart{}, err
	}
	chart, err := recordedChart(recorded.Log, name)
	return chart, errors.Join(err, recorded.close())
}

func builtInChart(name string) (diagrams.Chart, error) {
	declaration, _, err := findMachine(name)
	if err != nil {
		return diagrams.Chart{}, err
	}
	return diagrams.Chart{Machine: declaration, Expand: declaration.Family()}, nil
}

func chartUnder(name string, assignments []string) (diagrams.Chart, error) {
	options, err := machineOptions(name, assignments)
	if err != nil {
		return diagrams.Chart{}, err
	}
	family, err := machines.Declarations(options...)
	if err != nil {
		return diagrams.Chart{}, err
	}
	return diagrams.Chart{Machine: family[0], Expand: family}, nil
}

func recordedChart(log *trace.Log, name string) (diagrams.Chart, error) {
	chart := diagrams.Chart{Machine: log.Machines()[0], Expand: log.Machines(), Uses: map[string]map[engine.Transition]int{}}
	var names []string
	for _, machine := range log.Machines() {
		chart.Uses[machine.Name] = log.Uses(machine.Name)
		names = append(names, machine.Name)
	}
	if name != "" {
		chart.Machine = declarationNamed(log.Machines(), name)
		if chart.Machine == nil {
			return chart, fmt.Errorf("the trace has no machine %q; it has %s", name, strings.Join(names, ", "))
		}
	}
	return chart, nil
}
