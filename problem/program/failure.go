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

func (r *runner) timedOut(p *process, x []float64) error {
	return &failure{text: r.report(p, x, fmt.Sprintf("gave no answer within the time-out of %v", r.spec.Timeout))}
}

func (r *runner) failed(p *process, x []float64, what string) error {
	return &failure{r.report(p, x, what), wasToldToStop(p.cmd.ProcessState)}
}

func (r *runner) report(p *process, x []float64, what string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "the program %s", what)
	item := func(name string, lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&text, "\n  %-9s %s", name, spellControls(shorten(line, longestText)))
			name = ""
		}
	}
	item("command:", quoted(r.spec.Command))
	item("point:", strings.TrimSpace(string(pointLine(x)))+r.delivery())
	item("expected:", r.spec.expectation())
	if printed := p.printed.lines(); len(printed) > 0 {
		item("output:", printed...)
	} else {
		item("output:", "(none)")
	}
	item("stderr:", p.complaints.lines()...)
	return text.String()
}

func (r *runner) delivery() string {
	switch {
	case r.spec.Input == inputFile:
		return " (in a file whose path is the last argument)"
	case r.spec.Input == inputArgs:
		return " (in the arguments)"
	case r.marks != nil:
		return ` (on standard input; {marks} are replaced only when the input is "args")`
	}
	return " (on standard input)"
}

func (s *spec) expectation() string {
	numbers := spelling.Count(len(s.Outputs), "number") + " (" + strings.Join(s.Outputs, ", ") + ")"
	switch {
	case s.Input == inputStream:
		return "for each line of input, a line with " + numbers
	case s.NOMAD != nil:
		return "exit status 0, and a line with " + numbers
	}
	return "exit status 0, and a last line with " + numbers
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

// lines returns the last few. Dropping zero bytes makes UTF-16 legible wherever the tail begins.
func (t *tail) lines() (last []string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	text := strings.ToValidUTF8(string(bytes.ReplaceAll(withoutColours(t.kept), []byte{0}, nil)), "?")
	last = strings.FieldsFunc(strings.ReplaceAll(text, "\t", "  "), func(r rune) bool { return r == '\n' || r == '\r' })
	return last[max(0, len(last)-tailLines):]
}

var controls = regexp.MustCompile(`[\p{Cc}\x{202a}-\x{202e}\x{2066}-\x{2069}\x{200e}\x{200f}\x{061c}]`)

// spellControls writes control characters as escapes, so that a terminal shows them and does not obey them.
func spellControls(text string) string {
	return controls.ReplaceAllStringFunc(text, func(control string) string { return strings.Trim(strconv.QuoteToASCII(control), `"`) })
}
