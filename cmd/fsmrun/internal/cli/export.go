package cli

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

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
	cmd := &cobra.Command{
		Use:   "export JOURNAL-or-TRACE [-o FILE.csv]",
		Short: "Write the evaluations of a journal or a trace as CSV",
		Long: `Write one row for each evaluation: the variables, the outputs, f, the violation, the reason of a
failure, and the seconds that it took.

A journal's rows are scored by the objective and the constraints of its last run, and a run may
still be writing it. A trace has no seconds. "fsmrun run --from" reads the file back.`,
		Example: `  fsmrun export sim.journal -o results.csv
  fsmrun export run.jsonl | head`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" || output == "-" {
				return export(cmd, args[0], cmd.OutOrStdout())
			}
			inputs := []safefile.Named{{Role: "the file to export", Path: args[0]}}
			if err := checkOutputs(inputs, safefile.Named{Role: "--output", Path: output}); err != nil {
				return err
			}
			return safefile.Write(output, func(out io.Writer) error { return export(cmd, args[0], out) })
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `file`, not to standard output")
	return cmd
}

func export(cmd *cobra.Command, path string, out io.Writer) (err error) {
	sheet := &exportSheet{writer: csv.NewWriter(out)}
	if kindOfFile(path) == filekind.Journal {
		err = sheet.writeJournal(path)
	} else {
		err = sheet.writeTrace(cmd, path)
	}
	sheet.writer.Flush()
	return errors.Join(err, sheet.writer.Error())
}

// exportSheet writes evaluations as CSV. An error in writing stays in the writer until the end.
type exportSheet struct {
	writer *csv.Writer
	cells  []string
}

// exportRow is one evaluation. A number that is not known is NaN.
type exportRow struct {
	x, outputs            []float64
	f, violation, seconds float64
	failure               string
}

func (s *exportSheet) writeJournal(path string) error {
	reader, err := journal.Read(path)
	if err != nil {
		return usage(err)
	}
	p, isComplete := reader.Problem()
	gate, err := problem.NewGate(p, problem.Rules{})
	if err != nil {
		return usage(err)
	}
	outputs := journal.Columns(*p.BlackBox)
	first := 0
	if gate.Outputs() == nil {
		first = 1 // which is f
	}
	s.writeHeader(gate.Space().Names, outputs[first:])
	unknown := slices.Repeat([]float64{math.NaN()}, len(outputs))
	var point problem.Point
	for m := range reader.Archive().Since(0) {
		row := exportRow{x: m.X, outputs: unknown[first:], f: math.NaN(), violation: math.NaN(), seconds: math.NaN()}
		if m.Took > 0 {
			row.seconds = m.Took.Seconds()
		}
		point.X = m.X
		switch noValue := gate.Score(&point, m.Raw); {
		case m.Failure != nil:
			row.failure = m.Failure.Error()
		case noValue == nil:
			row.f = gate.UserValue(point.F)
		case isComplete || first == 1:
			row.failure = noValue.Error()
		}
		if m.Failure == nil {
			row.outputs = m.Raw[first:]
		}
		if isComplete && !point.Failed() {
			row.violation = point.Violation
		}
		s.writeRow(row)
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
	outputs := textsOf(log.Header().Get("problem.outputs"))
	s.writeHeader(textsOf(log.Header().Get("problem.names")), outputs)
	for e, err := range log.Evaluations(start) {
		if err != nil {
			return usage(err)
		}
		s.writeRow(rowOfTrace(e, len(outputs)))
	}
	return nil
}

func textsOf(list engine.Var) (texts []string) {
	for _, item := range list.Items {
		texts = append(texts, item.Text)
	}
	return texts
}

func rowOfTrace(e trace.Evaluation, outputs int) exportRow {
	row := exportRow{x: e.X, f: e.F, violation: e.Violation, seconds: math.NaN(), failure: e.Error}
	row.outputs = slices.Repeat([]float64{math.NaN()}, outputs)
	copy(row.outputs, e.Outputs)
	if math.IsNaN(e.F) {
		row.violation = math.NaN()
	}
	return row
}

// writeHeader leaves the user's names as they are, and changes one of its own that is taken.
func (s *exportSheet) writeHeader(variables, outputs []string) {
	names := slices.Concat(variables, outputs)
	for _, own := range []string{"f", "violation", "error", "seconds"} {
		if own == "f" && slices.Contains(names, own) {
			own = "objective"
		}
		for slices.Contains(names, own) {
			own += "_"
		}
		names = append(names, own)
	}
	for i, name := range names {
		names[i] = textCell(name)
	}
	_ = s.writer.Write(names)
}

func (s *exportSheet) writeRow(row exportRow) {
	s.cells = s.cells[:0]
	for _, v := range slices.Concat(row.x, row.outputs, []float64{row.f, row.violation}) {
		s.cells = append(s.cells, numberCell(v))
	}
	s.cells = append(s.cells, textCell(row.failure), numberCell(row.seconds))
	_ = s.writer.Write(s.cells)
}

func numberCell(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	if math.IsInf(v, 0) {
		return textCell(strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// textCell puts text on one line, and keeps a spreadsheet from taking it for a formula or a number. A spreadsheet
// that splits at semicolons would begin a new cell after one, so the same holds there.
func textCell(text string) string {
	parts := strings.Split(strings.Join(strings.Fields(text), " "), ";")
	for i, part := range parts {
		start := strings.TrimLeft(part, ` "`)
		if start != "" && (strings.ContainsAny(start[:1], "=+-@") || i == 0 && strings.ContainsAny(start[:1], ".0123456789")) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
