package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// Typed is a problem as it is typed into flags or a form. Its variables may have any names.
type Typed struct {
	Name               string
	Minimize, Maximize string // at least one of them, unless there are Equations or a Command
	// Further objectives. With more than one in all, the answer is a Pareto front.
	AlsoMinimize, AlsoMaximize []string
	Equations                  []string // a system to solve
	SubjectTo                  []string
	// Each is a list such as "1,2" or "x=1,y=2", or one number for all. Values without names go to x1, x2, … or else to
	// the variables in alphabetical order.
	Start, Lower, Upper, Step string
	// Each is "damping = log" for a log scale, "flange = 4, 6.5, 8" for values, or "material = steel, brass" for choices.
	Domains []string
	// Command is a program that prints one value, which expressions know as f. That is minimised unless they say otherwise.
	Command []string
}

const commandOutput = "f"

// Problem compiles the problem. Errors are of type [*Error].
func (t Typed) Problem() (*Problem, error) {
	p := &Problem{Name: spelling.Printable(t.Name)}
	domains, err := parseDomains(t.Domains)
	if err != nil {
		return nil, err
	}
	start := withPlaces(t.Start, func(name string) Domain {
		if k := slices.IndexFunc(domains, func(d typedDomain) bool { return d.name == name }); k >= 0 {
			return domains[k].Domain
		}
		return Domain{}
	})
	given, err := parseLists(start, t.Lower, t.Upper, t.Step)
	if err != nil {
		return nil, err
	}
	output := ""
	if len(t.Command) > 0 {
		for output = commandOutput; slices.Contains(given.names(), output); {
			output += "_"
		}
		p.Program = &Program{Command: slices.Clone(t.Command), Outputs: []string{output}, Input: programInputs[0]}
	}
	s, err := t.statement(p, output)
	if err != nil {
		return nil, err
	}
	if p.Names, err = chooseVariables(s, given, domains, output); err != nil {
		return nil, err
	}
	if err := applyDomains(p, domains); err != nil {
		return nil, err
	}
	if err := given.apply(p); err != nil {
		return nil, err
	}
	model := expr.NewModel(p.Names)
	if output != "" {
		err = model.AddInput(output)
	}
	if err := cmp.Or(err, s.compile(p, model)); err != nil {
		return nil, err
	}
	return p, nil
}

func isBlank(text string) bool { return strings.TrimFunc(text, expr.IsSpace) == "" }

// statement parses the expressions. The output is the name of what the command prints, or "" if there is none.
func (t Typed) statement(p *Problem, output string) (*statement, error) {
	s := &statement{equations: typedFormulas("equations", t.Equations), constraints: typedFormulas("subject_to", t.SubjectTo)}
	minimize := typedObjectives("minimize", t.Minimize, t.AlsoMinimize)
	maximize := typedObjectives("maximize", t.Maximize, t.AlsoMaximize)
	switch objectives := len(minimize) + len(maximize); {
	case len(s.equations) > 0 && objectives > 0:
		return nil, &Error{Field: "equations", Message: "give equations to solve or an expression to minimize or maximize, not both"}
	case objectives > 0:
		if err := s.setObjectives(p, minimize, maximize); err != nil {
			return nil, err
		}
	case len(s.equations) == 0 && output != "":
		s.objective = &formula{passage: passage{field: "minimize", text: output}}
	case len(s.equations) == 0:
		return nil, &Error{Field: "minimize", Message: "give an expression to minimize, such as (x - 1)^2"}
	}
	goal := append(s.objectives(), s.equations...)[0]
	if err := s.parse(); err != nil {
		return nil, err
	}
	if output != "" && !s.used[output] {
		return nil, goal.fault(0, "there is a program too, and no expression uses its value, %s; give one or the other", output)
	}
	return s, nil
}

func typedObjectives(field, first string, more []string) []*formula {
	formulas := typedFormulas(field, append([]string{first}, more...))
	if len(formulas) == 1 {
		formulas[0].field = field
	}
	return formulas
}

func typedFormulas(field string, texts []string) (formulas []*formula) {
	for i, text := range texts {
		if !isBlank(text) {
			formulas = append(formulas, &formula{passage: passage{field: fmt.Sprintf("%s[%d]", field, i+1), text: text}})
		}
	}
	return formulas
}

// chooseVariables returns the names of the variables, in order.
func chooseVariables(s *statement, given typedLists, domains []typedDomain, output string) (names []string, err error) {
	used := s.freeNames(output)
	highest, open := s.highestNumbered()
	named := given.names()
	for _, d := range domains {
		if !slices.Contains(named, d.name) && (output != "" || s.used[d.name]) {
			named = append(named, d.name)
		}
	}
	switch counted := given.count(); {
	case given[0].named():
		names = named // so that a slip in an expression is an error, and not one more variable
	case !slices.ContainsFunc(slices.Concat(used, named), isNotNumbered):
		if names, err = numberedVariables(highest, open, named, counted); err != nil {
			return nil, err
		}
	case len(used) == 0 || output != "" && len(named) > 0:
		names = named
	default:
		if err := s.checkNoProducts(used, named); err != nil {
			return nil, err
		}
		names = used
		slices.SortFunc(names, compareNames)
	}
	if len(names) > maxVariables {
		return nil, &Error{Field: "start", Message: tooManyVariables}
	}
	if len(names) == 0 {
		return nil, &Error{Field: "start", Message: "the problem has no variables; give their start, such as 1,2 or x=1,y=2"}
	}
	if sorted := slices.SortedFunc(slices.Values(names), compareNames); hasNumberedNames(sorted) {
		names = sorted // so that x[2] is x2
	}
	return names, nil
}

// checkNoProducts refuses xy beside x and y, which would silently be a third variable, unless a list names it.
func (s *statement) checkNoProducts(used, named []string) error {
	isLetter := map[rune]bool{}
	for _, name := range used {
		if letters := []rune(name); len(letters) == 1 {
			isLetter[letters[0]] = true
		}
	}
	for _, u := range s.uses {
		factors := strings.Split(u.Name, "")
		if len(factors) > 1 && strings.TrimFunc(u.Name, func(r rune) bool { return isLetter[r] }) == "" &&
			slices.Contains(used, u.Name) && !slices.Contains(named, u.Name) {
			return u.in.fault(u.Offset, "%s may mean %s; write that, or if it is a variable, give the start by name",
				spelling.Quote(u.Name), strings.Join(factors, "*"))
		}
	}
	return nil
}

func numberedVariables(highest int, open *use, named []string, counted int) ([]string, error) {
	for _, name := range named {
		k, _ := expr.Numbered(name)
		highest = max(highest, k)
	}
	if open != nil && counted == 0 && len(named) == 0 {
		return nil, open.in.fault(open.Offset, "the number of variables is not known; give a start with a value for each")
	}
	if counted > 1 {
		highest = counted
	}
	return numberedNames(min(max(highest, counted), maxVariables+1)), nil
}

func isNotNumbered(name string) bool {
	_, numbered := expr.Numbered(name)
	return !numbered
}

// freeNames returns, once each, the names in the expressions that can only be variables.
func (s *statement) freeNames(output string) (names []string) {
	seen := map[string]bool{output: true}
	hasVector := false
	for _, u := range s.uses {
		_, isConstant := expr.Constant(u.Name)
		if !u.Indexed && !isConstant && !seen[u.Name] {
			names = append(names, u.Name)
		}
		seen[u.Name] = seen[u.Name] || !u.Indexed
		hasVector = hasVector || u.Indexed
	}
	// n counts the variables beside x1 or x[i]. Beside m, or alone, it is a variable itself.
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "n" })
	if hasVector || len(others) > 0 && !slices.ContainsFunc(others, isNotNumbered) {
		return others
	}
	return names
}

// compareNames orders names alphabetically, with a2 before a10.
func compareNames(a, b string) int {
	const digits = "0123456789"
	stemA := strings.TrimRight(a, digits)
	stemB := strings.TrimRight(b, digits)
	return cmp.Or(cmp.Compare(strings.ToLower(stemA), strings.ToLower(stemB)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
