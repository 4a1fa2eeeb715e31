package cli

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// shownDigits is more than any run can vouch for, and few enough to read. --json gives them all.
const shownDigits = 10

// With more variables than the first number, the table of the answer shows only the second.
const (
	maxFullTable = 30
	shortTable   = 10
)

// printResult writes a result for people: why it stopped, the answer, and what it cost.
func printResult(out io.Writer, result machines.Result) {
	fmt.Fprintf(out, "%s: %s\n\n", paintStatus(result), show.Lines(result.Message))
	switch {
	case result.X == nil:
		fmt.Fprintln(out, "There is no answer.")
	case len(result.Front) > 0:
		printFront(out, result)
	default:
		printAnswer(out, result)
	}
	if found := result.Details.Get("roots").Table; len(found) > 0 {
		fmt.Fprintln(out)
		printRootTable(out, result, found)
	}
	printFailureReasons(out, result.FailureReasons)
	cost := evaluationCost(result)
	if result.Iterations > 0 { // a run that is stopped in its first one has still done work
		cost += ", " + show.Count(result.Iterations, "iteration")
	}
	fmt.Fprintf(out, "\n%s: %s, seed %d\n", runTitle(result), cost, result.Seed)
}

func evaluationCost(result machines.Result) string {
	cost := show.Count(result.Evaluations, "evaluation")
	if result.Failures > 0 {
		cost += fmt.Sprintf(" (%d failed)", result.Failures)
	}
	return cost
}

func runTitle(result machines.Result) string {
	if result.Problem == "" {
		return result.Machine
	}
	return result.Machine + " on " + show.Line(result.Problem)
}

func paintStatus(result machines.Result) string {
	const (
		green  = "32"
		yellow = "33"
		red    = "31"
	)
	if !colourful(os.Stdout) {
		return string(result.Status)
	}
	colour := yellow
	if !result.Feasible {
		colour = red
	} else if result.Status == states.Converged || result.Status == states.Target {
		colour = green
	}
	return "\x1b[1;" + colour + "m" + string(result.Status) + "\x1b[0m"
}

// printAnswer writes the best point, and beside it the method's last iterate where that is another point.
func printAnswer(out io.Writer, result machines.Result) {
	objective := "f"
	if slices.Contains(result.Names, objective) {
		objective = "objective"
	}
	labels := append([]string{objective}, result.Names...)
	answer := valueAndPoint(result, result.F, result.X)
	if math.IsNaN(result.F) {
		answer[0] = "not evaluated"
	}
	last := lastIterate(result)
	if result.Samples > 0 {
		answer[0] = sampledValue(result)
		last = nil
	}
	table := show.NewTable(out)
	both := len(last) == len(answer) && !slices.Equal(last, answer)
	if both {
		fmt.Fprintln(table, "  \t  best point\tlast iterate")
	}
	showsErrors := result.IsFit && slices.ContainsFunc(result.Sensitivity, func(s problem.Sensitivity) bool { return s.StandardError > 0 })
	shown := len(labels)
	if len(result.Names) > maxFullTable {
		shown = 1 + shortTable
	}
	for i, label := range labels[:shown] {
		fmt.Fprintf(table, "  %s\t= %s", show.Line(label), answer[i])
		if both {
			fmt.Fprintf(table, "\t%s", last[i])
		}
		if showsErrors && i > 0 {
			fmt.Fprintf(table, "\t%s", standardErrorText(result.Sensitivity[i-1].StandardError))
		}
		fmt.Fprintln(table)
	}
	table.Done()
	if showsErrors {
		fmt.Fprintln(out, "  (± is the standard error of the fit)")
	}
	printOtherVariables(out, labels[shown:], answer[shown:], len(result.Outputs) > 0)
	printExplanation(out, result)
}

func standardErrorText(standardError float64) string {
	switch {
	case math.IsNaN(standardError):
		return ""
	case math.IsInf(standardError, 1):
		return "not determined by the data"
	}
	return "± " + show.Number(standardError, 3)
}

func sampledValue(result machines.Result) string {
	if math.IsNaN(result.StandardError) {
		return show.Number(result.F, shownDigits) + " (one sample)"
	}
	digits := shownDigits
	if result.StandardError > 0 {
		digits = min(max(2+int(math.Log10(math.Abs(result.F)+result.StandardError)-math.Log10(result.StandardError)+0.5), 2), digits)
	}
	return fmt.Sprintf("%s ± %s (the mean of %d samples, and its standard error)", show.Number(result.F, digits), show.Number(result.StandardError, 2), result.Samples)
}

// printOtherVariables says how many variables the table left out. An answer that a program's time has paid for is
// never cut short, so then it packs them into full lines.
func printOtherVariables(out io.Writer, names, values []string, costly bool) {
	const width = 116
	if len(names) == 0 {
		return
	}
	if !costly {
		fmt.Fprintf(out, "  and %d more variables, which --json lists\n", len(names))
		return
	}
	line := ""
	for i, name := range names {
		item := "  " + show.Line(name) + "=" + values[i]
		if line != "" && len(line)+len(item) > width {
			fmt.Fprintln(out, line)
			line = ""
		}
		line += item
	}
	fmt.Fprintln(out, line)
}

func lastIterate(result machines.Result) []string {
	f := result.Details.Get("last.f")
	if f.Kind != engine.KindNumber || math.IsInf(f.Number, 0) {
		return nil
	}
	return valueAndPoint(result, f.Number, result.Details.Get("last.x").List)
}

func valueAndPoint(result machines.Result, f float64, x []float64) []string {
	return append(numbers([]float64{f}), pointTexts(result, x, shownDigits)...)
}

// pointTexts writes each choice as its label.
func pointTexts(result machines.Result, x []float64, digits int) []string {
	texts := make([]string, len(x))
	for i, value := range x {
		texts[i] = show.Number(value, digits)
		if label, found := result.Label(i, value); found {
			texts[i] = show.Line(label)
		}
	}
	return texts
}

func numbers(values []float64) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = show.Number(value, shownDigits)
	}
	return texts
}
