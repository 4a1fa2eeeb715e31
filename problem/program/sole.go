package program

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

// bareNumberPattern reads a number that stands alone on its line.
const bareNumberPattern = `^\s*([-+.\d]\S*)\s*$`

var (
	// A label, which has no number for a word, and then an = or a colon; or a single word and a space.
	soleLabel = regexp.MustCompile(`^\s*(?:((?:[^\s\d=:][^\s=:]*\s+)*[^\s\d=:][^\s=:]*)\s*(?::=|[=:])|([\pL_][\pL\pN_]*)\s)`)
	// Labels with which a program signs off after it has printed its result.
	signOff = regexp.MustCompile(`(?i)\b(?:time|elapsed|runtime|took|seconds|iterations?|steps?|exit|status|code|version)\b`)
	// Labels of something that has gone wrong. "Error" alone is what a fit minimises.
	complaint = regexp.MustCompile(`(?i)\b(?:warning|fatal|failed|errno|(?:exit|error|return) (?:code|status))\b`)
)

// soleValue reads the only output of a program from a last line that has one number, whatever its label.
// It declines where something above that line may as well be the answer.
type soleValue struct {
	bareAbove     bool // a number stood alone on an earlier line
	labelledAbove bool
}

// passed takes note of a line that is not the last, and that holds this many numbers and nothing else.
func (s *soleValue) passed(line []byte, numbers int) {
	s.bareAbove = s.bareAbove || numbers == 1
	s.labelledAbove = s.labelledAbove || bytes.ContainsAny(line, "=:") && bytes.ContainsAny(line, "0123456789")
}

// read takes the last line, and the JSON object that ends there if one does.
func (s *soleValue) read(line []byte, object jsonValue) (only reading, ok bool) {
	var label string
	if object != nil {
		only.quantity, label, ok = soleMember(object)
	} else {
		only.quantity, label, ok = soleNumber(string(withoutTypes(withoutColours(line))))
	}
	only.guessed = true
	only.source = lastLine
	if label != "" {
		only.source = fmt.Sprintf("the label %q", label)
	}
	words := strings.ReplaceAll(label+" "+only.unit, "_", " ")
	rivalled := s.bareAbove && object == nil || s.labelledAbove && signOff.MatchString(words)
	return only, ok && !rivalled && !complaint.MatchString(words)
}

func soleNumber(line string) (q quantity, label string, ok bool) {
	found := soleLabel.FindStringSubmatch(line)
	if found != nil {
		label = found[1] + found[2]
		line = line[len(found[0]):]
	}
	q, rest := readQuantity(line)
	if found != nil && found[2] != "" && signOff.MatchString(label) {
		return q, label, false
	}
	return q, label, q.values != nil && (strings.Trim(rest, " \t.,;\"')]") == "" || q.fault != "" && found != nil)
}

func soleMember(object jsonValue) (q quantity, label string, ok bool) {
	count := 0
	walkJSON(object, "", func(prefix, key string, member jsonValue) {
		switch member.(type) {
		case nil, bool:
			return
		}
		if found := jsonQuantity(member); found.fault == "" && len(found.values) > 0 {
			count += len(found.values)
			q = found
			label = prefix + key
		}
	})
	return q, label, count == 1
}
