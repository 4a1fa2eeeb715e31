package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
)

// The table of a front has a column for each of up to nine points, so its numbers are short.
const frontDigits = 6

// printFront writes the suggested compromise beside the best point for each objective.
func printFront(out io.Writer, result machines.Result) {
	points := []machines.FrontPoint{result.Front[result.Compromise]}
	table := show.NewTable(out)
	digits := shownDigits
	if len(result.Front) > 1 {
		digits = frontDigits
		fmt.Fprintf(out, "The front has %d points. --json lists them all, and --plot draws them.\n\n", len(result.Front))
		fmt.Fprint(table, "  \t  compromise")
		for j, objective := range result.Objectives {
			points = append(points, result.Front[objective.Best])
			fmt.Fprintf(table, "\tbest %s", objectiveLabel(result, j))
		}
		fmt.Fprintln(table)
	}
	row := func(label, remark string, cell func(machines.FrontPoint) string) {
		var cells []string
		for _, p := range points {
			cells = append(cells, cell(p))
		}
		fmt.Fprintf(table, "  %s\t= %s\t%s\n", label, strings.Join(cells, "\t"), remark)
	}
	for j := range result.Objectives {
		row(objectiveLabel(result, j), objectiveRemark(result, j), func(p machines.FrontPoint) string { return show.Number(p.F[j], digits) })
	}
	shown := len(result.Names)
	if shown > maxFullTable {
		shown = shortTable
	}
	for i, name := range result.Names[:shown] {
		row(show.Line(name), "", func(p machines.FrontPoint) string { return pointTexts(result, p.X, digits)[i] })
	}
	table.Done()
	printOtherVariables(out, result.Names[shown:], pointTexts(result, result.X, shownDigits)[shown:], len(result.Outputs) > 0)
	var explanation strings.Builder
	printExplanation(&explanation, result)
	if explanation.Len() > 0 && len(result.Front) > 1 {
		fmt.Fprint(out, "\nAt the compromise:")
	}
	fmt.Fprint(out, explanation.String())
}

// objectiveLabel is the objective's own text if that is short and no variable's name, and else f1, f2, …
func objectiveLabel(result machines.Result, j int) string {
	const longest = 14
	name := show.Line(result.Objectives[j].Name)
	if len(name) <= longest && !slices.Contains(result.Names, name) {
		return name
	}
	if label := fmt.Sprint("f", j+1); !slices.Contains(result.Names, label) {
		return label
	}
	return fmt.Sprint("objective ", j+1)
}

func objectiveRemark(result machines.Result, j int) string {
	objective := result.Objectives[j]
	remark := "minimize"
	if objective.Maximize {
		remark = "maximize"
	}
	if objectiveLabel(result, j) != objective.Name {
		remark += " " + quote(objective.Name)
	}
	return remark
}
