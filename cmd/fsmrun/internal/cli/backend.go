package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
)

// backendFlags say where evaluations run and where they are recorded.
type backendFlags struct {
	program     programFlags
	nats        natsFlags
	journal     string
	retryFailed bool
	from        []string
	imported    *journal.Imported // what those files hold; nil until they are read

	waitsForBatches bool // the run has several jobs, and is not asynchronous
}

func (f *backendFlags) register(cmd *cobra.Command) {
	f.program.register(cmd)
	cmd.Flags().StringVar(&f.journal, "journal", "", "record each evaluation in this `file`, and resume from what it holds")
	cmd.Flags().BoolVar(&f.retryFailed, "retry-failed", false, "evaluate again the points that the journal has as failed")
	cmd.Flags().StringArrayVar(&f.from, "from", nil, "start from the earlier results in this `file`, a journal or a CSV; repeatable")
	f.nats.register(cmd, "send evaluations to the workers at this NATS `URL`")
}

func (f *backendFlags) check(cmd *cobra.Command) error {
	switch {
	case cmd.Flags().Changed("journal") && f.journal == "":
		return errors.New("--journal needs the name of a file")
	case f.retryFailed && f.journal == "":
		return errors.New("--retry-failed needs --journal")
	case f.nats.URL != "" && f.program.given():
		return errors.New("with --nats the program runs on the workers, so give --timeout and --input to them")
	}
	return f.nats.check(cmd)
}

// connect makes the problem's black box ready to evaluate. Call disconnect when the run has ended.
func (f *backendFlags) connect(ctx context.Context, cmd *cobra.Command, s source, jobs int) (disconnect func() error, err error) {
	if err := f.check(cmd); err != nil {
		return nil, usage(err)
	}
	b := &backend{backendFlags: f, cmd: cmd, source: s}
	if err := b.open(ctx, jobs); err != nil {
		if ctx.Err() != nil {
			err = exitError{exitInterrupted, err}
		} else {
			err = usage(err)
		}
		return nil, errors.Join(err, b.close())
	}
	return b.close, nil
}

// backend wraps a problem's black box in layers: the program or the cluster, the journal, and giving up.
type backend struct {
	*backendFlags
	source
	cmd     *cobra.Command
	closers []func() error

	hasWorked   bool // there are earlier results, so if the program fails now, that is an outage
	warmStarted bool
}

func (b *backend) open(ctx context.Context, jobs int) (err error) {
	var run *cluster.Run
	if b.nats.URL != "" {
		run, err = b.dial(ctx, jobs)
	} else {
		err = b.startProgram()
	}
	if err != nil {
		return err
	}
	if b.waitsForBatches && b.problem.Program != nil {
		load := followWorkload(b.problem)
		b.closers = append(b.closers, func() error {
			load.noteIfIdle(b.cmd, jobs)
			return nil
		})
	}
	b.hasWorked = b.imported != nil && b.imported.Archive.Len() > 0
	if b.imported != nil && b.imported.Scored {
		b.problem.BlackBox = new(b.problem.BlackBox.WithoutFormula())
	}
	journalID, err := b.openJournal()
	if err != nil {
		return err
	}
	if b.problem.Program != nil && !b.hasWorked {
		measureWith(b.problem, giveUpIfBroken(b.problem.BlackBox, noter(b.cmd)))
	}
	if run != nil {
		return run.Begin(ctx, journalID, b.retryFailed)
	}
	return nil
}

func (b *backend) startProgram() error {
	stop, err := b.program.connect(b.cmd, b.source)
	if err == nil {
		b.closers = append(b.closers, stop)
	}
	return err
}

func (b *backend) dial(ctx context.Context, jobs int) (*cluster.Run, error) {
	card, err := cluster.CardOf(b.problem)
	if err != nil {
		return nil, err
	}
	run, err := cluster.Dial(ctx, b.nats.access(), card, noter(b.cmd))
	if err != nil {
		return nil, err
	}
	if jobs == 1 && !b.cmd.Flags().Changed("jobs") {
		note(b.cmd, "one point at a time goes to the workers; set --jobs to the number of their slots")
	}
	measureWith(b.problem, run.Evaluate)
	b.closers = append(b.closers, func() error {
		run.Close(ctx.Err() != nil)
		return nil
	})
	return run, nil
}

func (b *backend) openJournal() (id string, err error) {
	if b.journal == "" {
		return "", nil
	}
	j, err := journal.Open(b.journal, b.problem)
	if err != nil && b.imported != nil && b.imported.Scored {
		err = fmt.Errorf("%w (--from lacks the program's own outputs, so it cannot go with a journal that has them)", err)
	}
	if err != nil {
		return "", err
	}
	if b.retryFailed {
		j.RetryFailed()
	}
	if outdated := j.Counts().Outdated; outdated > 0 {
		file, _ := b.problem.Program.Revision()
		note(b.cmd, "%s has changed since it gave %s in %s; they are replayed all the same, so use a new journal if its results have changed",
			file, show.Count(outdated, "value"), b.journal)
	}
	j.OnNote(func(text string) {
		b.warmStarted = true
		note(b.cmd, "%s", text)
	})
	b.problem.BlackBox = j.Problem().BlackBox
	b.hasWorked = b.hasWorked || j.HasValues()
	b.closers = append(b.closers, func() error {
		b.noteReplay(j.Counts())
		return j.Close()
	})
	return j.ID(), nil
}

func (b *backend) noteReplay(counts journal.Counts) {
	if counts.Recorded == 0 || counts.Replayed == 0 && b.warmStarted {
		return
	}
	text := fmt.Sprintf("replayed %s of the %d in %s", show.Count(counts.Replayed, "evaluation"), counts.Recorded, b.journal)
	if counts.ReplayedFailures > 0 {
		text += fmt.Sprintf("; %d had failed, and --retry-failed tries those again", counts.ReplayedFailures)
	}
	note(b.cmd, "%s", text)
}

func (b *backend) close() (err error) {
	for _, closer := range slices.Backward(b.closers) {
		err = errors.Join(err, closer())
	}
	b.closers = nil
	return err
}

// measureWith gives the problem a black box of its own, which differs only in its measurement.
func measureWith(p *problem.Problem, measure problem.Evaluator) {
	p.BlackBox = new(p.BlackBox.WithMeasure(measure))
}
