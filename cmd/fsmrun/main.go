// Command fsmrun is a black-box optimiser that you can watch, step and resume. Run "fsmrun help" to begin.
package main

import (
	"os"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cli"
)

func main() { os.Exit(cli.Main()) }
