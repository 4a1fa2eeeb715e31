package debugger

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// completions is the debugger's [completer].
func (d *debugger) completions(line string) (typed string, fitting []string) {
	start := strings.LastIndexAny(line, " (<>=+*,") + 1
	typed = line[start:]
	for _, word := range d.wordsAfter(strings.Fields(line[:start]), typed) {
		if strings.HasPrefix(word, typed) && !strings.ContainsFunc(word, func(r rune) bool { return !strconv.IsPrint(r) }) {
			fitting = append(fitting, word)
		}
	}
	slices.Sort(fitting)
	return typed, slices.Compact(fitting)
}

func (d *debugger) wordsAfter(earlier []string, typed string) (words []string) {
	if len(earlier) == 0 {
		return commandNames()
	}
	c, _ := findCommand(earlier[0]) // an unknown one has no name, and completes nothing
	switch {
	case c.name == "help":
		return commandNames()
	case c.name == "goto":
		return []string{"start", "end"}
	case c.name == "print" || c.name == "watch" || c.name == "break" && slices.Contains(earlier, "if"):
		words, _ = d.session.Variables()
	case c.name == "break" && len(earlier) == 1:
		return append(d.places(typed), "if")
	case c.name == "break":
		return []string{"if"}
	case c.name == "delete":
		for _, b := range d.session.Breakpoints() {
			words = append(words, strconv.Itoa(b.ID))
		}
	}
	return words
}

// places returns the states and machines that may follow the path typed so far.
func (d *debugger) places(typed string) (words []string) {
	log := d.session.Log()
	path := typed[:strings.LastIndexByte(typed, '/')+1]
	for _, machine := range log.Machines() {
		if path != "" && machine != log.Machine(strings.TrimSuffix(path, "/")) {
			continue
		}
		for _, state := range machine.States {
			words = append(words, path+state.Name)
			if state.Runs != "" {
				words = append(words, path+state.Runs+"/", machine.Name+"/")
			}
		}
	}
	return words
}

// sharedStart returns the longest beginning that sorted words have in common.
func sharedStart(words []string) string {
	shared := words[0]
	for !strings.HasPrefix(words[len(words)-1], shared) {
		_, size := utf8.DecodeLastRuneInString(shared)
		shared = shared[:len(shared)-size]
	}
	return shared
}
