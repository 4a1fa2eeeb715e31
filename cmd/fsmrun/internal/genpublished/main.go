// Command genpublished repeats the runs of the five publications, and rewrites the table of docs/published.md.
// Run it from the project's root. It takes a few minutes.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

const page = "docs/published.md"

// line is one row of the table.
type line struct{ source, machine, measure, published, here, why string }

func main() {
	if err := generate(); err != nil {
		fmt.Fprintln(os.Stderr, "genpublished:", err)
		os.Exit(1)
	}
}

func generate() error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	lab := &lab{folder: "machines/testdata"}
	lines := slices.Concat(lab.correia(), lab.abreu(), lab.viana(), lab.cardoso(), lab.petry())
	if lab.err != nil {
		return lab.err
	}
	if text, err = withTable(text, lines); err != nil {
		return err
	}
	return os.WriteFile(page, text, 0o644)
}

var tableRows = regexp.MustCompile(`(?m)(^\|.*\n)+`)

// withTable replaces the page's first table.
func withTable(text []byte, lines []line) ([]byte, error) {
	place := tableRows.FindIndex(text)
	if place == nil {
		return nil, errors.New(page + " has no table to replace")
	}
	table := bytes.NewBufferString("| source | machine | measure | published | here | why they differ |\n| --- | --- | --- | --- | --- | --- |\n")
	previous := ""
	for _, l := range lines {
		source := l.source
		if source == previous {
			source = ""
		}
		previous = l.source
		fmt.Fprintf(table, "| %s |\n", strings.Join([]string{source, "`" + l.machine + "`", l.measure, l.published, l.here, l.why}, " | "))
	}
	return slices.Concat(text[:place[0]], table.Bytes(), text[place[1]:]), nil
}
