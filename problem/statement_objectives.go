package problem

import (
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

func (s *statement) objectives() []*formula {
	if s.objective == nil {
		return nil
	}
	return append([]*formula{s.objective}, s.moreObjectives...)
}

// setObjectives takes one or more expressions, those to minimise first. Each of several is named by its own text.
func (s *statement) setObjectives(p *Problem, minimize, maximize []*formula) error {
	all := slices.Concat(minimize, maximize)
	s.objective = all[0]
	s.moreObjectives = all[1:]
	p.Maximize = len(minimize) == 0
	if len(all) > maxObjectives {
		return all[maxObjectives].fault(0, "there are %d objectives, and the limit is %d", len(all), maxObjectives)
	}
	for j := 0; j < len(all) && len(all) > 1; j++ {
		name := spelling.Printable(strings.Join(strings.Fields(all[j].text), " "))
		p.Objectives = append(p.Objectives, Goal{Name: name, Maximize: j >= len(minimize)})
	}
	return nil
}

// readGoal reads what is to be minimised and maximised, or else the equations to solve.
func (r *fileReader) readGoal() {
	given := map[string][]*formula{}
	for _, key := range []string{"minimize", "maximize", "equations"} {
		given[key] = r.formulas(key)
		if v := r.top[key]; v != nil && len(given[key]) == 0 {
			r.fail(v, key, "%s has %s", key, spelling.Count(0, "expression"))
		}
	}
	switch objectives := len(given["minimize"]) + len(given["maximize"]); {
	case objectives > 0 && r.top["equations"] != nil:
		r.failKey(r.top["equations"], "give equations to solve or expressions to minimize and maximize, not both")
	case objectives > 0:
		r.keep(r.stated.setObjectives(r.problem, given["minimize"], given["maximize"]))
	case r.top["equations"] != nil:
		r.stated.equations = given["equations"]
	default:
		r.keep(&Error{File: r.file, Message: `the file states no problem; add a line such as minimize = "(x1 - 1)^2" above any [table]`})
	}
}

// readBestFront reads the [best] table of a problem with several objectives.
func (r *fileReader) readBestFront(table *document.Value) {
	keys := r.table(table, []string{"ideal", "nadir", "hypervolume"})
	if keys["ideal"] == nil || keys["nadir"] == nil || keys["hypervolume"] == nil {
		r.failKey(table, "with several objectives, [best] needs ideal, nadir and hypervolume")
		return
	}
	best := &Best{
		Ideal: r.numbers(keys["ideal"], "best.ideal"), Nadir: r.numbers(keys["nadir"], "best.nadir"),
		Hypervolume: r.number(keys["hypervolume"], "best.hypervolume"),
	}
	goals := r.problem.Objectives
	if len(best.Ideal) != len(goals) || len(best.Nadir) != len(goals) {
		r.failKey(table, "ideal and nadir need a value for each of the %d objectives", len(goals))
		return
	}
	for j, goal := range goals {
		if width := best.Nadir[j] - best.Ideal[j]; width == 0 || !finite(width) || width < 0 != goal.Maximize {
			r.failKey(keys["nadir"], "the nadir of objective %d must be finite, and worse than its ideal", j+1)
		}
	}
	if !(best.Hypervolume > 0) {
		r.failKey(keys["hypervolume"], "the hypervolume must be above 0")
	}
	r.problem.Best = best
}

func (w *fileWriter) objectives(p *Problem) {
	all := p.stated.objectives()
	switch {
	case len(all) == 1 && p.Maximize:
		w.text("maximize", all[0].text)
	case len(all) == 1:
		w.text("minimize", all[0].text)
	case len(all) > 1:
		byDirection := map[bool][]*formula{}
		for j, goal := range p.Goals() {
			byDirection[goal.Maximize] = append(byDirection[goal.Maximize], all[j])
		}
		w.formulas("minimize", byDirection[false])
		w.formulas("maximize", byDirection[true])
	}
}
