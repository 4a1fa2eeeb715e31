package cli

import (
	"encoding/json"
	"io"
	"os"

	"golang.org/x/term"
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

// printJSON writes a value as one line of JSON.
func printJSON[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
