package debugger

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

const (
	promptText  = "(fsmrun) "
	keptHistory = 1000
)

// prompt is a line editor. The terminal is raw only while a line is typed, so during a move Ctrl-C is a signal.
type prompt struct {
	editor   *term.Terminal
	screen   io.Writer
	complete completer
}

// completer returns the word that is being typed at the end of a line, and the sorted words that it may become.
type completer func(line string) (typed string, fitting []string)

func newPrompt(keyboard *os.File, screen io.Writer, complete completer) input {
	p := newEditor(keyboard, screen, complete)
	return input{prepare: func() (func(), error) { return p.makeRaw(keyboard) }, readLine: p.readLine}
}

func newEditor(keyboard io.Reader, screen io.Writer, complete completer) *prompt {
	p := &prompt{screen: screen, complete: complete}
	p.editor = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{&keys{from: keyboard}, screen}, promptText)
	p.editor.History = new(history)
	p.editor.AutoCompleteCallback = p.onKey
	return p
}

func (p *prompt) readLine() (string, error) {
	line, err := p.editor.ReadLine()
	switch {
	case errors.Is(err, io.EOF):
		fmt.Fprint(p.screen, "\r\n")
	case errors.Is(err, term.ErrPasteIndicator): // the line is good; the terminal only marks what is pasted
		err = nil
	}
	return line, err
}

func (p *prompt) makeRaw(keyboard *os.File) (restore func(), err error) {
	for _, file := range []*os.File{keyboard, os.Stdout} { // Windows tells the size of an output only
		if width, height, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			_ = p.editor.SetSize(width, height) // it only repaints
			break
		}
	}
	fd := int(keyboard.Fd())
	cooked, err := term.MakeRaw(fd)
	return func() { _ = term.Restore(fd, cooked) }, err // that fails only if the terminal has gone
}

// onKey completes a word at Tab as far as it can, and lists the choices when it can go no further.
func (p *prompt) onKey(line string, at int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	typed, fitting := p.complete(line[:at])
	if len(fitting) == 0 {
		return "", 0, false
	}
	added := sharedStart(fitting)[len(typed):]
	if len(fitting) == 1 && !strings.HasSuffix(fitting[0], "/") {
		added += " "
	}
	if added == "" {
		fmt.Fprintf(p.editor, "%s%s\n%s\n", promptText, line, strings.Join(fitting, "  "))
	}
	return line[:at] + added + line[at:], at + len(added), true
}

// keys makes Ctrl-C clear the line. The editor would take it for the end of the input, and the run would be lost.
type keys struct {
	from    io.Reader
	pending []byte
}

func (k *keys) Read(into []byte) (int, error) {
	const (
		ctrlC         = "\x03"
		toEndAndErase = "\x05\x15"
	)
	if len(k.pending) == 0 {
		count, err := k.from.Read(into)
		if count == 0 {
			return 0, err
		}
		k.pending = bytes.ReplaceAll(into[:count], []byte(ctrlC), []byte(toEndAndErase))
	}
	count := copy(into, k.pending)
	k.pending = k.pending[count:]
	return count, nil
}

// history leaves out empty lines and repeats, which stepping makes many of.
type history []string

func (h *history) Add(line string) {
	if strings.TrimSpace(line) != "" && (h.Len() == 0 || h.At(0) != line) {
		*h = append((*h)[max(0, h.Len()+1-keptHistory):], line)
	}
}

func (h *history) Len() int { return len(*h) }

func (h *history) At(age int) string { return (*h)[h.Len()-1-age] }
