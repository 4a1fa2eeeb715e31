package journal

import (
	"fmt"
	"os"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestReaderFollowsAJournalThatIsBeingWritten(t *testing.T) {
	s := newSubject(t)
	j := s.open(t)
	ask(t.Context(), j, 0.3)
	reader, err := Read(s.path)
	if err != nil {
		t.Fatal(err)
	}
	ask(t.Context(), j, crashes)
	ask(t.Context(), j, 0.6)
	text := s.text(t)
	for _, c := range []struct{ size, want int }{{len(text) - 9, 2}, {len(text) - 1, 3}, {len(text), 3}} {
		s.write(t, text[:c.size])
		if err := reader.Update(); err != nil || reader.Archive().Len() != c.want {
			t.Errorf("%d bytes short: %d measurements, %v", len(text)-c.size, reader.Archive().Len(), err)
		}
	}
}

func TestRepeatsOfAPointAreKeptApart(t *testing.T) {
	s := newSubject(t)
	for range 2 {
		j := s.open(t)
		for repeat := range 3 {
			call := problem.Call{Repeat: repeat, Seed: 1<<62 + int64(repeat)}
			if err := call.Measure(t.Context(), j.Problem().BlackBox.Evaluate, []float64{1, 1}, make([]float64, 2)); err != nil {
				t.Fatal(err)
			}
		}
		_ = j.Close()
	}
	reader, err := Read(s.path)
	if err != nil {
		t.Fatal(err)
	}
	if m, _ := reader.Archive().Find([]float64{1, 1}, 2); s.calls.Load() != 3 || m.Seed != 1<<62+2 {
		t.Errorf("%d calls; the last is %+v", s.calls.Load(), m)
	}
}

func TestFormat2StillOpens(t *testing.T) {
	reader, err := Read("testdata/format2.journal")
	if err != nil {
		t.Fatal(err)
	}
	p, isComplete := reader.Problem()
	if got := fmt.Sprint(p.Names, Columns(*p.BlackBox), isComplete, reader.Archive().Len()); got != "[width height] [mass stress sag] true 8" {
		t.Fatalf("got %s", got)
	}
	sample, _ := os.ReadFile("testdata/format2.journal")
	s := newSubject(t)
	s.Problem = p
	s.write(t, string(sample))
	j := s.open(t)
	if j.Counts().Recorded != 8 || j.Close() != nil {
		t.Errorf("got %+v", j.Counts())
	}
	p.Names[0], p.Names[1] = p.Names[1], p.Names[0]
	s.mustRefuse(t, "height is variable 2 in the journal, but 1 in the problem")
}

func FuzzImport(f *testing.F) {
	f.Add("x1;x2;f;constraint_1;error\n1,5;2;3;4;\n1;2;;;crashed\n0;0\n")
	p := newSubject(f).Problem
	f.Fuzz(func(t *testing.T, text string) {
		imported := &Imported{box: *p.BlackBox, variables: 2}
		if imported.readCSV(text, p) != nil {
			return
		}
		for m := range imported.Archive.Since(0) {
			if !isFinite(m.X[0]) || !isFinite(m.X[1]) {
				t.Errorf("the point %v was taken", m.X)
			}
		}
	})
}
