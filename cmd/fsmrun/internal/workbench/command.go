package workbench

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

// usualTolerance is the feasibility tolerance of a run that sets none.
const usualTolerance = 1e-6

// settingsOf returns the machine of a run, and the parameters and limits in which it differs from the defaults.
func settingsOf(log *trace.Log) request {
	header := log.Header()
	unless := func(v engine.Var, usual float64) text {
		if v.Kind == engine.KindNull || v.Kind == engine.KindNumber && v.Number == usual {
			return ""
		}
		return exactly(v)
	}
	req := request{
		Machine: exactly(header.Get("machine")), Set: map[string]text{},
		MaxTime: exactly(header.Get("limits.max_time")), Target: exactly(header.Get("limits.target")),
		Stall:          exactly(header.Get("limits.stall")),
		FeasibilityTol: unless(header.Get("limits.feasibility_tol"), usualTolerance), Seed: unless(header.Get("seed"), 1),
	}
	if header.Get("limits.feasibility_tol_given").Number != 0 {
		req.FeasibilityTol = exactly(header.Get("limits.feasibility_tol"))
	}
	var defaults engine.Vars
	budget := 0
	if machine, err := machines.Lookup(string(req.Machine)); err == nil {
		defaults = defaultsOf(machine, header.Get("parameters.inner").Text)
		if usual := machine.Traits().Budget; usual != nil {
			budget = usual(len(header.Get("problem.start").List))
		}
	}
	req.MaxEvaluations = unless(header.Get("limits.max_evaluations"), float64(budget))
	for _, parameter := range header.Get("parameters").Items {
		if value := exactly(parameter); value != exactly(defaults.Get(parameter.Name)) {
			req.Set[parameter.Name] = value
		}
	}
	return req
}

func defaultsOf(machine *machines.Machine, innerName string) engine.Vars {
	defaults := machine.Declaration().Defaults().Vars()
	if inner, err := machines.Lookup(innerName); err == nil {
		for _, v := range inner.Declaration().Defaults().Vars() {
			v.Name = innerPrefix + v.Name
			defaults = append(defaults, v)
		}
	}
	return defaults
}

// exactly writes a value so that it reads back the same.
func exactly(v engine.Var) text {
	if v.Kind == engine.KindNull {
		return ""
	}
	return text(v.String())
}

// commandOf returns shell text that repeats a run, or nothing if its problem was written in Go.
func commandOf(log *trace.Log, asked *request) string {
	stated := problemOf(log)
	if stated.File == "" {
		return ""
	}
	line := commandLine{"fsmrun", "run"}
	remark := ""
	if asked != nil && !asked.Given && asked.File == nil {
		line.addProblem(*asked)
	} else if known, err := problem.Lookup(stated.Name); err == nil && known.File() == stated.File {
		line = append(line, quoted(known.Name))
	} else {
		line = append(line, "problem.toml")
		remark = "# problem.toml is this run's problem file. If it names a program, save it in the program's folder.\n"
	}
	req := settingsOf(log)
	line.add("-m", req.Machine)
	for _, name := range slices.Sorted(maps.Keys(req.Set)) {
		line.add("--set", text(name)+"="+req.Set[name])
	}
	line.add("--max-evals", req.MaxEvaluations)
	line.add("--max-time", req.MaxTime)
	line.add("--target", req.Target)
	line.add("--stall", req.Stall)
	line.add("--feasibility-tol", req.FeasibilityTol)
	line.add("--seed", req.Seed)
	if jobs := log.Header().Get("limits.jobs"); jobs.Number > 1 {
		line.add("--jobs", exactly(jobs))
	}
	return remark + strings.Join(line, " ")
}

type commandLine []string

func (c *commandLine) addProblem(req request) {
	if req.Problem != "" {
		*c = append(*c, quoted(req.Problem.trimmed()))
	}
	c.add("--minimize", text(req.Minimize.orEmpty()))
	c.add("--maximize", text(req.Maximize.orEmpty()))
	for _, constraint := range req.SubjectTo {
		c.add("--subject-to", text(constraint))
	}
	c.add("--start", req.Start)
	c.add("--lower", req.Lower)
	c.add("--upper", req.Upper)
	c.add("--step", req.Step)
	for _, domain := range req.Domains {
		c.add("--domain", text(domain))
	}
}

func (c *commandLine) add(flag string, value text) {
	if value.trimmed() != "" {
		*c = append(*c, flag, quoted(value.trimmed()))
	}
}

var (
	plainWord = regexp.MustCompile(`^[\w+.,-][\w+.,=-]*$`)
	// A terminal would obey these if the command were pasted, whatever the quotes around them.
	controls = regexp.MustCompile(`[[:cntrl:]\x{80}-\x{9f}]`)
)

// quoted makes one word of a POSIX shell.
func quoted(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(controls.ReplaceAllString(word, " "), "'", `'\''`) + "'"
}
