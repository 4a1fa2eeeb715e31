package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// plan is a request that has been understood. Making one evaluates nothing.
type plan struct {
	request request
	problem *problem.Problem
	options []machines.Option
}

func (s *Server) plan(req request) (p plan, err error) {
	if p.problem, err = s.problemOf(req); err != nil {
		return p, err
	}
	if req.Given {
		req = req.within(s.given.request)
		p.options = append(p.options, machines.Jobs(s.given.jobs))
	}
	limits, err := req.limits()
	if err != nil {
		return p, err
	}
	settings, err := req.settings()
	p.request = req
	p.options = slices.Concat(p.options, limits, settings)
	return p, err
}

// start refuses a machine that cannot take the problem, or settings that do not go together.
func (p plan) start(more ...machines.Option) (*machines.Run, error) {
	run, err := machines.Start(p.problem, slices.Concat(more, p.options)...)
	if err != nil {
		return nil, badField("machine", "%v", err)
	}
	return run, nil
}

func (s *Server) problemOf(req request) (*problem.Problem, error) {
	field, err := req.problemField()
	if err != nil {
		return nil, err
	}
	var p *problem.Problem
	switch field {
	case "given":
		if s.given == nil {
			return nil, badField(field, "the server was started with no problem")
		}
		p = new(*s.given.problem)
	case "problem":
		p, err = problem.Lookup(req.Problem.trimmed())
	case "file":
		p, err = problem.ParseSelfContained("file", []byte(*req.File))
	default:
		return req.typedProblem(field)
	}
	if err != nil {
		return nil, fault(field, err)
	}
	if err := p.Override(string(req.Start), string(req.Lower), string(req.Upper)); err != nil {
		return nil, faultAtItsField("start", err)
	}
	if req.Given {
		return p, nil
	}
	return p, checkHarmless(field, p)
}

// problemField returns the name of the one field that states the problem.
func (req request) problemField() (string, error) {
	var stated []string
	for field, present := range map[string]bool{
		"problem": req.Problem != "", "file": req.File != nil, "given": req.Given,
		"minimize": req.Minimize != nil, "maximize": req.Maximize != nil,
	} {
		if present {
			stated = append(stated, field)
		}
	}
	slices.Sort(stated)
	switch {
	case len(stated) == 0:
		return "", badField("problem", "state a problem with one of problem, minimize, maximize, file and given")
	case len(stated) > 1:
		return "", badField(stated[1], "state one problem: %s and %s do not go together", stated[0], stated[1])
	case req.Minimize != nil || req.Maximize != nil:
		return stated[0], nil
	}
	for _, extra := range [][2]string{
		{"subject_to", strings.Join(req.SubjectTo, "")}, {"domains", strings.Join(req.Domains, "")}, {"step", req.Step.trimmed()}, {"name", req.Name.trimmed()},
	} {
		if extra[1] != "" {
			return "", badField(extra[0], "%s goes with minimize or maximize, not with %s", extra[0], stated[0])
		}
	}
	return stated[0], nil
}

func (req request) typedProblem(field string) (*problem.Problem, error) {
	if strings.TrimSpace(req.Minimize.orEmpty()+req.Maximize.orEmpty()) == "" {
		return nil, badField(field, "type an expression to %s, such as (x - 1)^2 + y^2", field)
	}
	p, err := problem.Typed{
		Name: req.Name.trimmed(), Minimize: req.Minimize.orEmpty(), Maximize: req.Maximize.orEmpty(), SubjectTo: req.SubjectTo,
		Start: string(req.Start), Lower: string(req.Lower), Upper: string(req.Upper), Step: string(req.Step), Domains: req.Domains,
	}.Problem()
	if err != nil {
		return nil, faultAtItsField(field, err)
	}
	return p, checkHarmless(field, p)
}

// checkHarmless refuses a problem that would run a program or take too much memory.
func checkHarmless(field string, p *problem.Problem) error {
	if p.Program != nil {
		return badField(field, `a request may not name a program; give this problem on the command line, as in "fsmrun serve sim.toml"`)
	}
	space, _, err := p.Space()
	if err != nil {
		return fault(field, err)
	}
	if variables, outputs := len(space.Start), p.BlackBox.Outputs()-1; variables > maxVariables || outputs > maxOutputs {
		return badField(field, "a request may have %d variables and %d constraints, and this has %d and %d; give it on the command line",
			maxVariables, maxOutputs, variables, outputs)
	}
	return nil
}

// fault puts an error at a field, whatever field it names itself.
func fault(field string, err error) *refusal {
	placed, ok := errors.AsType[*problem.Error](err)
	if !ok {
		return badField(field, "%v", err)
	}
	refused := badField(field, "%s", placed.Message)
	if placed.File != "" && placed.Line > 0 {
		refused.Message = fmt.Sprintf("line %d: %s", placed.Line, placed.Message)
	}
	if placed.Excerpt != "" {
		refused.Excerpt = placed.Excerpt + "\n" + strings.Repeat(" ", max(placed.Caret, 0)) + "^"
	}
	return refused
}

func faultAtItsField(otherwise string, err error) *refusal {
	if placed, ok := errors.AsType[*problem.Error](err); ok {
		return fault(cmp.Or(placed.Field, otherwise), err)
	}
	return fault(otherwise, err)
}
