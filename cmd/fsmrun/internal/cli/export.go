package cli

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
	"github.com/fsmrun/fsmrun/trace"
)

func init() { addCommand(newExportCommand) }

func newExportCommand() *cobra.Command {
	var output string
	var frontOnly bool
	cmd := &cobra.Command{
		Use:   "export JOURNAL-or-TRACE [-o FILE.csv]",
		Short: "Write the evaluations of a journal or a trace as CSV",
		Long: `Write one row for each evaluation: the variables, the outputs, f, the violation, the reason of a
failure, and the seconds that it took. Further objectives are f2, f3 and so on.

A journal's rows are scored by the objective and the constraints of its last run, and a run may
still be writing it. A trace has no seconds. "fsmrun run --from" reads the file back.`,
		Example: `  fsmrun export sim.journal -o results.csv
  fsmrun export run.jsonl | head`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" || output == "-" {
				return export(cmd, args[0], frontOnly, cmd.OutOrStdout())
			}
			inputs := []safefile.Named{{Role: "the file to export", Path: args[0]}}
			if err := checkOutputs(inputs, safefile.Named{Role: "--output", Path: output}); err != nil {
				return err
			}
			return safefile.Write(output, func(out io.Writer) error { return export(cmd, args[0], frontOnly, out) })
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `file`, not to standard output")
	cmd.Flags().BoolVar(&frontOnly, "front", false, "keep only the feasible rows that no other dominates")
	return cmd
}

func export(cmd *cobra.Command, path string, frontOnly bool, out io.Writer) (err error) {
	sheet := &exportSheet{writer: csv.NewWriter(out), frontOnly: frontOnly}
	if kindOfFile(path) == filekind.Journal {
		err = sheet.writeJournal(path)
	} else {
		err = sheet.writeTrace(cmd, path)
	}
	sheet.finish()
	return errors.Join(err, sheet.writer.Error())
}

func (s *exportSheet) writeJournal(path string) error {
	reader, err := journal.Read(path)
	if err != nil {
		return usage(err)
	}
	p, isComplete := reader.Problem()
	gate, err := problem.NewGate(p, reader.Rules())
	if err != nil {
		return usage(err)
	}
	if s.frontOnly && !isComplete {
		return usage(errors.New("--front needs the objectives and the constraints, and this journal does not have their formula"))
	}
	for range gate.Scored(reader.Archive(), 0) { // so that the tolerances have seen all that the run's did
	}
	outputs := journal.Columns(*p.BlackBox)
	first := 0
	if gate.Outputs() == nil {
		first = 1 // which is f
		outputs = outputs[:len(outputs)-p.BlackBox.MoreObjectives]
	}
	s.domains = gate.Space().Domains
	s.setChoices(reader.Choices())
	s.tolerance = reader.Rules().Tolerance
	s.maximize = []bool{p.Maximize}
	if goals := p.Goals(); goals != nil {
		s.maximize = nil
		for _, goal := range goals {
			s.maximize = append(s.maximize, goal.Maximize)
		}
	}
	s.writeHeader(gate.Space().Names, outputs[first:])
	unknown := slices.Repeat([]float64{math.NaN()}, len(outputs))
	var point problem.Point
	for m := range reader.Archive().Since(0) {
		row := exportRow{x: m.X, outputs: unknown[first:], violation: math.NaN(), seconds: math.NaN()}
		if m.Took > 0 {
			row.seconds = m.Took.Seconds()
		}
		point.X = m.X
		switch noValue := gate.Score(&point, m.Raw); {
		case m.Failure != nil:
			row.failure = m.Failure.Error()
		case noValue == nil:
			row.setObjectives(gate.UserValue(point.F), gate.UserValues(point.Objectives))
		case isComplete || first == 1:
			row.failure = noValue.Error()
		}
		if m.Failure == nil {
			row.outputs = m.Raw[first:len(outputs)]
		}
		if isComplete && !point.Failed() {
			row.violation = point.Violation
		}
		s.add(row)
	}
	return nil
}

func (s *exportSheet) writeTrace(cmd *cobra.Command, path string) (err error) {
	log, err := openTrace(cmd, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, log.close()) }()
	start, err := log.At(0)
	if err != nil {
		return usage(err)
	}
	s.describeBy(log.Header())
	outputs := textsOf(log.Header().Get("problem.outputs"))
	s.writeHeader(textsOf(log.Header().Get("problem.names")), outputs)
	for e, err := range log.Evaluations(start) {
		if err != nil {
			return usage(err)
		}
		s.add(rowOfTrace(e, len(outputs)))
	}
	return nil
}

// describeBy takes the labels, the tolerance and the objectives' directions from a trace's header.
func (s *exportSheet) describeBy(header engine.Vars) {
	var choices [][]string
	for _, labels := range header.Get("problem.choices").Items {
		choices = append(choices, textsOf(labels))
	}
	s.setChoices(choices)
	s.tolerance = header.Get("limits.feasibility_tol").Number
	goals := header.Get("problem.objectives").Items
	if len(goals) == 0 {
		goals = engine.Vars{header.Get("problem")}
	}
	for _, goal := range goals {
		s.maximize = append(s.maximize, goal.Items.Get("maximize").Number != 0)
	}
}

func textsOf(list engine.Var) (texts []string) {
	for _, item := range list.Items {
		texts = append(texts, item.Text)
	}
	return texts
}

func rowOfTrace(e trace.Evaluation, outputs int) exportRow {
	row := exportRow{x: e.X, violation: e.Violation, seconds: math.NaN(), failure: e.Error}
	row.outputs = slices.Repeat([]float64{math.NaN()}, outputs)
	copy(row.outputs, e.Outputs)
	if math.IsNaN(e.F) {
		row.violation = math.NaN()
	} else {
		row.setObjectives(e.F, e.Objectives)
	}
	return row
}
