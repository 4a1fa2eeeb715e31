package workbench

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// reals is a list of numbers in JSON as a trace writes them, with NaN and the infinities as strings.
type reals []float64

func (r reals) MarshalJSON() ([]byte, error) { return engine.List("", r).MarshalJSON() }

// runView is what does not change during a run.
type runView struct {
	ID        int         `json:"id"`
	Title     string      `json:"title"`
	Problem   problemView `json:"problem"`
	Tolerance engine.Var  `json:"tolerance"`
	Charts    []chart     `json:"charts"`
	Command   string      `json:"command"`
	Contours  bool        `json:"contours"`
	Request   *request    `json:"request"`
}

type problemView struct {
	Name         string          `json:"name"`
	Names        []string        `json:"names"`
	Maximize     bool            `json:"maximize"`
	Start        reals           `json:"start"`
	Lower        reals           `json:"lower"`
	Upper        reals           `json:"upper"`
	Inequalities int             `json:"inequalities"`
	Equalities   int             `json:"equalities"`
	File         string          `json:"file"`
	Objectives   []objectiveView `json:"objectives,omitempty"` // if there are several
	Choices      [][]string      `json:"choices,omitempty"`    // the labels of each variable, if any has some
}

type objectiveView struct {
	Name     string `json:"name"`
	Maximize bool   `json:"maximize"`
}

// chart is a machine's declaration with its picture, which is nil if Graphviz is needed and cannot help.
type chart struct {
	Name        string              `json:"name"`
	Doc         string              `json:"doc"`
	Initial     string              `json:"initial"`
	States      []engine.StateInfo  `json:"states"`
	Transitions []engine.Transition `json:"transitions"`
	Picture     *picture            `json:"picture"`
}

func describeRun(request *http.Request, r *run) (runView, error) {
	return r.view(request.Context()), nil
}

func (r *run) view(ctx context.Context) runView {
	return runView{
		ID: r.id, Title: r.title(), Problem: problemOf(r.log), Charts: chartsOf(ctx, r.log),
		Tolerance: engine.Number("", r.log.Header().Get("limits.feasibility_tol").Number),
		Command:   commandOf(r.log, r.request), Contours: r.formula() != nil, Request: r.request,
	}
}

// title names the machine and the problem. A typed problem with no name is known by its objective.
func (r *run) title() string {
	const longestName = 100
	if r.name != "" {
		return r.name
	}
	name := r.log.Header().Get("problem.name").Text
	if name == "" && r.request != nil {
		name = r.request.Minimize.orEmpty() + r.request.Maximize.orEmpty()
	}
	if letters := []rune(name); len(letters) > longestName {
		name = string(letters[:longestName]) + "…"
	}
	return strings.TrimSuffix(r.log.Machines()[0].Name+" on "+name, " on ")
}

// problemOf reads the run line, in which anything may be missing: a machine need not be an optimiser.
func problemOf(log *trace.Log) problemView {
	stated := log.Header().Get("problem").Items
	view := problemView{
		Name: stated.Get("name").Text, Maximize: stated.Get("maximize").Number != 0, File: stated.Get("file").Text,
		Start: stated.Get("start").List, Lower: stated.Get("lower").List, Upper: stated.Get("upper").List,
		Inequalities: int(stated.Get("inequalities").Number), Equalities: int(stated.Get("equalities").Number),
	}
	for _, objective := range stated.Get("objectives").Items {
		view.Objectives = append(view.Objectives, objectiveView{objective.Items.Get("name").Text, objective.Items.Get("maximize").Number != 0})
	}
	for _, list := range stated.Get("choices").Items {
		var labels []string
		for _, label := range list.Items {
			labels = append(labels, label.Text)
		}
		view.Choices = append(view.Choices, labels)
	}
	names := stated.Get("names").Items
	view.Names = make([]string, len(view.Start))
	for i := range view.Names {
		view.Names[i] = fmt.Sprint("x", i+1)
		if i < len(names) && names[i].Text != "" {
			view.Names[i] = names[i].Text
		}
	}
	return view
}

func chartsOf(ctx context.Context, log *trace.Log) (charts []chart) {
	ctx, cancel := context.WithTimeout(ctx, longestLayout)
	defer cancel()
	for _, machine := range log.Machines() {
		c := chart{machine.Name, machine.Doc, machine.Initial, machine.States, append([]engine.Transition{}, machine.Transitions...), nil}
		if svg, err := (diagrams.Chart{Machine: machine}).Render(ctx, "svg"); err == nil {
			c.Picture = readPicture(svg, machine)
		}
		charts = append(charts, c)
	}
	return charts
}
