// Package program runs the outside program that a problem file names in its [program] table.
//
// Load the file, call [Connect], and solve the problem like any other.
package program

import (
	"errors"
	"io"

	"github.com/fsmrun/fsmrun/problem"
)

// ErrCannotStart is in the chain of an error that says why the program could not be started at all.
var ErrCannotStart = errors.New("cannot start the program")

// Options change how a program is run. The zero value suits a problem file.
type Options struct {
	// Note receives advice for the user, such as that a mark looks misspelt. It may be nil.
	Note func(text string)
	// Report, if it is not nil, receives an account of each evaluation: the command, the decks, what was printed and
	// each value that was read. Every folder is then kept. Use it with one job.
	Report io.Writer
	// Tolerance is the largest violation that counts as feasible, in choosing the folder for keep = "best".
	// If it is 0, constraints are judged as a run does by default.
	Tolerance float64
	// NOMAD is set for a black box that was written for NOMAD.
	NOMAD *NOMAD
}

// NOMAD describes a black box that follows NOMAD's protocol: its answer is the first line with one word for each output.
type NOMAD struct {
	Command    []string // if not nil, it is run in place of the problem's command, and in the current folder
	Unused     []bool   // for each output, whether it may be any word; may be nil
	AnswerFile bool     // the answer is in the file INPUT.output, not on standard output
	TempDir    string   // where the folder of input files is made; "" for the system's
}

// Connect makes the problem evaluate its points by running its program, any number at once. It finds the executable,
// but does not start it. Close the result when the last run has ended: that stops any process that is still alive,
// and removes temporary files. A problem that has no program is left as it is.
func Connect(p *problem.Problem) (io.Closer, error) { return Options{}.Connect(p) }

// Connect is the function [Connect] with these options.
func (o Options) Connect(p *problem.Problem) (io.Closer, error) {
	if p.Program == nil {
		return io.NopCloser(nil), nil
	}
	r, err := o.runner(p)
	if err != nil {
		return nil, err
	}
	p.Connect(r.Run)
	if err := r.keeper.follow(p, o.Tolerance); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (o Options) runner(p *problem.Problem) (*runner, error) {
	if o.Note == nil {
		o.Note = func(string) {}
	}
	notes, err := p.ReadTemplates()
	if err != nil {
		return nil, err
	}
	for _, text := range notes {
		o.Note(text)
	}
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	s := spec{Program: *p.Program, Variables: space.Names, Domains: space.Domains, NOMAD: o.NOMAD}
	if o.NOMAD != nil && o.NOMAD.Command != nil {
		s.Command = o.NOMAD.Command
		s.Dir = ""
	}
	if o.Report != nil {
		s.Keep = "" // so that the folders are among the temporary files
	}
	r, err := newRunner(s, o.Note)
	if err == nil && o.Report != nil {
		r.report = o.Report
		r.keeper.policy = "all"
	}
	return r, err
}

// Guard makes sure that no process of a program outlives this one, even if this one is killed with SIGKILL. It is
// optional. On Unix it allows this package to start a second copy of the calling executable, which waits for the first
// to die and then cleans up. Call it first in main: in that second copy, it does not return.
//
// Without it, the executable is never started again. Linux then still kills the program itself, but not the processes
// that the program has started. Windows needs no guard.
func Guard() { allowGuardian() }
