// Package debugger is the prompt of "fsmrun debug": it reads commands, moves a stepping session, and shows each stop.
package debugger

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

// What [Run] returns when a signal has ended it, and when the run or its trace failed on the way.
var (
	ErrInterrupted = errors.New("interrupted")
	ErrShown       = errors.New("the run failed, as was shown")
)

// Options connect the debugger to its user.
type Options struct {
	In       io.Reader
	Out, Err io.Writer
	// Keyboard is In as a file, if a person types there and reads Out. They get a prompt with history and completion.
	Keyboard *os.File
	// Progress is a terminal on which to follow a long move, if any.
	Progress *os.File
	Colour   bool
	// Interrupts carries each Ctrl-C. The first stops a move after the current action; a second calls Abort.
	Interrupts <-chan os.Signal
	// Abort cuts off the evaluations of a live run, which ends it.
	Abort func()
}

type debugger struct {
	Options
	session *stepping.Session
	last    string // what an empty line repeats
	quit    bool
	trouble error // ErrShown, once the run or its trace has failed
}

// Run obeys commands until quit, the end of the input or the end of ctx. A mistaken command gets a message and
// changes nothing. A failure of the run is shown when it happens, and its history stays open.
func Run(ctx context.Context, session *stepping.Session, options Options) error {
	d := &debugger{Options: options, session: session}
	input := newScript(d.In)
	if d.Keyboard != nil {
		input = newPrompt(d.Keyboard, d.Out, d.completions)
	}
	d.greet()
	for !d.quit {
		line, err := input.read(ctx, d.Interrupts)
		switch {
		case errors.Is(err, io.EOF):
			d.quit = true
		case errors.Is(err, errLongLine):
			d.complain(err)
		case err != nil:
			return err
		default:
			d.obey(ctx, line)
		}
	}
	return d.trouble
}

func (d *debugger) obey(ctx context.Context, line string) {
	line = strings.Join(strings.Fields(line), " ")
	if line == "" {
		line = d.last
	}
	if line == "" || strings.HasPrefix(line, "#") {
		return
	}
	word, argument, _ := strings.Cut(line, " ")
	command, err := findCommand(word)
	if err == nil && command.argument == "" && argument != "" {
		err = fmt.Errorf("%s takes nothing after it", command.name)
	}
	if err == nil {
		err = command.run(d, ctx, argument)
	}
	d.last = line
	if err != nil {
		d.last = ""
		d.complain(err)
	}
}

func (d *debugger) complain(err error) { fmt.Fprintln(d.Err, "fsmrun:", show.Lines(err.Error())) }

// Terminal colours.
const (
	plain  = ""
	bold   = "1"
	faint  = "2"
	yellow = "33"
)

// say prints one line. Everything that the debugger shows passes here, so that text from a trace stays text.
func (d *debugger) say(colour, format string, args ...any) {
	line := show.Line(strings.TrimRight(fmt.Sprintf(format, args...), " "))
	if d.Colour && colour != plain {
		line = "\x1b[" + colour + "m" + line + "\x1b[0m"
	}
	fmt.Fprintln(d.Out, line)
}

// sayLines is say for text that may have several lines, such as a program's complaint. Later lines are indented.
func (d *debugger) sayLines(colour, format string, args ...any) {
	indent := ""
	for line := range strings.Lines(fmt.Sprintf(format, args...)) {
		d.say(colour, "%s%s", indent, strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "  "))
		indent = "    "
	}
}
