package workbench

import (
	"net/http"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// choices is what the form offers.
type choices struct {
	Machines []machineChoice `json:"machines"`
	Problems []problemChoice `json:"problems"`
	Given    *givenChoice    `json:"given"`
}

type machineChoice struct {
	Name       string             `json:"name"`
	Aliases    []string           `json:"aliases,omitempty"`
	Doc        string             `json:"doc"`
	GoodFor    string             `json:"good_for"`
	Parameters []engine.Parameter `json:"parameters"`
}

type problemChoice struct {
	Name  string `json:"name"`
	Group string `json:"group"`
	About string `json:"about"`
}

type givenChoice struct {
	Name    string  `json:"name"`
	Request request `json:"request"`
}

func (s *Server) setup(*http.Request) (c choices, _ error) {
	for _, machine := range machines.All() {
		declared := machine.Declaration()
		c.Machines = append(c.Machines, machineChoice{declared.Name, machine.Aliases(), declared.Doc, machine.Traits().GoodFor, declared.Parameters})
	}
	for _, entry := range problem.Catalogue() {
		c.Problems = append(c.Problems, problemChoice{entry.Name, entry.Group, entry.About})
	}
	if s.given != nil {
		c.Given = &givenChoice{s.given.problem.Name, s.given.request}
	}
	return c, nil
}

// understood is a problem as the server read it.
type understood struct {
	Problem  problemView `json:"problem"`
	About    string      `json:"about"`
	Machines []string    `json:"machines"` // that take it
}

// check reads a request as a run would, and evaluates nothing.
func (s *Server) check(r *http.Request) (u understood, err error) {
	p, err := s.readPlan(r)
	if err != nil {
		return u, err
	}
	space, _, err := p.problem.Space()
	if err != nil {
		return u, err
	}
	u = understood{About: p.problem.About, Machines: []string{}, Problem: problemView{
		Name: p.problem.Name, Names: space.Names, Maximize: p.problem.Maximize, File: p.problem.File(),
		Start: reals(space.Start), Lower: reals(space.Lower), Upper: reals(space.Upper),
		Inequalities: p.problem.BlackBox.Inequalities, Equalities: p.problem.BlackBox.Equalities,
	}}
	// Merely to start a machine on a very large problem takes much memory.
	isLarge := len(space.Start) > maxVariables
	if p.request.Machine != "" && !isLarge {
		_, err = p.start()
	}
	for _, machine := range machines.All() {
		if isLarge || takes(machine, p.problem) {
			u.Machines = append(u.Machines, machine.Name())
		}
	}
	return u, err
}

func takes(machine *machines.Machine, p *problem.Problem) bool {
	_, err := machines.Start(p, machines.UseMachine(machine))
	return err == nil
}
