// Package filekind tells fsmrun's files apart by how they begin, whatever they are called.
package filekind

import (
	"regexp"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/nomad"
	"github.com/fsmrun/fsmrun/problem"
)

// Kind is what a file seems to be, in words that follow "this is".
type Kind string

// The kinds of file.
const (
	Unknown Kind = ""
	Problem Kind = "a problem file"
	NOMAD   Kind = "a NOMAD parameter file"
	Trace   Kind = "a trace"
	Journal Kind = "a journal"
	JSON    Kind = "JSON"
	Binary  Kind = "a binary file"
)

// EnoughToTell is how many bytes [Of] looks at.
const EnoughToTell = 64 << 10

var signs = []struct {
	kind    Kind
	pattern *regexp.Regexp
}{
	{Journal, regexp.MustCompile(`^\s*\{\s*"journal"\s*:`)},
	{Trace, regexp.MustCompile(`^\s*\{.*"kind"\s*:\s*"run"`)},
	{JSON, regexp.MustCompile(`^\s*\{`)},
	{Unknown, regexp.MustCompile(`^\s*<`)}, // a page or a picture may quote a problem
	{Problem, regexp.MustCompile(`(?im)^[\s\pZ]*(minimi[sz]e|maximi[sz]e|equations)[\t\pZ]*=`)},
	{Binary, regexp.MustCompile(`[\x00-\x08]`)},
}

// Of returns the kind of the file that begins with head.
func Of(head []byte) Kind {
	head = head[:min(len(head), EnoughToTell)]
	text := strings.TrimLeft(problem.DecodeText(head), "\x00")
	for _, sign := range signs {
		if sign.pattern.MatchString(text) {
			return sign.kind
		}
	}
	if nomad.Recognise("", head) {
		return NOMAD
	}
	return Unknown
}
