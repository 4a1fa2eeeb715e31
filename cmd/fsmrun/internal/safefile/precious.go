package safefile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
)

// journalRole is the role of the one output that may be a journal already, since a run adds to it.
const journalRole = "--journal"

// checkReplaceable refuses a file that cannot be written, and those that hold work which no command could make again:
// a problem file or a journal, also of another run.
func checkReplaceable(output Named) (err error) {
	file, err := os.OpenFile(output.Path, os.O_RDWR, 0)
	if err != nil {
		return cause(err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	head, err := io.ReadAll(io.LimitReader(file, filekind.EnoughToTell))
	if err != nil || output.Role == journalRole {
		return err
	}
	kind := filekind.Of(head)
	if kind != filekind.Journal && strings.EqualFold(filepath.Ext(output.Path), ".toml") {
		kind = filekind.Problem // though it may be unfinished
	}
	if kind == filekind.Journal || kind == filekind.Problem || kind == filekind.NOMAD {
		return fmt.Errorf("that is %s, which is never overwritten; choose another name", kind)
	}
	return nil
}
