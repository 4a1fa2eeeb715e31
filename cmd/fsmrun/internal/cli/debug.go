package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/debugger"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/trace"
)

func init() { addCommand(newDebugCommand) }

// debugCommand is one use of "fsmrun debug".
type debugCommand struct {
	cmd      *cobra.Command
	flags    runFlags
	output   outputFlags
	commands *os.File
}

func newDebugCommand() *cobra.Command {
	d := &debugCommand{commands: os.Stdin}
	d.cmd = &cobra.Command{
		Use:   "debug [PROBLEM or TRACE] [flags] [-- PROGRAM...]",
		Short: "Step through a live run or a recorded one, forwards and backwards",
		Long: `Step through a run, one transition at a time. A problem is given as for "fsmrun run", and a
trace is a file that --trace wrote. Going back evaluates nothing.

Commands come from a prompt or from a pipe: step [N], next, out, back [N], continue, goto SEQ,
break STATE, break [STATE] if EXPR, watch VAR, delete, print [VAR], where, help and quit.`,
		Example: `  fsmrun debug B1 -m hj
  fsmrun debug run.jsonl
  printf 'break if f < 1\ncontinue\nprint\n' | fsmrun debug S208 -m nm`,
		RunE: func(_ *cobra.Command, args []string) error { return d.run(args) },
	}
	d.flags.register(d.cmd)
	d.output.register(d.cmd)
	d.cmd.Flags().Lookup("json").Usage = "on leaving, print the result as one JSON object; all else goes to standard error"
	return d.cmd
}

func (d *debugCommand) run(args []string) error {
	switch {
	case len(args) == 0 && !d.flags.source.given(args):
		return usage(errors.New(`give a problem or a trace, as in "fsmrun debug B1 -m hj" or "fsmrun debug run.jsonl"`))
	case len(args) != 1 || d.cmd.ArgsLenAtDash() == 0:
		return d.live(args)
	case isTraceFile(args[0]):
		return d.replay(openTrace(d.cmd, args[0]))
	}
	pipe, err := d.openPipe(args[0])
	if err != nil {
		return usage(err)
	} else if pipe == nil {
		return d.live(args)
	}
	input := bufio.NewReader(pipe)
	if startsLikeTrace(input) {
		return d.replay(spoolTrace(args[0], input))
	}
	d.cmd.SetIn(input)
	return d.live([]string{"-"})
}

// openPipe opens an argument that can be read only once, and returns nil for any other. If it is standard input,
// commands are then taken from the terminal. Both stay open until the process ends.
func (d *debugCommand) openPipe(name string) (pipe io.Reader, err error) {
	if name != "-" {
		if info, err := os.Stat(name); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
			return os.Open(name)
		}
		return nil, nil
	}
	terminal := "/dev/tty"
	if runtime.GOOS == "windows" {
		terminal = "CONIN$"
	}
	if d.commands, err = os.OpenFile(terminal, os.O_RDWR, 0); err != nil {
		return nil, errors.New("standard input cannot hold both the problem and the commands, and there is no terminal; give the problem as a file")
	}
	return os.Stdin, nil
}

func (d *debugCommand) replay(recorded *openedTrace, err error) error {
	if err != nil {
		return err
	}
	d.cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name != "json" {
			err = usage(fmt.Errorf("--%s is for a live run, and a trace is one that has been made already", flag.Name))
		}
	})
	if err == nil {
		ctx, stop := terminable(d.cmd)
		defer stop()
		err = errors.Join(d.converse(ctx, stepping.Recorded(recorded.Log), nil), d.printResult(recorded.Log))
	}
	return errors.Join(err, recorded.close())
}

func (d *debugCommand) live(args []string) (err error) {
	ctx, stop := terminable(d.cmd)
	defer stop()
	life, abort := context.WithCancel(ctx)
	defer abort()
	job, err := d.flags.prepareRecorded(life, d.cmd, args, &d.output)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, job.disconnect()) }()
	session, err := stepping.Live(life, job.problem, historyRoom, job.options...)
	if err != nil {
		return err
	}
	return errors.Join(d.converse(ctx, session, abort), session.Close(), d.printResult(session.Log()))
}

func (d *debugCommand) converse(ctx context.Context, session *stepping.Session, abort func()) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)

	screen := os.Stdout
	out := d.cmd.OutOrStdout()
	if d.output.json {
		out = d.cmd.ErrOrStderr()
		screen = os.Stderr
	}
	options := debugger.Options{In: d.commands, Out: out, Err: d.cmd.ErrOrStderr(), Colour: colourful(screen), Interrupts: interrupts, Abort: abort}
	if isTerminal(d.commands) && isTerminal(screen) {
		options.Keyboard = d.commands
	}
	if isTerminal(os.Stderr) && !d.output.verbose {
		options.Progress = os.Stderr
	}
	err := debugger.Run(ctx, session, options)
	switch {
	case errors.Is(err, debugger.ErrInterrupted):
		return exitWith(exitInterrupted)
	case errors.Is(err, debugger.ErrShown):
		return exitWith(exitFailure)
	}
	return err
}

func (d *debugCommand) printResult(log *trace.Log) error {
	if !d.output.json {
		return nil
	}
	result, ended := log.Result()
	if !ended {
		return errors.New("there is no result to print: the trace was cut off")
	}
	return printJSON(d.cmd.OutOrStdout(), result)
}
