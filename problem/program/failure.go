package program

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// How much of each thing a failure's message shows.
const (
	tailBytes   = 2048
	tailLines   = 8
	longestWord = 40
	longestText = 200
)

// failure is why one point has no value.
type failure struct {
	text       string
	toldToStop bool // somebody else sent the program SIGINT or SIGTERM
}

func (f *failure) Error() string { return f.text }

func (r *runner) timedOut(e *evaluation) error {
	return &failure{text: r.explain(e, fmt.Sprintf("gave no answer within the time-out of %v", r.spec.Timeout))}
}

func (r *runner) failed(e *evaluation, what string) error {
	return &failure{r.explain(e, what), wasToldToStop(e.process.cmd.ProcessState)}
}

// explain puts the reason on the first line, and what is particular to the point below it.
func (r *runner) explain(e *evaluation, what string) string {
	var w items
	w.WriteString("the program " + spellControls(what))
	if r.report != nil { // which has the rest
		w.add("expected:", r.expectation()...)
		return w.String()
	}
	w.add("command:", quoted(r.spec.Command))
	w.add("point:", strings.Join(e.point.words(), " ")+r.delivery())
	w.add("expected:", r.expectation()...)
	w.add("output:", e.process.printedLines()...)
	w.add("stderr:", e.process.complaints.lines()...)
	return w.String()
}

func (p *process) printedLines() []string {
	if printed := p.printed.lines(); len(printed) > 0 {
		return printed
	}
	return []string{"(none)"}
}

func (r *runner) delivery() string {
	switch {
	case len(r.spec.Templates) > 0:
		return " (in the templates)"
	case r.spec.Input == inputFile:
		return " (in a file whose path is the last argument)"
	case r.spec.Input == inputArgs:
		return " (in the arguments)"
	case r.marks != nil:
		return ` (on standard input; {marks} are replaced only when the input is "args")`
	}
	return " (on standard input)"
}

func (r *runner) expectation() (lines []string) {
	switch {
	case r.spec.Input == inputStream:
		return []string{"for each line of input, " + r.expectedLine()}
	case r.spec.NOMAD != nil:
		return []string{"exit status 0, and " + r.expectedLine()}
	}
	for _, s := range r.sources {
		switch {
		case len(s.sought) > 0 && s.file == "":
			lines = append(lines, "a last line with "+numbersOf(s.sought)+", or name = value for each")
		case len(s.sought) > 0:
			lines = append(lines, numbersOf(s.sought)+" in "+s.file)
		}
		if len(s.stated) > 0 {
			lines = append(lines, fmt.Sprintf("%s in %v", numbersOf(s.stated), s))
		}
	}
	return []string{"exit status 0, and " + strings.Join(lines, "; ")}
}

func (r *runner) expectedLine() string {
	return "a line with " + numbersOf(slices.Concat(r.sources[0].sought, r.sources[0].stated))
}

func numbersOf(list []output) string {
	var names []string
	for _, o := range list {
		names = append(names, o.String())
	}
	return spelling.Count(countNumbers(list), "number") + " (" + spelling.List(names) + ")"
}

func quoted(command []string) string {
	words := slices.Clone(command)
	for i, word := range words {
		if word == "" || strings.ContainsAny(word, " \t\n\"'") {
			words[i] = strconv.Quote(word)
		}
	}
	return strings.Join(words, " ")
}

func shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	kept  []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.kept = append(t.kept, data[max(0, len(data)-tailBytes):]...)
	if extra := len(t.kept) - tailBytes; extra > 0 {
		t.kept = slices.Delete(t.kept, 0, extra)
	}
	return len(data), nil
}

func (t *tail) fill(source io.Reader) {
	_, _ = io.CopyBuffer(t, source, make([]byte, pipeRoom)) // any error is the end of the pipe
}

func (t *tail) reset() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.kept = t.kept[:0]
}

func (t *tail) bytes() []byte {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return slices.Clone(t.kept)
}

// lines returns the last few. Dropping zero bytes makes UTF-16 legible wherever the tail begins.
func (t *tail) lines() (last []string) {
	text := strings.ToValidUTF8(string(bytes.ReplaceAll(withoutColours(t.bytes()), []byte{0}, nil)), "?")
	last = strings.FieldsFunc(strings.ReplaceAll(text, "\t", "  "), func(r rune) bool { return r == '\n' || r == '\r' })
	return last[max(0, len(last)-tailLines):]
}

var controls = regexp.MustCompile(`[\p{Cc}\x{202a}-\x{202e}\x{2066}-\x{2069}\x{200e}\x{200f}\x{061c}]`)

// spellControls writes control characters as escapes, so that a terminal shows them and does not obey them.
func spellControls(text string) string {
	return controls.ReplaceAllStringFunc(text, func(control string) string { return strings.Trim(strconv.QuoteToASCII(control), `"`) })
}
