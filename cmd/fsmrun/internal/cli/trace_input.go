package cli

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/trace"
)

// historyRoom caps the temporary file behind a live run or a piped trace: some tens of millions of transitions.
const historyRoom = 16 << 30

// openedTrace is a trace from the command line. Close it after use.
type openedTrace struct {
	*trace.Log
	close func() error
}

// openTrace reads a trace from a file, a pipe, or standard input for "-". Its errors are marked as bad input.
func openTrace(cmd *cobra.Command, path string) (*openedTrace, error) {
	if path == "-" {
		return spoolTrace("stdin", cmd.InOrStdin())
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, usage(fmt.Errorf("%s: %w", path, errors.Unwrap(err)))
	case info.IsDir():
		return nil, usage(fmt.Errorf("%s is a folder, not a trace", path))
	case info.Mode().IsRegular():
		log, err := trace.Open(path)
		if err != nil {
			return nil, usage(explainNoTrace(path, err))
		}
		return &openedTrace{log, log.Close}, nil
	}
	pipe, err := os.Open(path)
	if err != nil {
		return nil, usage(err)
	}
	defer func() { _ = pipe.Close() }() // it was only read
	return spoolTrace(path, pipe)
}

// explainNoTrace replaces the error for a file that is of another kind, and says how to come by a trace.
func explainNoTrace(path string, err error) error {
	switch kind := kindOfFile(path); kind {
	case filekind.Journal:
		return fmt.Errorf("%s: this is a journal, not a trace; repeat its run with --trace added, and the journal answers for the function", path)
	case filekind.Problem, filekind.NOMAD:
		return fmt.Errorf("%s: this is %s, not a trace; run it with --trace to record one", path, kind)
	default:
		return err
	}
}

// kindOfFile looks at the beginning of a plain file. A pipe cannot be read twice, so its kind is unknown.
func kindOfFile(path string) filekind.Kind {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return filekind.Unknown
	}
	file, err := os.Open(path)
	if err != nil {
		return filekind.Unknown
	}
	defer func() { _ = file.Close() }()                                                     // it was only read
	head, _ := bufio.NewReaderSize(file, filekind.EnoughToTell).Peek(filekind.EnoughToTell) // a shorter file is fine
	return filekind.Of(head)
}

func spoolTrace(name string, from io.Reader) (*openedTrace, error) {
	buffered := bufio.NewReader(from)
	if !startsLikeTrace(buffered) {
		return nil, usage(fmt.Errorf("%s: this is not a trace: it does not begin with a JSON object", name))
	}
	history, err := stepping.Load(name, buffered, historyRoom)
	if err != nil {
		return nil, usage(err)
	}
	return &openedTrace{history.Log(), history.Close}, nil
}

// isTraceFile tells a TRACE argument from a PROBLEM, by its ending or else by how a plain file begins.
func isTraceFile(path string) bool {
	if strings.EqualFold(filepath.Ext(path), ".jsonl") {
		return true
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	return startsLikeTrace(bufio.NewReader(file))
}

// startsLikeTrace looks for a brace, which no kind of problem file begins with, and consumes nothing.
func startsLikeTrace(input *bufio.Reader) bool {
	head, _ := input.Peek(input.Size()) // a shorter input is fine, and an error comes again when it is read
	for _, b := range head {
		if !bytes.Contains([]byte("\x00\t\n\r \xbb\xbf\xef\xfe\xff"), []byte{b}) { // blanks and byte-order marks
			return b == '{'
		}
	}
	return false
}
