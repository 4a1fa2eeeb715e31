package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/table"
)

// Imported is earlier results, for the options From and AlsoTry of package machines.
type Imported struct {
	Archive *problem.Archive
	Points  [][]float64 // of the rows that lack outputs
	// Scored says that the archive holds the objective and the constraints in place of the problem's raw outputs,
	// since that is all that a journal of format 1 has. It then fits the problem's box [problem.BlackBox.WithoutFormula].
	Scored bool

	box       problem.BlackBox
	variables int
}

// Import reads earlier results of a problem from journals, which it does not change, and from CSV files whose header
// names the variables and any outputs. Of two results for one point, that of the later file holds.
func Import(p *problem.Problem, paths ...string) (*Imported, error) {
	c, err := newContents(p)
	if err != nil {
		return nil, err
	}
	all := &Imported{Archive: c.newArchive(), box: c.box, variables: len(c.names)}
	for _, path := range paths {
		one := &Imported{box: all.box, variables: all.variables}
		if err := one.readFile(path, p); err != nil {
			return nil, err
		}
		if all.Scored || one.Scored {
			all.Score()
			one.Score()
		}
		for m := range one.Archive.Since(0) {
			all.Archive.Add(m)
		}
		all.Points = append(all.Points, one.Points...)
	}
	return all, nil
}

// Score applies the problem's formula to the archive, if it has one, and so makes the results Scored.
func (i *Imported) Score() {
	formula := i.box.Split().Formula
	if i.Scored || formula == nil {
		return
	}
	scored := problem.NewArchive(i.variables, i.box.Outputs())
	y := make([]float64, i.box.Outputs())
	for m := range i.Archive.Since(0) {
		if m.Failure == nil {
			formula(m.X, m.Raw, y)
			m.Raw = y
		}
		scored.Add(m)
	}
	i.Archive = scored
	i.Scored = true
}

func (i *Imported) readFile(path string, p *problem.Problem) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	const enoughToTell = 256
	head, _ := io.ReadAll(io.LimitReader(file, enoughToTell)) // an error comes again below
	switch start := strings.TrimSpace(problem.DecodeText(head)); {
	case strings.HasPrefix(start, `{"journal"`):
		return i.readJournal(path, p)
	case strings.HasPrefix(start, "{"):
		return fmt.Errorf(`%s: this is neither a journal nor a CSV file; if it is a trace, "fsmrun export" makes a CSV file of it`, path)
	}
	data, err := io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(head), file), table.MaxBytes+1))
	if len(data) > table.MaxBytes {
		err = fmt.Errorf("a CSV file may have at most %d MiB", table.MaxBytes>>20)
	}
	if err == nil {
		err = i.readCSV(problem.DecodeText(data), p)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	return nil
}

func (i *Imported) readJournal(path string, p *problem.Problem) error {
	c, err := newContents(p)
	if err != nil {
		return err
	}
	if _, err = readOnly(path, extent{}, &c.decoder); err != nil {
		return errors.New(strings.TrimSuffix(err.Error(), beginAnother))
	}
	if err := c.checkNames(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	i.Archive = c.valid(c.earlier, c.current)
	i.Scored = i.box.Split().Formula != nil && c.box.Split().Formula == nil
	return nil
}
