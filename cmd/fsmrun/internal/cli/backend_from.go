package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
)

// readFrom reads the files of --from, if there are any.
func (f *backendFlags) readFrom(cmd *cobra.Command, p *problem.Problem) (err error) {
	if len(f.from) == 0 {
		return nil
	}
	if f.imported, err = journal.Import(p, f.from...); err != nil {
		return usage(err)
	}
	note(cmd, "read %s and %s to try from %s", show.Count(f.imported.Archive.Len(), "result"),
		show.Count(len(f.imported.Points), "point"), strings.Join(f.from, ", "))
	return nil
}

func (f *backendFlags) fromFiles() (files []safefile.Named) {
	for _, path := range f.from {
		files = append(files, safefile.Named{Role: "--from", Path: path})
	}
	return files
}

// fromOptions gives what --from has read to the runs of a connected problem.
func (f *backendFlags) fromOptions(p *problem.Problem) []machines.Option {
	if f.imported == nil {
		return nil
	}
	if p.BlackBox.Split().Formula == nil {
		f.imported.Score() // as the journal has format 1
	}
	return []machines.Option{machines.From(f.imported.Archive), machines.AlsoTry(f.imported.Points...)}
}
