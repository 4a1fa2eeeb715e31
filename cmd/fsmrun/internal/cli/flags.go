package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/machines"
)

// runFlags are the flags that say what to solve and how. Every command that runs a machine shares them.
type runFlags struct {
	source  sourceFlags
	backend backendFlags

	machine   string
	set       []string
	maxEvals  countValue
	maxTime   durationValue
	target    numberValue
	stall     countValue
	tolerance numberValue
	seed      seedValue
	jobs      countValue
	async     bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	f.source.register(cmd)
	f.tolerance = 1e-6
	f.seed = 1
	f.jobs = 1
	flags.StringVarP(&f.machine, "machine", "m", "auto", "the algorithm, by `name`; see \"fsmrun list machines\"")
	flags.StringArrayVar(&f.set, "set", nil, "a machine parameter as `NAME=VALUE`, repeatable; inner.NAME reaches the nested machine")
	flags.Var(&f.maxEvals, "max-evals", "stop after this many evaluations")
	flags.Var(&f.maxTime, "max-time", "stop after this long, such as 90s, 10m or 2h")
	flags.Var(&f.target, "target", "stop at the first feasible point that is this good")
	flags.Var(&f.stall, "stall", "stop after this many evaluations in a row that do not improve the answer")
	flags.Var(&f.tolerance, "feasibility-tol", "the largest violation of any one constraint that counts as feasible")
	flags.Var(&f.seed, "seed", "the `seed` of the random number generator; the same seed gives the same run")
	flags.Var(&f.jobs, "jobs", "how many evaluations may run at once")
	flags.BoolVar(&f.async, "async", false, "give a job new work as soon as it is free; the path then depends on timing")
	f.backend.register(cmd)
	completeFlag(cmd, "machine", completeMachines)
	completeFlag(cmd, "set", f.completeParameters)
	cmd.ValidArgsFunction = completeProblems
}

// machineOptions turns -m and each --set into options.
func machineOptions(machine string, assignments []string) ([]machines.Option, error) {
	options := []machines.Option{machines.Use(machine)}
	for _, assignment := range assignments {
		name, value, ok := strings.Cut(assignment, "=")
		if !ok {
			return nil, fmt.Errorf("--set %s: write it as NAME=VALUE; \"fsmrun describe %s\" lists the names", assignment, machine)
		}
		value, err := typed.Setting(machine, name, value)
		if err != nil {
			return nil, fmt.Errorf("--set %s: %w", assignment, err)
		}
		options = append(options, machines.Set(name, value))
	}
	return options, nil
}

// options turns the flags into options. Only flags that were given override the defaults, which a NOMAD file may set.
func (f *runFlags) options(cmd *cobra.Command) ([]machines.Option, error) {
	options, err := machineOptions(f.machine, f.set)
	if err != nil {
		return nil, err
	}
	for _, limit := range []struct {
		flag   string
		option machines.Option
	}{
		{"max-evals", machines.MaxEvaluations(int(f.maxEvals))},
		{"max-time", machines.MaxTime(f.maxTime.Duration)},
		{"target", machines.Target(float64(f.target))},
		{"stall", machines.Stall(int(f.stall))},
		{"feasibility-tol", machines.FeasibilityTolerance(float64(f.tolerance))},
		{"seed", machines.Seed(int64(f.seed))},
		{"jobs", machines.Jobs(int(f.jobs))},
	} {
		if cmd.Flags().Changed(limit.flag) {
			options = append(options, limit.option)
		}
	}
	if f.async {
		options = append(options, machines.Async())
	}
	return options, nil
}

// normaliseFlag accepts British spellings, underscores and any letter case.
func normaliseFlag(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	return pflag.NormalizedName(strings.Replace(strings.ReplaceAll(strings.ToLower(name), "_", "-"), "imise", "imize", 1))
}

// checkFlagValues catches a value that was left out, as by an empty shell variable: --trace --json would write a file
// of that name, and --journal "" would record nothing.
func checkFlagValues(cmd *cobra.Command, _ []string) (err error) {
	flags := cmd.Flags()
	flags.Visit(func(flag *pflag.Flag) {
		value := flag.Value.String()
		word, _, _ := strings.Cut(value, "=")
		long, isLong := strings.CutPrefix(word, "--")
		kind, _ := pflag.UnquoteUsage(flag)
		isShort := kind == "file" && len(word) == 2 && word[0] == '-' && flags.ShorthandLookup(word[1:]) != nil // -v is an expression too
		if isLong && flags.Lookup(long) != nil || isShort {
			err = fmt.Errorf("--%s needs a value, and the flag %s follows it", flag.Name, word)
		} else if kind == "file" && value == "" {
			err = fmt.Errorf("--%s needs the name of a file, and it is empty", flag.Name)
		}
	})
	return err
}

// explainFlagError adds the flag that was probably meant.
func explainFlagError(cmd *cobra.Command, err error) error {
	name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --")
	if _, word, short := strings.Cut(err.Error(), "' in -"); short && word != "" {
		if strings.ContainsAny(word[:1], "0123456789.") {
			return fmt.Errorf("-%s is not a flag; quote a list that has spaces, as in --start \"1, -2\"", word)
		}
		name, _, _ = strings.Cut(word, "=")
		unknown = len(name) > 1
	}
	var similar []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if unknown && !flag.Hidden && resembles(name, flag.Name) {
			similar = append(similar, "--"+flag.Name)
		}
	})
	if len(similar) > 0 {
		return fmt.Errorf("%w; did you mean %s?", err, strings.Join(slices.Compact(similar), " or "))
	}
	return fmt.Errorf("%w; see %s", err, strconv.Quote(cmd.CommandPath()+" --help"))
}

// resembles reports whether two names begin or end alike.
func resembles(a, b string) bool {
	const shared = 4
	if len(a) < shared || len(b) < shared {
		return strings.HasPrefix(b, a)
	}
	return a[:shared] == b[:shared] || a[len(a)-shared:] == b[len(b)-shared:]
}
