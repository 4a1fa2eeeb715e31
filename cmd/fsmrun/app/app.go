// Package app is the whole fsmrun command, for a program that adds machines of its own.
package app

import (
	"fmt"
	"os"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cli"
	"github.com/fsmrun/fsmrun/machines"
)

// Main runs the command line in [os.Args], and exits with its code. The given machines stand beside the built-in
// ones: run, debug, diagram, serve and bench take their names, and so does the parameter inner of penbar and filter.
func Main(own ...*machines.Machine) {
	if err := machines.Register(own...); err != nil {
		fmt.Fprintln(os.Stderr, "fsmrun:", err)
		os.Exit(1)
	}
	os.Exit(cli.Main())
}
