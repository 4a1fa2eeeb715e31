package debugger

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

// breakArgument: [STATE] ['if' EXPR]. In a plain machine, a state's name may hold spaces.
var breakArgument = regexp.MustCompile(`^(?:(.*?) )??(?i:if)(?:$| (.*)|(\(.*))$`)

func (d *debugger) setBreakpoint(_ context.Context, argument string) error {
	if argument == "" {
		d.listBreakpoints()
		return nil
	}
	place := argument
	condition := ""
	if parts := breakArgument.FindStringSubmatch(argument); parts != nil {
		place = parts[1]
		condition = parts[2] + parts[3]
		if condition == "" {
			return errors.New(`"if" needs a condition after it, as in "break if f < 1"`)
		}
	}
	breakpoint, err := d.session.Break(place, condition)
	switch {
	case err != nil && condition == "" && strings.ContainsAny(place, "<>="):
		return errors.New(`a condition needs "if" before it, as in "break if f < 1"`)
	case err != nil:
		return err
	}
	d.confirm(breakpoint)
	return nil
}

func (d *debugger) watch(_ context.Context, argument string) error {
	if argument == "" {
		return errors.New(`watch needs a variable, as in "watch f"; print lists them`)
	}
	breakpoint, err := d.session.Watch(argument)
	if err == nil {
		d.confirm(breakpoint)
	}
	return err
}

func (d *debugger) confirm(b stepping.Breakpoint) {
	d.say(plain, "%s", describe(b))
	for _, name := range b.Unseen {
		d.say(yellow, "No machine has shown a variable %s so far, but one that is still to come may.", name)
	}
}

func describe(b stepping.Breakpoint) string {
	if b.Watched != nil {
		return fmt.Sprintf("watch %d: %s", b.ID, b)
	}
	return fmt.Sprintf("breakpoint %d: %s", b.ID, b)
}

func (d *debugger) listBreakpoints() {
	all := d.session.Breakpoints()
	if len(all) == 0 {
		d.say(plain, `There are no breakpoints. Set one with "break STATE" or "break if EXPR".`)
	}
	for _, b := range all {
		d.say(plain, "%s", describe(b))
	}
}

func (d *debugger) delete(_ context.Context, argument string) error {
	doomed, err := d.chooseBreakpoints(argument)
	if err != nil {
		return err
	}
	deleted := 0
	for _, b := range doomed {
		if d.session.Delete(b.ID) {
			deleted++
		}
	}
	d.say(plain, "deleted %s", show.Count(deleted, "breakpoint"))
	return nil
}

// chooseBreakpoints reads a list of numbers, states and watched variables. An empty one means all.
func (d *debugger) chooseBreakpoints(argument string) (chosen []stepping.Breakpoint, err error) {
	all := d.session.Breakpoints()
	if argument == "" || strings.EqualFold(argument, "all") {
		return all, nil
	}
	for word := range strings.FieldsSeq(strings.ReplaceAll(argument, ",", " ")) {
		before := len(chosen)
		for _, b := range all {
			if slices.Contains([]string{strconv.Itoa(b.ID), b.State, b.Place(), b.String()}, word) {
				chosen = append(chosen, b)
			}
		}
		if len(chosen) == before {
			return nil, fmt.Errorf(`there is no breakpoint %s; "break" lists them`, word)
		}
	}
	return chosen, nil
}
