package journal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// history is the journal as a sequence of runs.
type history struct{ *Journal }

func (h history) Begin(settings []byte, warm bool) problem.Past {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	c := h.contents
	isSame := c.run != nil && sameJSON(c.run.Settings, settings) || c.run == nil && h.holdsStart()
	earlierChanged := warm && h.retry && h.withdrawFailures()
	switch {
	case !isSame:
		h.beginRun(settings, 0)
	case earlierChanged:
		h.beginRun(settings, h.spent())
	case c.run == nil:
		c.run = &runLine{Settings: settings, Continues: true, Problem: c.describe()}
		h.pending = append(h.pending, c.run.line()...)
	}
	past := h.past()
	if count := past.Earlier.Len(); warm && count > 0 {
		h.note(fmt.Sprintf("starting from the %s of earlier runs in %s%s", evaluations(count), h.path, h.failuresIn(past.Earlier)))
	}
	return past
}

func (h history) BreakOff() problem.Past {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.beginRun(h.contents.run.Settings, h.spent())
	past := h.past()
	why := "as happens with --async, or with another release or processor"
	if h.retry {
		why = "since failed points are tried again"
	}
	h.note(fmt.Sprintf("this run takes another path than the one in %s, %s; it goes on from the best of the %s there, and %d count toward --max-evals",
		h.path, why, evaluations(past.Earlier.Len()), past.Spent))
	return past
}

func (h history) Withdraw(failures []problem.Measurement) error {
	for _, m := range failures {
		m.Failure = errWithdrawn
		if err := h.record(m, withdrawnLine(m)); err != nil {
			return err
		}
	}
	return nil
}

// holdsStart is the best sign that a journal without settings was begun by the same command.
func (h history) holdsStart() bool {
	space, _, _ := h.contents.problem.Space() // it was checked when the journal was opened
	_, found := h.contents.current.Find(space.Start, 0)
	return found
}

func sameJSON(a, b []byte) bool {
	if bytes.Equal(a, b) {
		return true
	}
	return reflect.DeepEqual(decodeJSON(a), decodeJSON(b)) // the file spells some characters otherwise
}

func decodeJSON(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	_ = decoder.Decode(&value) // what is not JSON is nil
	return value
}

func (h history) beginRun(settings []byte, spent int) {
	run := &runLine{Settings: settings, Spent: spent, Retry: h.retry, Problem: h.contents.describe()}
	h.contents.takeRun(run)
	h.pending = append(h.pending, run.line()...)
}

// spent is how many evaluations the last run's command has paid for.
func (h history) spent() int {
	c := h.contents
	spent := c.valid(c.current).Len()
	if c.run != nil {
		spent += c.run.Spent
	}
	return spent
}

// withdrawFailures takes back every failure that was in the file. It reports whether one was of an earlier run.
func (h history) withdrawFailures() (ofEarlierRun bool) {
	c := h.contents
	for m := range c.valid(c.earlier, c.current).Since(0) {
		if _, isNew := h.asked.Find(m.X, m.Repeat); isNew || !c.hasFailed(m) || c.hasDroppedLabel(m.X) {
			continue
		}
		_, isCurrent := c.current.Find(m.X, m.Repeat)
		ofEarlierRun = ofEarlierRun || !isCurrent
		m.Failure = errWithdrawn
		c.current.Add(m)
		h.pending = append(h.pending, withdrawnLine(m)...)
	}
	return ofEarlierRun
}

func (h history) past() problem.Past {
	c := h.contents
	past := problem.Past{Earlier: c.valid(c.earlier), Spent: c.run.Spent, Replay: c.valid(c.current)}
	if c.run.Retry && past.Earlier.Len() > 0 {
		for m := range c.earlier.Since(0) {
			if isWithdrawn(m) {
				past.Retry = append(past.Retry, slices.Clone(m.X))
			}
		}
	}
	return past
}

func (h history) failuresIn(archive *problem.Archive) string {
	failures := 0
	for m := range archive.Since(0) {
		if h.contents.hasFailed(m) {
			failures++
		}
	}
	if failures == 0 {
		return ""
	}
	return fmt.Sprintf("; %d had failed, and --retry-failed tries those again", failures)
}

func evaluations(count int) string {
	if count == 1 {
		return "1 evaluation"
	}
	return fmt.Sprintf("%d evaluations", count)
}
