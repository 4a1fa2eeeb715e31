package cli

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/plots"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

// outputFlags say what a run writes besides its answer.
type outputFlags struct {
	json, verbose bool
	trace, plot   string
}

func (f *outputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object, and nothing else")
	flags.StringVar(&f.trace, "trace", "", "write every transition and evaluation to this `file`, as JSON Lines")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show every transition on standard error")
	flags.StringVar(&f.plot, "plot", "", "draw the convergence, or the front of several objectives, in this `file` (.svg, .png or .pdf)")
}

// files returns the output files, for checking before anything is written.
func (f *outputFlags) files() ([]safefile.Named, error) {
	if f.plot != "" {
		if err := plots.CheckName(f.plot); err != nil {
			return nil, usage(err)
		}
	}
	return []safefile.Named{{Role: "--trace", Path: f.trace}, {Role: "--plot", Path: f.plot}}, nil
}

// recording is the open outputs of one run.
type recording struct {
	options []machines.Option
	closers []func() error
}

// open creates the trace, and returns the options that feed it, -v and the plot.
func (f *outputFlags) open(cmd *cobra.Command, p *problem.Problem) (*recording, error) {
	r := new(recording)
	if f.trace != "" {
		// Not os.Create: a pipe that is open for reading too never breaks, and would hang when its reader left.
		file, err := os.OpenFile(f.trace, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
		if err != nil {
			return nil, usage(err)
		}
		r.options = append(r.options, machines.Record(trace.NewWriter(file)))
		r.closers = append(r.closers, file.Close)
	}
	if f.verbose {
		r.options = append(r.options, machines.Record(trace.NewConsole(cmd.ErrOrStderr())))
	}
	if f.plot != "" && p.Goals() != nil {
		chart := plots.NewFront(strings.TrimSuffix("The front of "+show.Line(p.Name), " of "))
		r.options = append(r.options, machines.Record(chart))
		r.closers = append(r.closers, func() error { return chart.Save(f.plot) })
	} else if f.plot != "" {
		history := plots.NewConvergence(strings.TrimSuffix("Convergence on "+show.Line(p.Name), " on "), p.Maximize)
		r.options = append(r.options, machines.OnEvaluation(history.Add))
		r.closers = append(r.closers, func() error { return history.Save(f.plot) })
	}
	return r, nil
}

// close finishes the files.
func (r *recording) close() (err error) {
	for _, closer := range r.closers {
		err = errors.Join(err, closer())
	}
	return err
}
