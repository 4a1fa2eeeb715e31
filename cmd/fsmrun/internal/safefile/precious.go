package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
)

// journalRole is the role of the one output that may be a journal already, since a run adds to it.
const journalRole = "--journal"

var journalHeader = regexp.MustCompile(`^\s*\{\s*"journal"\s*:`)

// checkReplaceable refuses a file that cannot be written, and those that hold work which no command could make again:
// a problem file or a journal, also of another run.
func checkReplaceable(output Named) (err error) {
	file, err := os.OpenFile(output.Path, os.O_RDWR, 0)
	if err != nil {
		return cause(err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	head, err := io.ReadAll(io.LimitReader(file, 256))
	switch {
	case err != nil || output.Role == journalRole:
		return err
	case journalHeader.MatchString(problem.DecodeText(head)):
		return errors.New("that is a journal, which is never overwritten; choose another name")
	case strings.EqualFold(filepath.Ext(output.Path), ".toml"):
		return errors.New("that is a problem file, which is never overwritten; choose another name")
	}
	return nil
}
