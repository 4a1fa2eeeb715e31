package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// How much of each list the text shows, so that it fits one screen. --json has everything.
const (
	shownConstraints = 6
	shownReasons     = 3
	shownNames       = 8
	longestQuote     = 60
	sideDigits       = 7
)

// printExplanation writes what a person needs of the outputs, the constraints and the sensitivity.
func printExplanation(out io.Writer, result machines.Result) {
	var outputs []string
	for _, output := range result.Outputs {
		outputs = append(outputs, show.Line(output.Name)+" = "+show.Number(output.Value, sideDigits))
	}
	printSentences(out, listed("Outputs", outputs))
	printConstraints(out, result)
	printSentences(out, variableNotes(result)...)
}

// printSentences writes those that are not empty as one paragraph.
func printSentences(out io.Writer, sentences ...string) {
	sentences = slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
	if len(sentences) > 0 {
		fmt.Fprintf(out, "\n%s\n", strings.Join(sentences, "\n"))
	}
}

// listed returns a sentence with the first few items, or nothing if there are none.
func listed(title string, items []string) string {
	switch {
	case len(items) == 0:
		return ""
	case len(items) > shownNames:
		return fmt.Sprintf("%s: %s and %d more.", title, strings.Join(items[:shownNames], ", "), len(items)-shownNames)
	}
	return title + ": " + strings.Join(items, ", ") + "."
}

func variableNotes(result machines.Result) []string {
	at := map[string][]string{}
	var idle []string
	for _, s := range result.Sensitivity {
		at[s.At] = append(at[s.At], show.Line(s.Name))
		if s.Effect == 0 && (s.At == "" || len(result.Constraints) == 0) {
			idle = append(idle, show.Line(s.Name))
		}
	}
	title := "No effect on the objective here"
	if len(result.Constraints) > 0 {
		title = "No direct effect on the objective here"
	}
	return []string{listed("At the lower bound", at["lower"]), listed("At the upper bound", at["upper"]), listed(title, idle)}
}

// printConstraints lists the broken constraints, the worst first, and then the binding ones, the dearest first.
func printConstraints(out io.Writer, result machines.Result) {
	if len(result.Constraints) == 0 {
		return
	}
	byState := map[problem.ConstraintState][]problem.Constraint{}
	for _, c := range result.Constraints {
		byState[c.State] = append(byState[c.State], c)
	}
	broken := byState[problem.Broken]
	binding := byState[problem.Binding]
	slices.SortStableFunc(broken, func(a, b problem.Constraint) int { return cmp.Compare(b.Violation, a.Violation) })
	slices.SortStableFunc(binding, func(a, b problem.Constraint) int { return cmp.Compare(math.Abs(b.Multiplier), math.Abs(a.Multiplier)) })

	fmt.Fprintf(out, "\n%s\n", feasibility(result))
	fmt.Fprintf(out, "Constraints: %s.\n", countStates(byState))
	tight := slices.Concat(broken, binding)
	if len(tight) == 0 {
		return
	}
	table := show.NewTable(out)
	fmt.Fprintln(table, "  \tconstraint\tleft\tright\t"+lastHeading(result))
	for _, c := range tight[:min(len(tight), shownConstraints)] {
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n",
			c.State, quote(c.Text), show.Number(c.Left, sideDigits), show.Number(c.Right, sideDigits), lastCell(result, c))
	}
	table.Done()
	if len(tight) > shownConstraints {
		fmt.Fprintf(out, "  and %d more, which --json lists\n", len(tight)-shownConstraints)
	}
}

func feasibility(result machines.Result) string {
	violation := show.Number(result.Violation, 3)
	switch {
	case !result.Feasible:
		return "Not feasible: this is the least violating point, and it breaks a constraint by " + violation + "."
	case result.Violation > 0:
		return "Feasible: the largest violation is " + violation + "."
	}
	return "Feasible."
}

func countStates(byState map[problem.ConstraintState][]problem.Constraint) string {
	var counts []string
	for _, state := range []problem.ConstraintState{problem.Broken, problem.Binding, problem.Slack} {
		if count := len(byState[state]); count > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", count, state))
		}
	}
	return strings.Join(counts, ", ")
}

func lastHeading(result machines.Result) string {
	switch {
	case !result.Feasible:
		return "violation"
	case result.Objectives != nil:
		return ""
	}
	return "gain in the objective"
}

func lastCell(result machines.Result, c problem.Constraint) string {
	gain := show.Number(math.Abs(c.Multiplier), 3)
	switch {
	case !result.Feasible:
		return show.Number(c.Violation, 3)
	case result.Objectives != nil:
		return ""
	case math.IsNaN(c.Multiplier):
		return "cannot tell"
	case c.Multiplier == 0:
		return "none"
	case !c.Equality:
		return gain + " per unit relaxed"
	case c.Multiplier > 0:
		return gain + " per unit added to the right"
	}
	return gain + " per unit taken from the right"
}

// quote shortens a long constraint in the middle, since its end has the limit and the indices.
func quote(text string) string {
	letters := []rune(show.Line(strings.Join(strings.Fields(text), " ")))
	if len(letters) <= longestQuote {
		return string(letters)
	}
	return string(letters[:longestQuote/2]) + "…" + string(letters[len(letters)-longestQuote/2+1:])
}

func printFailureReasons(out io.Writer, reasons []problem.FailureReason) {
	if len(reasons) == 0 {
		return
	}
	fmt.Fprintln(out, "\nWhy evaluations failed:")
	width := len(fmt.Sprint(reasons[0].Count))
	for _, reason := range reasons[:min(len(reasons), shownReasons)] {
		fmt.Fprintf(out, "  %*d  %s\n", width, reason.Count, show.Line(reason.Reason))
	}
	if len(reasons) > shownReasons {
		fmt.Fprintf(out, "  and %s, which --json lists\n", show.Count(len(reasons)-shownReasons, "other reason"))
	}
}
