package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

// checkedWriter keeps the first error in writing standard output, so that a full disk is never silent.
type checkedWriter struct {
	file *os.File
	err  error
}

func (w *checkedWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

// isTerminal reports whether a person is reading the file as it is written.
func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// colourful reports whether to write colour to the file.
func colourful(file *os.File) bool { return isTerminal(file) && os.Getenv("NO_COLOR") == "" }

// writeOutput replaces the file with data, or prints data if the path is empty.
func writeOutput(cmd *cobra.Command, path string, data []byte) error {
	write := func(out io.Writer) error {
		_, err := out.Write(data)
		return err
	}
	if path == "" {
		return write(cmd.OutOrStdout())
	}
	return safefile.Write(path, write)
}

// printJSON writes a value as one line of JSON.
func printJSON[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// note tells the user something that is no part of the answer.
func note(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintln(cmd.ErrOrStderr(), "fsmrun: note:", show.Lines(fmt.Sprintf(format, args...)))
}

// noter is [note] for a package that does not know of commands.
func noter(cmd *cobra.Command) func(string) { return func(text string) { note(cmd, "%s", text) } }
