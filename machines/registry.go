package machines

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

const defaultMachine = "auto"

// listed is the order in which users meet the machines: the default, then one publication after another.
var listed = []string{
	defaultMachine, "pareto", "choices", "noisy", "model", "composite", "bundle", "cmaes", "mads", "lbfgs",
	"cs", "hj", "hj-textbook", "aa", "nm", "sc", "penbar", "filter",
	"gps", "moncas",
	"alcateia", "lj", "pso", "sa", "roots",
	"multiplier", "newton", "quasi-newton",
	"projected-gradient", "reduced-gradient", "newton-barrier", "newton-penalty",
}

// usualNames holds the names by which textbooks and other tools know the machines. Lists show the first.
var usualNames = map[string][]string{
	"model":    {"trust-region"},
	"lbfgs":    {"limited-memory-bfgs"},
	"cs":       {"coordinate-search", "compass-search"},
	"hj":       {"hooke-jeeves"},
	"aa":       {"search-and-poll", "audet"},
	"nm":       {"nelder-mead"},
	"sc":       {"convergent-simplex"},
	"penbar":   {"penalty-barrier", "penalty", "barrier"},
	"gps":      {"pattern-search"},
	"alcateia": {"wolf-pack"},
	"lj":       {"luus-jaakola"},
	"pso":      {"particle-swarm"},
	"sa":       {"simulated-annealing", "annealing"},
}

// registry is filled by the file of each machine while the package is initialised, and then only by [Register].
var registry []*Machine

func register[S states.Search](chart *engine.Machine[S], newSearch func(*states.Task, engine.Settings) S, traits Traits) *Machine {
	machine := Define(chart, newSearch, traits)
	registry = append(registry, machine)
	return machine
}

// init runs after every register call, which is the first moment at which the choices for a slot are known.
func init() {
	rank := func(m *Machine) uint { return uint(slices.Index(listed, m.Name())) } // an unlisted one comes last
	slices.SortStableFunc(registry, func(a, b *Machine) int { return cmp.Compare(rank(a), rank(b)) })
	offerAllInners()
}

// Register adds machines of your own to the built-in ones, so that [Lookup] and [Use] find them by name, and machines
// such as penbar can run them in their slots. Call it when the program starts, before any other use of this package.
func Register(own ...*Machine) error {
	for _, machine := range own {
		if machine == nil || machine.declaration == nil {
			return errors.New("the machine was not made by Define")
		}
		if slices.ContainsFunc(registry, func(other *Machine) bool { return other.usesName(machine.Name()) }) {
			return fmt.Errorf("there is a machine called %q already; give yours another name", machine.Name())
		}
		registry = append(registry, machine)
	}
	offerAllInners()
	return nil
}

// All returns the built-in machines, the default first, and then any that were registered.
func All() []*Machine { return slices.Clone(registry) }

// Lookup returns the machine with that name or alias. Letter case, hyphens, underscores and spaces do not matter.
func Lookup(name string) (*Machine, error) {
	if i := slices.IndexFunc(registry, func(m *Machine) bool { return m.Name() == name }); i >= 0 {
		return registry[i], nil
	}
	var known []string
	for _, machine := range slices.Backward(registry) { // so that a registered name hides an alias
		for _, other := range append(machine.Aliases(), machine.Name()) {
			if sameName(name, other) {
				return machine, nil
			}
			known = append(known, other)
		}
	}
	slices.Reverse(known)
	all := strings.Join(namesOf(func(*Machine) bool { return true }), ", ")
	if hint := problem.Suggestion(name, known); hint != "" {
		return nil, fmt.Errorf("there is no machine %q%s There are %s", name, hint, all)
	}
	return nil, fmt.Errorf("there is no machine %q; there are %s", name, all)
}

// Aliases returns the other names that [Lookup] takes for the machine, such as "nelder-mead".
func (m *Machine) Aliases() []string { return slices.Clone(usualNames[m.Name()]) }

// usesName reports whether the machine, or one that it nests, is called that. A trace tells machines by their names.
func (m *Machine) usesName(name string) bool {
	return slices.ContainsFunc(m.declaration.Family(), func(d *engine.Declaration) bool { return sameName(d.Name, name) })
}

var separators = strings.NewReplacer("-", "", "–", "", "_", "", " ", "")

func sameName(a, b string) bool {
	return strings.EqualFold(separators.Replace(a), separators.Replace(b))
}

func namesOf(chosen func(*Machine) bool) (names []string) {
	for _, machine := range registry {
		if chosen(machine) {
			names = append(names, machine.Name())
		}
	}
	return names
}
