package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/nomad"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// largestInput is a little more than any parser takes, so that the parser itself names its limit.
const largestInput = 64 << 20

// sourceFlags state a problem on the command line, or change one from a file.
type sourceFlags struct {
	problem.Typed
	stochastic bool
}

func (f *sourceFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(objectiveValue{&f.Minimize, &f.AlsoMinimize}, "minimize", "the `expression` to minimise; repeat it for several objectives")
	flags.Var(objectiveValue{&f.Maximize, &f.AlsoMaximize}, "maximize", "the `expression` to maximise; repeat it for several objectives")
	flags.StringArrayVar(&f.Equations, "equation", nil, "an `equation` of a system, such as \"x^2 + y^2 = 4\", repeatable")
	flags.StringArrayVar(&f.SubjectTo, "subject-to", nil, "a `constraint` such as \"x + y <= 1\", repeatable")
	flags.Var((*listValue)(&f.Start), "start", "the first point, as a `list`: 1,2 or x=1,y=2")
	flags.Var((*listValue)(&f.Lower), "lower", "lower bounds, as a `list`")
	flags.Var((*listValue)(&f.Upper), "upper", "upper bounds, as a `list`")
	flags.Var((*listValue)(&f.Step), "step", "a `list` of steps for a problem in flags: 1 for an integer, 0 for a continuous variable")
	flags.StringArrayVar(&f.Domains, "domain", nil, "a `variable`'s log scale, values or choices: a=log, b=4,6.5,8 or c=steel,brass; repeatable")
	flags.BoolVar(&f.stochastic, "stochastic", false, "the same point may give another value each time, so repeat points and average")
}

// source is a problem and where it came from.
type source struct {
	problem *problem.Problem
	path    string            // of the file, if it came from one
	options []machines.Option // limits that the file itself sets
	nomad   *nomad.File       // nil for any other problem
}

// given reports whether the command line names or states a problem at all.
func (f *sourceFlags) given(args []string) bool {
	return len(args) > 0 || f.Minimize != "" || f.Maximize != "" || len(f.Equations) > 0
}

// load reads the problem that the arguments and flags give. It runs nothing. Its errors are marked as bad input.
func (f *sourceFlags) load(cmd *cobra.Command, args []string) (s source, err error) {
	typed := f.Typed
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		typed.Command = args[dash:]
		args = args[:dash]
	}
	stated := typed.Minimize != "" || typed.Maximize != "" || len(typed.Equations)+len(typed.SubjectTo)+len(typed.Command)+len(typed.Domains) > 0 || typed.Step != ""
	switch {
	case len(args) == 1 && stated && typed.Minimize+typed.Maximize == "" && len(typed.Command) == 0:
		err = fmt.Errorf("only --start, --lower and --upper change a named problem; for more, edit the file that %q prints", "fsmrun describe "+args[0])
	case len(args) > 1 || len(args) == 1 && stated:
		err = explainExtra(args)
	case len(args) == 1:
		if s, err = loadNamed(cmd, args[0]); err == nil {
			err = s.problem.Override(typed.Start, typed.Lower, typed.Upper)
		}
	case stated:
		s.problem, err = typed.Problem()
	default:
		err = fmt.Errorf("give a problem: a catalogue name such as S227, a file, --minimize EXPRESSION, --equation EQUATION, or a program after --; see %q", cmd.CommandPath()+" --help")
	}
	if err != nil {
		return source{}, usage(err)
	}
	if cmd.Flags().Changed("stochastic") {
		s.problem.Stochastic = f.stochastic
	}
	_, notes, err := s.problem.Space()
	if err == nil {
		var onTemplates []string
		onTemplates, err = s.problem.ReadTemplates()
		notes = append(notes, onTemplates...)
	}
	for _, text := range notes {
		note(cmd, "%s", text)
	}
	return s, usage(err)
}

// explainExtra says why arguments may have been left over.
func explainExtra(args []string) error {
	for _, word := range args {
		if strings.HasPrefix(word, "–") || strings.HasPrefix(word, "—") {
			return fmt.Errorf("%q begins with a typographic dash; type a flag with - or --", word)
		}
	}
	return fmt.Errorf("give one problem: a name, a file or flags, but %q is extra; quote an expression or a list that has spaces, and put a program after --", args[len(args)-1])
}

// loadNamed reads standard input, a file, or a catalogue problem, in that order.
func loadNamed(cmd *cobra.Command, name string) (source, error) {
	if name == "-" {
		return parseSource(cmd, "stdin", cmd.InOrStdin())
	}
	info, statErr := os.Stat(name)
	if statErr == nil && !info.IsDir() {
		return loadFile(cmd, name)
	}
	p, err := problem.Lookup(name)
	_, noMachine := machines.Lookup(name)
	switch {
	case err == nil:
		return source{problem: p}, nil
	case noMachine == nil:
		return source{}, fmt.Errorf("%s is a machine, not a problem; choose it with -m, as in %q", name, "fsmrun run S208 -m "+name)
	case statErr == nil:
		return source{}, fmt.Errorf("%s is a folder, not a problem file", name)
	case filepath.Ext(name) != "" || strings.ContainsAny(name, `/\`):
		return source{}, fmt.Errorf("%s: %w", name, errors.Unwrap(statErr))
	}
	return source{}, fmt.Errorf("%w (see %q)", err, "fsmrun list problems")
}

func loadFile(cmd *cobra.Command, path string) (source, error) {
	file, err := os.Open(path)
	if err != nil {
		return source{}, err
	}
	s, err := parseSource(cmd, path, file)
	s.path = path
	return s, errors.Join(err, file.Close())
}

func parseSource(cmd *cobra.Command, name string, input io.Reader) (source, error) {
	data, err := io.ReadAll(io.LimitReader(input, largestInput))
	if err != nil {
		return source{}, err
	}
	if nomad.Recognise(name, data) {
		return loadNOMAD(cmd, name, data)
	}
	p, err := problem.Parse(name, data)
	if kind := filekind.Of(data); err != nil && otherUses[kind] != "" {
		err = fmt.Errorf("%s: this is %s, not a problem; %s", name, kind, otherUses[kind])
	}
	return source{problem: p}, err
}

// otherUses is the advice for a file that was given in place of a problem.
var otherUses = map[filekind.Kind]string{
	filekind.Trace:   `"fsmrun debug", "fsmrun serve" and "fsmrun report" open it`,
	filekind.Journal: "to resume, repeat the command that began it, with the problem and --journal",
	filekind.JSON:    `a problem file is TOML, and "fsmrun describe S227" prints one`,
	filekind.Binary:  `save it as plain text; "fsmrun describe S227" prints an example`,
}

// inputs are the files that no output may replace: the problem file, and any that it or its program names.
func (s source) inputs() []safefile.Named {
	inputs := []safefile.Named{{Role: "the problem file", Path: s.path}}
	for _, path := range s.problem.DataFiles() {
		inputs = append(inputs, safefile.Named{Role: "a file of data", Path: path})
	}
	if s.nomad != nil {
		for _, path := range s.nomad.PointFiles {
			inputs = append(inputs, safefile.Named{Role: "the file of starting points", Path: path})
		}
	}
	if program := s.problem.Program; program != nil {
		for _, name := range slices.Concat(program.Command, program.Copy, slices.Collect(maps.Values(program.Templates))) {
			inputs = append(inputs, safefile.Named{Role: "a file of the program", Path: program.Path(name)})
		}
	}
	return inputs
}
