package journal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

const beginAnother = "; give the name of a new file to begin one"

// contents is what the journal of a given problem says, in memory.
type contents struct {
	decoder
	problem *problem.Problem
	// box is the problem's own. But if the file holds the objective and the constraints in place of a program's raw
	// outputs, as format 1 does, then box has no formula, and so measures what the file holds.
	box    problem.BlackBox
	header header
	names  []string
	labels labels // the problem's own, and then any that only the file has

	run              *runLine         // the last; nil if there is none, as in format 1
	earlier, current *problem.Archive // the entries before that line, and those after it

	programRevision     string // of the program's file as it is now
	successes, outdated int
}

func newContents(p *problem.Problem) (*contents, error) {
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	box, err := p.AsBlackBox()
	if err != nil {
		return nil, err
	}
	c := &contents{problem: p, names: space.Names, labels: labelsOf(p)}
	c.sink = c
	_, c.programRevision = p.Program.Revision()
	c.expect(box)
	return c, nil
}

func (c *contents) expect(box problem.BlackBox) {
	c.box = box
	c.header = newHeader(c.problem.Name, c.problem.WithBlackBox(box).MeasurementIdentity(), len(c.names), box.RawOutputs())
	c.earlier = c.newArchive()
	c.current = c.newArchive()
}

func (c *contents) newArchive() *problem.Archive {
	return problem.NewArchive(c.header.Variables, c.header.Outputs)
}

func (c *contents) takeHeader(found header) error {
	if found.Identity != c.header.Identity && found.Identity == c.problem.Identity() {
		c.expect(c.box.WithoutFormula())
	}
	switch want := c.header; {
	case found.shape() == want.shape():
		c.header.ID = found.ID
		return nil
	case found.Format == 1 && found.Variables == want.Variables && c.box.Split().Formula != nil:
		return foreign(found, "its objective, its constraints or its program's command differ (it has format 1, which lacks the program's own outputs, so it cannot serve a changed formula)")
	case found.Variables != want.Variables || found.Outputs != want.Outputs:
		return foreign(found, fmt.Sprintf("its variables and outputs number %d and %d, not %d and %d",
			found.Variables, found.Outputs, want.Variables, want.Outputs))
	case c.box.Split().Formula != nil:
		return foreign(found, "its program's command, or the way in which that gets a point, differs")
	}
	return foreign(found, "its objective, its constraints or its program's command differ")
}

func foreign(found header, difference string) error {
	return fmt.Errorf("this is the journal of another problem, %q: %s%s", cmp.Or(found.Problem, "unnamed"), difference, beginAnother)
}

// checkNames refuses a problem in which a variable or an output has moved to another place, since the entries go by
// place. A name may change.
func (c *contents) checkNames() error {
	if c.run == nil {
		return nil
	}
	return cmp.Or(
		checkPlaces("variable", c.run.Problem.Variables, c.names),
		checkPlaces("output", c.run.Problem.Outputs, c.box.Split().Outputs),
	)
}

func checkPlaces(kind string, recorded, names []string) error {
	places := make(map[string]int, len(recorded))
	for i, name := range recorded {
		places[name] = i
	}
	for i, name := range names {
		if place, found := places[name]; found && recorded[i] != name {
			return fmt.Errorf("%s is %s %d in the journal, but %d in the problem; put it back, or give the name of a new file",
				name, kind, place+1, i+1)
		}
	}
	return nil
}

func (c *contents) describe() description {
	d := description{c.names, c.box.Split().Outputs, labelsOf(c.problem), c.box.Inequalities, c.box.Equalities, c.problem.File()}
	if len(d.File) > longestFile {
		d.File = ""
	}
	return d
}

func (c *contents) takeRun(run *runLine) {
	c.run = run
	if run.Continues {
		return
	}
	for m := range c.current.Since(0) {
		c.earlier.Add(m)
	}
	c.current = c.newArchive()
}

func (c *contents) takeEntry(m problem.Measurement) {
	if c.run != nil {
		c.labels.adopt(m.X, c.run.Problem.Choices)
	}
	c.current.Add(m)
	if !c.hasFailed(m) {
		c.successes++
		if c.programChanged() {
			c.outdated++
		}
	}
}

// find returns the last word on a point, unless that is a withdrawal.
func (c *contents) find(x []float64, repeat int) (m problem.Measurement, found bool) {
	m, found = c.current.Find(x, repeat)
	if !found {
		m, found = c.earlier.Find(x, repeat)
	}
	return m, found && !isWithdrawn(m)
}

// valid returns a copy of the archives as one, without what has been withdrawn. Of two results, the later holds.
func (c *contents) valid(archives ...*problem.Archive) *problem.Archive {
	merged := c.newArchive()
	for i, archive := range archives {
		for m := range archive.Since(0) {
			isReplaced := slices.ContainsFunc(archives[i+1:], func(later *problem.Archive) bool {
				_, found := later.Find(m.X, m.Repeat)
				return found
			})
			if !isReplaced && !isWithdrawn(m) {
				merged.Add(m)
			}
		}
	}
	return merged
}

func isWithdrawn(m problem.Measurement) bool { return errors.Is(m.Failure, errWithdrawn) }

// hasFailed is false where only the formula has no value, since measuring again would not change that.
func (c *contents) hasFailed(m problem.Measurement) bool {
	return m.Failure != nil || slices.ContainsFunc(m.Raw, func(v float64) bool { return !isFinite(v) }) && !c.box.HasValue(m.X, m.Raw)
}

// programChanged is false where either revision is unknown, as on a machine that has only the problem file.
func (c *contents) programChanged() bool {
	return c.programRevision != "" && c.revision != "" && c.programRevision != c.revision
}

// neverWorked reports that all entries are failures of a program that has been edited since.
func (c *contents) neverWorked() bool { return c.successes == 0 && c.programChanged() }

// preface returns the lines that are written as soon as the file is open.
func (c *contents) preface() (lines []byte) {
	if c.format == 0 {
		lines = c.header.line()
	}
	if c.programRevision != "" && c.programRevision != c.revision {
		lines = append(lines, revisionLine(c.programRevision)...)
	}
	return lines
}
