package debugger

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// command is one row of the help, and what it does.
type command struct {
	name     string
	argument string // as the help shows it; empty if it takes none
	aliases  []string
	summary  string
	detail   string
	run      func(d *debugger, ctx context.Context, argument string) error
}

func commands() []command {
	return []command{
		{"step", "[N]", []string{"s"}, "make one transition, or N, going into nested machines",
			"A breakpoint on the way stops it early.", (*debugger).step},
		{"next", "[N]", []string{"n"}, "make one transition of this machine, or N, going over nested ones",
			"A breakpoint inside the nested machine stops it there.", (*debugger).next},
		{"out", "", []string{"finish"}, "run until the machine around this one makes a transition", "", (*debugger).out},
		{"back", "[N]", nil, "go back one transition, or N",
			"Going back evaluates nothing, and neither does going forwards again.", (*debugger).back},
		{"continue", "", []string{"c", "run"}, "run to a breakpoint, a change in a watched variable, or the end",
			"Ctrl-C stops it after the current action, and the run can go on.", (*debugger).continueRun},
		{"reverse", "", []string{"rc"}, "continue backwards, to a breakpoint, a change in a watched variable, or the start",
			"It evaluates nothing.", (*debugger).reverse},
		{"goto", "SEQ", nil, "go to a transition by its number, or to start or end",
			"It passes breakpoints, and runs a live run as far as is needed.", (*debugger).goTo},
		{"break", "[STATE] [if EXPR]", []string{"b"}, "stop on arriving in a state, or when a condition holds; alone, list them",
			`STATE may name its machine, as in nm/reflect or penbar/nm/reflect.
EXPR is a formula over the names that print shows, with comparisons, and, or, not:
  break if f < 1e-3 and violation == 0
  break reflect if x[1] > 0.5 or evaluations >= 100`, (*debugger).setBreakpoint},
		{"watch", "VAR", nil, "show a variable at every stop, and stop continue when it changes",
			"VAR may be a part of a variable, such as x[2].", (*debugger).watch},
		{"delete", "[N...]", []string{"d", "unwatch"}, "remove breakpoints and watches by number or name; alone, all of them", "", (*debugger).delete},
		{"print", "[VAR]", []string{"p"}, "show the variables, or one of them with all its digits",
			`VAR may be a part of a variable, such as x[2] or simplex[1][2]. Indexes start at 1.
f, violation, best_x and the problem's own variables are those of the best point so far.`, (*debugger).print},
		{"where", "", []string{"w", "bt"}, "show the stack of machines, and the edges out of this state", "", (*debugger).where},
		{"help", "[COMMAND]", []string{"?"}, "show this list, or more about one command", "", (*debugger).help},
		{"quit", "", []string{"exit"}, "leave", "", (*debugger).leave},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

// findCommand takes a name, an alias, or the beginning of just one name, in any letter case.
func findCommand(word string) (command, error) {
	typed := strings.ToLower(word)
	var fitting []command
	for _, c := range commands() {
		if c.name == typed || slices.Contains(c.aliases, typed) {
			return c, nil
		}
		if strings.HasPrefix(c.name, typed) {
			fitting = append(fitting, c)
		}
	}
	if len(fitting) == 1 {
		return fitting[0], nil
	}
	return command{}, fmt.Errorf("there is no command %q; there are %s", word, strings.Join(commandNames(), ", "))
}

func (c command) usage() string { return c.name + " " + c.argument }

func (d *debugger) help(_ context.Context, topic string) error {
	if topic == "" {
		for _, c := range commands() {
			d.paragraph(fmt.Sprintf("  %-23s  ", c.usage()), c.summary)
		}
		d.paragraph("", "An empty line repeats the last command. The first letters of a command are enough.")
		return nil
	}
	c, err := findCommand(topic)
	if err != nil {
		return err
	}
	d.say(bold, "%s", c.usage())
	d.paragraph("  ", strings.ToUpper(c.summary[:1])+c.summary[1:]+".")
	for line := range strings.Lines(c.detail) {
		words := strings.TrimLeft(line, " ")
		d.paragraph("  "+strings.TrimSuffix(line, words), words)
	}
	if c.aliases != nil {
		d.say(plain, "  Also: %s", strings.Join(c.aliases, ", "))
	}
	return nil
}

// paragraph prints text after a lead, broken between words to fit 80 columns, with the later lines under the first.
func (d *debugger) paragraph(lead, text string) {
	const width = 79
	line := lead
	for i, word := range strings.Fields(text) {
		if i > 0 && len(line)+len(word) > width {
			d.say(plain, "%s", line)
			line = strings.Repeat(" ", len(lead))
		}
		line += word + " "
	}
	d.say(plain, "%s", line)
}

func (d *debugger) leave(context.Context, string) error {
	d.quit = true
	return nil
}
