package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/fsmrun/fsmrun/problem"
)

// maxNumbers is more than the variables or the outputs of any problem.
const maxNumbers = 1 << 23

var (
	errDamaged    = errors.New("this line is damaged; delete it to keep the others")
	errNotJournal = errors.New("this is not an fsmrun journal, or it has been reformatted; give the name of a new file to begin one")
	// errWithdrawn stands in an archive for a failure that was taken back. Its point counts as unknown.
	errWithdrawn = errors.New("the failure was withdrawn")

	formatField = regexp.MustCompile(`"format":(\d+)`)
	plainID     = regexp.MustCompile(`^[A-Za-z0-9]{1,64}$`)
)

// sink is what a journal is read into.
type sink interface {
	takeHeader(header) error
	takeRun(*runLine)
	takeEntry(problem.Measurement)
}

// decoder reads the lines of a journal of any format.
type decoder struct {
	sink     sink
	first    header
	format   int    // of the last header; 0 until there is one
	revision string // of the program's file, as the journal last saw it
	x, raw   []float64
}

// take reads one line. If the error is errDamaged, the line has had no effect.
func (d *decoder) take(line []byte) error {
	if d.format == 0 || bytes.HasPrefix(line, []byte(headerStart)) {
		return d.decodeHeader(line)
	}
	if body, intact := unseal(line); !intact || !d.decodeBody(body) {
		return errDamaged
	}
	return nil
}

func (d *decoder) decodeBody(body []byte) (ok bool) {
	if rest, found := bytes.CutPrefix(body, []byte(entryStart)); found {
		return d.decodeEntry(rest, nil)
	}
	if rest, found := bytes.CutPrefix(body, []byte(withdrawnStart)); found {
		return d.decodeEntry(rest, errWithdrawn)
	}
	if rest, found := bytes.CutPrefix(body, []byte(runStart)); found {
		return d.decodeRun(rest)
	}
	quoted, found := bytes.CutPrefix(body, []byte(revisionStart))
	revision, ok := parseText(quoted)
	if found && ok {
		d.revision = revision
	}
	return found && ok
}

// decodeHeader reads the first line, or a later header: that of a journal that was joined to this one, or the one
// with which a file of format 1 goes on in format 2.
func (d *decoder) decodeHeader(line []byte) error {
	if shared := min(len(line), len(headerStart)); string(line[:shared]) != headerStart[:shared] {
		return errNotJournal
	}
	if format := formatField.FindSubmatch(line); format != nil && string(format[1]) != "1" && string(format[1]) != "2" {
		return fmt.Errorf("the journal has format %s, but this fsmrun reads only formats 1 and 2", format[1])
	}
	var found header
	if _, intact := unseal(line); !intact || json.Unmarshal(line, &found) != nil || !found.isPlausible() {
		return errDamaged
	}
	if d.format != 0 && found.shape() != d.first.shape() {
		return fmt.Errorf("a journal of another problem, %q, has been joined to this one here", found.Problem)
	}
	if d.format == 0 {
		if err := d.sink.takeHeader(found); err != nil {
			return err
		}
		d.first = found
		d.x = make([]float64, found.Variables)
		d.raw = make([]float64, found.Outputs)
	}
	d.format = found.Format
	return nil
}

func (h header) isPlausible() bool {
	return h.Format > 0 && plainID.MatchString(h.ID) && min(h.Variables, h.Outputs) > 0 && max(h.Variables, h.Outputs) <= maxNumbers
}

// shape is the part of a header that says what the entries mean.
func (h header) shape() header {
	return header{Identity: h.Identity, Variables: h.Variables, Outputs: h.Outputs}
}

func (d *decoder) decodeRun(text []byte) (ok bool) {
	run := new(runLine)
	if json.Unmarshal(text, run) != nil || run.Spent < 0 || !run.Problem.fits(d.first) {
		return false
	}
	d.sink.takeRun(run)
	return true
}

func (d description) fits(h header) bool {
	if len(d.Variables) != h.Variables || min(d.Inequalities, d.Equalities) < 0 {
		return false
	}
	return len(d.Outputs) == h.Outputs || len(d.Outputs) == 0 && d.Inequalities < h.Outputs-d.Equalities
}

func (d *decoder) decodeEntry(text []byte, failure error) (ok bool) {
	m := problem.Measurement{X: d.x, Failure: failure}
	if text, ok = cutList(text, m.X); !ok {
		return false
	}
	if m.Call, text, ok = cutCall(text); !ok {
		return false
	}
	if quoted, found := bytes.CutPrefix(text, []byte(failureStart)); found {
		var message string
		message, ok = parseText(quoted)
		m.Failure = errors.New(message)
	} else if list, found := bytes.CutPrefix(text, []byte(valuesStart)); found {
		m.Raw = d.raw
		text, ok = cutList(list, m.Raw)
		ok = ok && len(text) == 0
	} else {
		ok = failure != nil && len(text) == 0
	}
	if ok {
		d.sink.takeEntry(m)
	}
	return ok
}
