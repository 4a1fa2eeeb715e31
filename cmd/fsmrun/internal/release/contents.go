package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// file is one entry of an archive.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// sharedFiles returns what every archive holds: the manual, the shell completions and the libraries' licences.
func sharedFiles() (files []file, err error) {
	manual, err := output(nil, "git", "ls-files", "README.md", "docs", "diagrams/*.svg")
	if err != nil {
		return nil, err
	}
	for name := range strings.FieldsSeq(string(manual)) {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name, 0o644, data})
	}
	for _, shell := range [][2]string{{"bash", "fsmrun.bash"}, {"zsh", "_fsmrun"}, {"fish", "fsmrun.fish"}, {"powershell", "fsmrun.ps1"}} {
		script, err := output([]string{"CGO_ENABLED=0"}, "go", "run", "-trimpath", command, "completion", shell[0])
		if err != nil {
			return nil, err
		}
		files = append(files, file{"completions/" + shell[1], 0o644, script})
	}
	notices, err := licences()
	return append(files, file{"THIRD_PARTY.txt", 0o644, notices}), err
}

// licences joins the licence and notice files of every module that is linked into the command.
func licences() ([]byte, error) {
	listing, err := output(nil, "go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}\n{{end}}{{end}}", command)
	if err != nil {
		return nil, err
	}
	var joined bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(listing)))) {
		module, folder, found := strings.Cut(strings.TrimSpace(line), "\t")
		if !found {
			continue
		}
		names, err := filepath.Glob(filepath.Join(folder, "[LN][IO][CT][EI][NC]*")) // LICENSE, LICENCE, NOTICE
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if text, err := os.ReadFile(name); err == nil { // a folder of that name is passed over
				fmt.Fprintf(&joined, "==== %s: %s\n\n%s\n", module, filepath.Base(name), text)
			}
		}
	}
	return joined.Bytes(), nil
}
