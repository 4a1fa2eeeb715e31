package cli

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/nomad"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

const iterationLimit = "max_iterations"

// loadNOMAD reads a NOMAD parameter file. Its budgets, seed and further starts become the source's options.
func loadNOMAD(cmd *cobra.Command, path string, data []byte) (source, error) {
	file, err := nomad.Parse(path, data)
	if err != nil {
		return source{}, err
	}
	for _, text := range file.Notes {
		note(cmd, "%s: %s", path, text)
	}
	options := nomadLimits(file.Limits)
	if !cmd.Flags().Changed("start") {
		options = append(options, machines.AlsoTry(file.OtherStarts...))
	}
	if machine := cmd.Flags().Lookup("machine"); machine != nil && file.Limits.Iterations > 0 {
		if name := machine.Value.String(); limitsIterations(name) {
			options = append(options, machines.Set(iterationLimit, file.Limits.Iterations))
		} else {
			note(cmd, "%s: MAX_ITERATIONS is not used, because %s has no iteration limit; set MAX_BB_EVAL or --max-evals", path, name)
		}
	}
	return source{problem: file.Problem, options: options, nomad: file}, nil
}

// solutionFile returns where a NOMAD file wants its front, or "".
func (s source) solutionFile() string {
	if s.nomad == nil {
		return ""
	}
	return s.nomad.SolutionFile
}

// writeSolution leaves an earlier file alone if there is no front.
func (s source) writeSolution(result machines.Result) error {
	if s.solutionFile() == "" || len(result.Front) == 0 {
		return nil
	}
	return safefile.Write(s.solutionFile(), func(out io.Writer) error { return nomad.WriteSolution(out, result.Front) })
}

func nomadLimits(limits nomad.Limits) (options []machines.Option) {
	if limits.Evaluations > 0 {
		options = append(options, machines.MaxEvaluations(limits.Evaluations))
	}
	if limits.Time > 0 {
		options = append(options, machines.MaxTime(limits.Time))
	}
	if limits.Jobs > 0 {
		options = append(options, machines.Jobs(limits.Jobs))
	}
	if limits.Seed != nil {
		options = append(options, machines.Seed(*limits.Seed))
	}
	if limits.Target != nil {
		options = append(options, machines.Target(*limits.Target))
	}
	if limits.Tolerance != nil {
		options = append(options, machines.FeasibilityTolerance(*limits.Tolerance))
	}
	return options
}

func limitsIterations(machine string) bool {
	m, err := machines.Lookup(machine)
	return err == nil && slices.ContainsFunc(m.Declaration().Parameters, func(p engine.Parameter) bool { return p.Name == iterationLimit })
}
