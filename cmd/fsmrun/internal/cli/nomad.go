package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

// nomadSource is what a NOMAD parameter file says besides the problem.
type nomadSource struct{}

// isNOMAD reports whether a file is a NOMAD parameter file.
func isNOMAD(string, []byte) bool { return false }

// loadNOMAD reads a NOMAD parameter file. Its budgets and seed become the source's options.
func loadNOMAD(*cobra.Command, string, []byte) (source, error) {
	return source{}, errors.New("NOMAD parameter files are not read yet")
}
