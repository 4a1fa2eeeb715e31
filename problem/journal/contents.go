package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
)

var (
	errDamaged    = errors.New("this line is damaged; delete it to keep the others")
	errNotJournal = errors.New("this is not an fsmrun journal, or it has been reformatted; give the name of a new file to begin one")

	formatField = regexp.MustCompile(`"format":(\d+)`)
	plainID     = regexp.MustCompile(`^[A-Za-z0-9]{1,64}$`)
)

// contents is what a journal says, in memory.
type contents struct {
	header    header
	hasHeader bool

	points   map[string]outcome
	values   []float64 // the outputs of all points, end to end
	failures []error

	revision, lastRevision string // of the program's file: as it is now, and as the journal last saw it
	successes, outdated    int

	x, y []float64 // of the line that is being read
}

type outcome struct {
	at      int // in values, or in failures
	noValue bool
	used    bool // by this run
}

func newContents(expected header, revision string) *contents {
	return &contents{
		header: expected, revision: revision, points: map[string]outcome{},
		x: make([]float64, expected.Variables), y: make([]float64, expected.Outputs),
	}
}

func (c *contents) remember(key string, y []float64, failure error, used bool) {
	if failure != nil {
		c.points[key] = outcome{len(c.failures), true, used}
		c.failures = append(c.failures, failure)
		return
	}
	c.points[key] = outcome{len(c.values), false, used}
	c.values = append(c.values, y...)
}

func (c *contents) recall(o outcome, y []float64) (failure error) {
	if o.noValue {
		return c.failures[o.at]
	}
	copy(y, c.values[o.at:])
	return nil
}

// programChanged is false where either revision is unknown, as on a machine that has only the problem file.
func (c *contents) programChanged() bool {
	return c.revision != "" && c.lastRevision != "" && c.revision != c.lastRevision
}

// neverWorked reports that all entries are failures of a program that has been edited since.
func (c *contents) neverWorked() bool { return c.successes == 0 && c.programChanged() }

// preface returns the lines that must be written before the next entry.
func (c *contents) preface() (lines []byte) {
	if !c.hasHeader {
		lines = c.header.line()
	}
	if c.revision != "" && c.revision != c.lastRevision {
		lines = append(lines, revisionLine(c.revision)...)
	}
	return lines
}

func (c *contents) longestLine() int {
	const (
		widestNumber = 32
		widestEscape = 6
	)
	return widestNumber*(len(c.x)+len(c.y)) + widestEscape*(longestMessage+longestName)
}

// take reads one line. If the error is errDamaged, the line has had no effect.
func (c *contents) take(line []byte) error {
	if !c.hasHeader {
		return c.takeHeader(line)
	}
	body, intact := unseal(line)
	if entry, found := bytes.CutPrefix(body, []byte(entryStart)); intact && found {
		return c.takeEntry(entry)
	}
	if quoted, found := bytes.CutPrefix(body, []byte(revisionStart)); intact && found {
		if revision, ok := parseText(quoted); ok {
			c.lastRevision = revision
			return nil
		}
	}
	if bytes.HasPrefix(line, []byte(headerStart)) {
		return c.takeHeader(line) // of a second journal, joined to the first
	}
	return errDamaged
}

func (c *contents) takeHeader(line []byte) error {
	if shared := min(len(line), len(headerStart)); string(line[:shared]) != headerStart[:shared] {
		return errNotJournal
	}
	var found header
	if _, intact := unseal(line); !intact || json.Unmarshal(line, &found) != nil {
		if format := formatField.FindSubmatch(line); format != nil && string(format[1]) != fmt.Sprint(formatVersion) {
			return unknownFormat(string(format[1]))
		}
		return errDamaged
	}
	switch want := c.header; {
	case found.Format != formatVersion:
		return unknownFormat(fmt.Sprint(found.Format))
	case found.Variables != want.Variables || found.Outputs != want.Outputs:
		return foreign(found, fmt.Sprintf("its variables and outputs number %d and %d, not %d and %d",
			found.Variables, found.Outputs, want.Variables, want.Outputs))
	case found.Identity != want.Identity:
		return foreign(found, "its objective, its constraints or its program's command differ")
	case !plainID.MatchString(found.ID):
		return errDamaged
	}
	if !c.hasHeader {
		c.header = found
		c.hasHeader = true
	}
	return nil
}

func unknownFormat(format string) error {
	return fmt.Errorf("the journal has format %s, but this fsmrun reads only format %d", format, formatVersion)
}

func foreign(found header, difference string) error {
	return fmt.Errorf("this is the journal of another problem, %q: %s; give the name of a new file to begin one",
		cmp.Or(found.Problem, "unnamed"), difference)
}

func (c *contents) takeEntry(entry []byte) error {
	rest, ok := cutList(entry, c.x)
	if !ok {
		return errDamaged
	}
	var failure error
	if quoted, found := bytes.CutPrefix(rest, []byte(failureStart)); found {
		var message string
		message, ok = parseText(quoted)
		failure = errors.New(message)
	} else if rest, ok = bytes.CutPrefix(rest, []byte(valuesStart)); ok {
		rest, ok = cutList(rest, c.y)
		ok = ok && len(rest) == 0
	}
	if !ok {
		return errDamaged
	}
	c.remember(keyOf(c.x), c.y, failure, false)
	if !hasFailed(c.y, failure) {
		c.successes++
		if c.programChanged() {
			c.outdated++
		}
	}
	return nil
}
