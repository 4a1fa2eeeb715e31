package main

import (
	"strings"
	"testing"
)

func TestOnlyTheTableIsReplaced(t *testing.T) {
	lines := []line{{"A", "cs", "runs", "25", "24", "ties"}, {"A", "hj", "runs", "25", "25", ""}}
	got, err := withTable([]byte("before\n\n| old |\n| rows |\n\nafter\n"), lines)
	if text := string(got); err != nil || strings.Contains(text, "old") || !strings.HasPrefix(text, "before\n\n| source |") ||
		!strings.HasSuffix(text, "| A | `cs` | runs | 25 | 24 | ties |\n|  | `hj` | runs | 25 | 25 |  |\n\nafter\n") {
		t.Errorf("%s\n%v", got, err)
	}
}

func TestTheLabReadsEverySource(t *testing.T) {
	l := &lab{folder: "../../../../machines/testdata"}
	if systems := l.systems("pso"); len(systems) != 10 || commonest("15:3 16:97") != 16 {
		t.Errorf("%d systems", len(systems))
	}
	if p := l.resized("powell-quadratic", "8"); len(p.Start) != 8 {
		t.Errorf("the start is %v", p.Start)
	}
	if got := l.petry()[0].here; got != "10, 10, 10, 10" {
		t.Errorf("Petry's methods reach a minimum from %s starts", got)
	}
	if got := l.directSearch("cs", "").published; got != "25" || l.err != nil {
		t.Errorf("%s printed runs of cs, error %v", got, l.err)
	}
}

func TestAMissingTableIsAnError(t *testing.T) {
	l := &lab{folder: t.TempDir()}
	l.penbar()
	if l.err == nil {
		t.Error("no error")
	}
}
