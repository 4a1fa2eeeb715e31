package journal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	crashes   = 2.0
	undefined = 3.0
	panics    = 4.0
)

var samplePoints = []float64{0.1, crashes, undefined, panics, -1e300}

// subject is a problem that counts its calls, and the path of its journal.
type subject struct {
	*problem.Problem
	path  string
	calls atomic.Int64
}

func newSubject(t testing.TB) *subject {
	s := &subject{path: filepath.Join(t.TempDir(), "run.journal")}
	s.Problem = &problem.Problem{Name: "café", Start: []float64{0, 0}, BlackBox: &problem.BlackBox{Inequalities: 1, Evaluate: s.evaluate}}
	return s
}

func (s *subject) evaluate(ctx context.Context, x, y []float64) error {
	s.calls.Add(1)
	y[0] = x[0] / 3
	y[1] = -x[0]
	switch x[0] {
	case crashes:
		return errors.New("the mesh \"é😀\" broke\n\tat step 3")
	case undefined:
		y[0] = math.NaN()
		y[1] = math.Inf(-1)
	case panics:
		panic("oh")
	}
	x[0] = 99 // as a function may
	return ctx.Err()
}

func (s *subject) open(t testing.TB) *Journal {
	t.Helper()
	j, err := Open(s.path, s.Problem)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = j.Close() })
	return j
}

func ask(ctx context.Context, j *Journal, v float64) string {
	y := make([]float64, 2)
	if err := j.Problem().BlackBox.Evaluate(ctx, []float64{v, 1}, y); err != nil {
		return err.Error()
	}
	return fmt.Sprint(y)
}

// session opens the journal, asks for the points and closes it. It returns the answers and the calls that they took.
func (s *subject) session(t testing.TB, points ...float64) (answers []string, calls int) {
	t.Helper()
	s.calls.Store(0)
	j := s.open(t)
	for _, v := range points {
		answers = append(answers, ask(t.Context(), j, v))
	}
	if err := j.Close(); err != nil {
		t.Fatal(err)
	}
	return answers, int(s.calls.Load())
}

func (s *subject) text(t testing.TB) string {
	data, err := os.ReadFile(s.path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func (s *subject) write(t testing.TB, text string) {
	if err := os.WriteFile(s.path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func (s *subject) read(t testing.TB, text string) (*contents, extent, error) {
	c, err := newContents(s.Problem)
	if err != nil {
		t.Fatal(err)
	}
	sound, err := read(strings.NewReader(text), extent{}, &c.decoder)
	return c, sound, err
}

func (s *subject) mustRefuse(t *testing.T, want string) {
	t.Helper()
	before := s.text(t)
	j, err := Open(s.path, s.Problem)
	if err == nil {
		t.Fatalf("accepted %q (%v)", before, j.Close())
	}
	if !strings.Contains(err.Error(), want) || s.text(t) != before {
		t.Fatalf("got %q, want %q and an unchanged file", err, want)
	}
}

func TestReplayGivesTheSameAnswersWithoutCalls(t *testing.T) {
	s := newSubject(t)
	first, calls := s.session(t, append(samplePoints, samplePoints...)...)
	if calls != len(samplePoints) {
		t.Errorf("%d calls for %d points", calls, len(samplePoints))
	}
	if again, calls := s.session(t, append(samplePoints, samplePoints...)...); calls != 0 || !slices.Equal(again, first) {
		t.Errorf("got %q with %d calls, want %q", again, calls, first)
	}
	for line := range strings.Lines(s.text(t)) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
}

func TestFormat1StillOpens(t *testing.T) {
	sample, err := os.ReadFile("testdata/format1.journal")
	if err != nil {
		t.Fatal(err)
	}
	s := newSubject(t)
	want, _ := s.session(t, samplePoints...)
	s.write(t, string(sample))
	if got, calls := s.session(t, samplePoints...); calls != 0 || !slices.Equal(got, want) {
		t.Errorf("got %q with %d calls, want %q", got, calls, want)
	}
}

func TestRetryFailed(t *testing.T) {
	s := newSubject(t)
	s.session(t, samplePoints...)
	s.BlackBox.Evaluate = func(_ context.Context, _, y []float64) error {
		s.calls.Add(1)
		y[0] = 7
		y[1] = 8
		return nil
	}
	s.calls.Store(0)
	j := s.open(t)
	j.RetryFailed()
	for _, v := range []float64{0.1, 0.1, crashes, undefined, crashes} {
		ask(t.Context(), j, v)
	}
	if counts := j.Counts(); s.calls.Load() != 2 || counts != (Counts{Recorded: 5, Replayed: 1}) || j.Close() != nil {
		t.Errorf("%d calls, %+v", s.calls.Load(), counts)
	}
	if got, calls := s.session(t, crashes, undefined, panics); calls != 0 || !slices.Equal(got, []string{"[7 8]", "[7 8]", "panic: oh"}) {
		t.Errorf("afterwards: %q with %d calls", got, calls)
	}
}

func TestWhatWasCutOffIsNotRecorded(t *testing.T) {
	s := newSubject(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s.BlackBox.Evaluate = func(ctx context.Context, x, y []float64) error {
		if x[0] == 1 {
			return problem.Abort(errors.New("no licence"))
		}
		return s.evaluate(ctx, x, y)
	}
	j := s.open(t)
	ask(ctx, j, 0.5)
	ask(t.Context(), j, 1)
	if text := s.text(t); strings.Count(text, "\n") != 1 {
		t.Errorf("the journal holds:\n%s", text)
	}
}

func TestAFileCutAnywhereKeepsItsWholeLines(t *testing.T) {
	s := newSubject(t)
	want, _ := s.session(t, samplePoints[:2]...)
	text := s.text(t)
	for size := range len(text) {
		for _, zeros := range []string{"", "\x00\x00\x00\x00"} {
			c, _, err := s.read(t, text[:size]+zeros)
			whole := max(0, strings.Count(text[:size+1], "\n")-1)
			if err != nil || c.current.Len() != whole {
				t.Fatalf("cut at %d: %d points, want %d; %v", size, c.current.Len(), whole, err)
			}
		}
	}
	for _, size := range []int{5, len(text) - 20, len(text) - 1} {
		s.write(t, text[:size])
		s.session(t, samplePoints[:2]...)
		if got, calls := s.session(t, samplePoints[:2]...); calls != 0 || !slices.Equal(got, want) {
			t.Errorf("cut at %d and mended: %q with %d calls", size, got, calls)
		}
	}
}

func TestAnyChangedByteBeforeTheLastLineIsRefused(t *testing.T) {
	s := newSubject(t)
	s.session(t, samplePoints[:3]...)
	text := s.text(t)
	for at := range strings.LastIndex(text, entryStart) {
		damaged := []byte(text)
		damaged[at] ^= 1
		s.write(t, string(damaged))
		s.mustRefuse(t, fmt.Sprintf("run.journal:%d: ", 1+strings.Count(text[:at], "\n")))
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	s := newSubject(t)
	s.session(t, samplePoints...)
	text := s.text(t)
	for content, want := range map[string]string{
		"my notes":                 "not an fsmrun journal",
		`{"kind":"run"}` + "\n":    "not an fsmrun journal",
		strings.Repeat("x", 1<<20): "not an fsmrun journal",
		strings.Replace(text, `"format":2`, `"format":3`, 1): "has format 3",
		strings.ReplaceAll(text, "\n", " "):                  "damaged",
	} {
		s.write(t, content)
		s.mustRefuse(t, want)
	}
	s.write(t, text)
	s.Name = "tea"
	s.mustRefuse(t, `another problem, "café"`)
	s.Start = []float64{1, 2, 3}
	s.mustRefuse(t, "number 2 and 2, not 3 and 2")
	if _, err := Open(t.TempDir(), s.Problem); err == nil {
		t.Error("a folder was accepted")
	}
}

func TestAJournalInUseIsRefused(t *testing.T) {
	s := newSubject(t)
	first := s.open(t)
	s.mustRefuse(t, "in use by another run")
	if err := first.Close(); err != nil || s.open(t).ID() != first.ID() {
		t.Errorf("it does not open again as the same journal: %v", err)
	}
}

func editors() map[string]func(string) string {
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			saved, _ := unicode.UTF16(order, mark).NewEncoder().String(crlf(text))
			return saved
		}
	}
	return map[string]func(string) string{
		"CRLF": crlf, "CR": strings.NewReplacer("\n", "\r").Replace, "blank lines": strings.NewReplacer("\n", " \n\n").Replace,
		"no final newline": strings.TrimSpace,
		"byte-order mark":  func(text string) string { return "\ufeff" + crlf(text) },
		"joined":           func(text string) string { return text + text },
		"UTF-16":           wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         wide(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 unmarked":  wide(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 torn":      func(text string) string { return wide(unicode.LittleEndian, unicode.UseBOM)(text) + "{\x00\"" },
	}
}

func TestJournalsSavedByAnEditorOpenAndGrow(t *testing.T) {
	s := newSubject(t)
	want, _ := s.session(t, samplePoints...)
	text := s.text(t)
	for name, save := range editors() {
		s.write(t, save(text))
		for _, wantCalls := range []int{2, 0} {
			if got, calls := s.session(t, append(samplePoints, 10, 11)...); calls != wantCalls || !slices.Equal(got[:len(want)], want) {
				t.Errorf("%s: %q with %d calls", name, got, calls)
			}
		}
	}
}

func TestManyJobsAtOnce(t *testing.T) {
	s := newSubject(t)
	j := s.open(t)
	var jobs sync.WaitGroup
	for i := range 100 {
		jobs.Go(func() { ask(t.Context(), j, float64(i)) })
	}
	jobs.Wait()
	if err := j.Close(); err != nil || s.open(t).Counts().Recorded != 100 {
		t.Errorf("%v; the journal holds:\n%s", err, s.text(t))
	}
}

func TestAFailedWriteEndsTheRun(t *testing.T) {
	s := newSubject(t)
	j := s.open(t)
	if err := j.file.handle.Close(); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		err := j.Problem().BlackBox.Evaluate(t.Context(), []float64{1, 1}, make([]float64, 2))
		if !problem.IsAbort(err) || !strings.Contains(err.Error(), "cannot write the journal") || s.calls.Load() != 1 {
			t.Errorf("got %v after %d calls", err, s.calls.Load())
		}
	}
}

// FuzzRead checks that whatever is accepted can be appended to, and then holds just one more point.
func FuzzRead(f *testing.F) {
	s := newSubject(f)
	s.session(f, samplePoints...)
	for _, save := range editors() {
		f.Add(save(s.text(f)), `{"x":[1,2],"y":[3,"NaN"]`)
	}
	f.Add(s.text(f), `{"run":{"settings":{},"problem":{"variables":["a","b"],"inequalities":1}}`)
	f.Add(s.text(f), `{"withdrawn":[2,1],"repeat":1`)
	f.Fuzz(func(t *testing.T, text, body string) {
		_, _, _ = s.read(t, string(newHeader(s.Name, s.Identity(), 2, 2).line())+string(seal([]byte(body)))) // past the checksum
		before, sound, err := s.read(t, text)
		if err != nil {
			return
		}
		added := append(sound.mending(before), entryLine(problem.Measurement{X: []float64{123, 456}, Raw: []float64{7, 8}})...)
		after, _, err := s.read(t, text[:sound.size]+string(sound.encode(added)))
		if err != nil || after.current.Len() != before.current.Len()+1 {
			t.Errorf("%d points, then %d: %v", before.current.Len(), after.current.Len(), err)
		}
	})
}

func BenchmarkOpenAMillion(b *testing.B) {
	const entries = 1_000_000
	s := newSubject(b)
	text := newHeader(s.Name, s.Identity(), 2, 2).line()
	for i := range entries {
		v := float64(i) / 7
		text = append(text, entryLine(problem.Measurement{X: []float64{v, 1 / (v + 3)}, Raw: []float64{math.Sqrt(v), -v}})...)
	}
	s.write(b, string(text))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if j := s.open(b); j.Counts().Recorded != entries || j.Close() != nil {
			b.Fatal(j.Counts())
		}
	}
}

func BenchmarkRecord(b *testing.B) {
	j := newSubject(b).open(b)
	for v := 10.0; b.Loop(); v++ {
		ask(b.Context(), j, v)
	}
}
