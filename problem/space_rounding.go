package problem

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/deck"
)

// A format that leaves a variable at most this many values over its size makes it a stepped one. On finer grids a
// search that takes it for continuous needs half the evaluations; on coarser ones, that search stops too early.
const coarseGrid = 1000

// ReadTemplates reads the templates of the problem's program, and allows for the formats in them that round a
// variable: only values that a deck can hold are evaluated from then on. The notes are on marks that look mistaken.
// Connect of package program calls it; a run that sends its points elsewhere must call it itself.
// A second call does nothing.
func (p *Problem) ReadTemplates() (notes []string, err error) {
	if p.Program == nil || len(p.Program.Templates) == 0 || p.Program.rounding != nil {
		return nil, nil
	}
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	formats := make([]rounding, len(space.Names))
	for _, name := range slices.Sorted(maps.Keys(p.Program.Templates)) {
		path := p.Program.Path(p.Program.Templates[name])
		template, err := deck.Load(path, space.Names)
		if err != nil {
			return nil, err
		}
		for _, text := range template.Notes {
			notes = append(notes, path+", "+text)
		}
		if len(template.Marks) == 0 {
			notes = append(notes, fmt.Sprintf("the template %s has no mark such as {%s}, so it is the same for every point", path, space.Names[0]))
		}
		for _, mark := range template.Marks {
			if !slices.Contains(formats[mark.Variable], mark.Format) {
				formats[mark.Variable] = append(formats[mark.Variable], mark.Format)
			}
		}
	}
	p.Step = space.Step
	for i, r := range formats {
		if err := r.check(space.Domain(i)); err != nil {
			return nil, fmt.Errorf("variable %s: %w", space.Names[i], err)
		}
		exact := space.Lower[i] == space.Upper[i] || space.Domain(i).isListed() || slices.ContainsFunc(r, func(f deck.Format) bool { return !f.Rounds() })
		if step := p.Step[i]; !exact && step == 0 && !space.Domain(i).Log {
			p.Step[i] = r.coarseStep(space.Start[i], space.Upper[i]-space.Lower[i])
		} else if !exact && step > 0 && r.round(step) != step {
			return nil, fmt.Errorf("variable %s: its format in the template has too few digits for its step of %v", space.Names[i], step)
		}
		if exact || p.Step[i] > 0 {
			formats[i] = nil
		}
	}
	p.Program.rounding = formats
	_, _, err = p.Space()
	return notes, err
}

// rounding is the formats in which a program sees one variable. The finest of them counts.
type rounding []deck.Format

// check refuses formats that cannot write what a list has.
func (r rounding) check(d Domain) error {
	if d.Choices != nil && slices.ContainsFunc(r, deck.Format.Rounds) {
		return errors.New("it is written as its label, so its mark in the template can have only a width, such as :12s")
	}
	for _, v := range d.Values {
		if r.round(v) != v {
			return fmt.Errorf("its format in the template has too few digits for its value %v", v)
		}
	}
	return nil
}

func (r rounding) round(v float64) float64 {
	nearest := v
	for k, format := range r {
		if rounded := format.Round(v); k == 0 || math.Abs(rounded-v) < math.Abs(nearest-v) {
			nearest = rounded
		}
	}
	return nearest
}

func (r rounding) spacing(v float64) float64 {
	finest := math.Inf(1)
	for _, format := range r {
		finest = min(finest, format.Spacing(v))
	}
	return finest
}

// coarseStep returns the step of the formats' grid if it is even and coarse, and else 0.
func (r rounding) coarseStep(start, width float64) float64 {
	if len(r) == 0 || slices.ContainsFunc(r, func(f deck.Format) bool { return !f.IsFixed() }) {
		return 0
	}
	if step := r.spacing(start); step == 1 || min(width, max(math.Abs(start), 1)) <= coarseGrid*step {
		return step
	}
	return 0
}

// inward returns the nearest value to a bound that the formats can write, on its side given by the direction's sign.
func (r rounding) inward(bound, direction float64) float64 {
	rounded := r.round(bound)
	if (rounded-bound)*direction < 0 {
		return r.round(rounded + direction*r.spacing(bound))
	}
	return rounded
}

// allowFor pulls the bounds in to values that the formats can write, and rounds the start.
func (s *Space) allowFor(program *Program) error {
	if program == nil || len(program.rounding) != len(s.Start) {
		return nil
	}
	s.rounding = program.rounding
	for i, r := range s.rounding {
		lower := r.inward(s.Lower[i], 1)
		upper := r.inward(s.Upper[i], -1)
		if lower > upper {
			return fmt.Errorf("variable %s: its format in the template can write no value between the bounds %v and %v", s.Names[i], s.Lower[i], s.Upper[i])
		}
		s.Lower[i] = lower
		s.Upper[i] = upper
	}
	s.Snap(s.Start)
	return nil
}

// round moves x, which is inside the bounds, to what the program will see.
func (s *Space) round(x []float64) {
	for i, r := range s.rounding {
		x[i] = r.round(x[i])
	}
}
