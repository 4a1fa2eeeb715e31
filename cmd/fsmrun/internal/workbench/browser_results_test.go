package workbench

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
)

const roomy = 1 << 24

// beam is a problem whose program fails for a thin web.
func beam(t *testing.T) *problem.Problem {
	p, err := problem.Parse("beam.toml", []byte(`minimize = "mass"
subject_to = ["stress <= 250"]
[variables]
web = { start = 5, lower = 0.1, upper = 9 }
metal = { choices = ["steel", "<b>alloy"] }
[program]
command = ["simulator"]
outputs = ["mass", "stress"]`))
	if err != nil {
		t.Fatal(err)
	}
	p.Connect(func(_ context.Context, x, y []float64) error {
		y[0] = x[0] / x[1]
		y[1] = 500 / x[0]
		if x[0] < 1.9 {
			return errors.New("mesh too thin")
		}
		return nil
	})
	return p
}

func extendJournal(t *testing.T, path string, budget int) {
	j, err := journal.Open(path, beam(t))
	if err == nil {
		_, err = machines.Solve(t.Context(), j.Problem(), machines.MaxEvaluations(budget))
		err = errors.Join(err, j.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
}

func (p tab) awaitEvaluations(count int) {
	p.Helper()
	p.await(`$("#results-view").dataset.evaluations === "%d" && $$("#evaluations tbody tr").length === %[1]d`, count)
}

func TestBrowserExplainsAnAnswerServedAndInAReport(t *testing.T) {
	s := newServer(t)
	if err := s.ShowTrace(saved(t, "run.jsonl", traceOf(t, beam(t), machines.MaxEvaluations(60))), roomy); err != nil {
		t.Fatal(err)
	}
	for _, p := range []tab{served(t, s, ""), fromDisk(t, call(s, http.MethodGet, "/api/runs/1/report", "").Body.Bytes())} {
		p.click("label:has(#view-results)")
		p.awaitEvaluations(60)
		for _, text := range []string{"<b>alloy", "stress <= 250", "binding", "mesh too thin"} {
			p.awaitText("#answer", text)
		}
		p.await(`$$("#scatters canvas").length === 2 && !$("#results-view td b")`)
		p.awaitText("#evaluations tbody tr", "steel")
		p.click("#evaluations th:nth-child(2) button")
		p.click("#evaluations th:nth-child(2) button")
		p.await(`(f => f.every((v, i) => i === 0 || v <= f[i - 1]))($$("#evaluations td:nth-child(2)").filter((c) => c.title).map((c) => +c.title))`)
	}
}

func TestBrowserFollowsAJournalAndComparesItWithAnother(t *testing.T) {
	growing := filepath.Join(t.TempDir(), "growing.journal")
	other := filepath.Join(t.TempDir(), "other.journal")
	extendJournal(t, growing, 5)
	extendJournal(t, other, 9)
	s := newServer(t)
	if err := s.ShowJournal(growing, roomy); err != nil {
		t.Fatal(err)
	}
	p := served(t, s, "")
	p.awaitEvaluations(5)
	extendJournal(t, growing, 30)
	p.awaitEvaluations(30)
	for _, text := range []string{"following", "failed", "used"} {
		p.awaitText("#outcome", text)
	}
	p.do(chromedp.SetUploadFiles(chromedp.CSS("#trace-file"), []string{other}))
	p.awaitEvaluations(9)
	p.click("label:has(#view-compare)")
	p.click("#compare-kept")
	p.await(`$$("#results tr").length === 2`)
	p.awaitText("#results", "growing.journal")
}

func TestBrowserFollowsATraceThatIsBeingWritten(t *testing.T) {
	whole := traceOf(t, beam(t), machines.MaxEvaluations(20))
	half := bytes.LastIndex(whole, []byte(`"kind":"evaluation"`)) // in the middle of a line
	path := saved(t, "run.jsonl", whole[:half])
	s := newServer(t)
	if err := s.ShowTrace(path, roomy); err != nil {
		t.Fatal(err)
	}
	p := served(t, s, "")
	p.awaitText("#outcome", "following")
	if err := appendTo(path, whole[half:]); err != nil {
		t.Fatal(err)
	}
	p.awaitText("#outcome", "max evaluations")
}

func appendTo(path string, text []byte) error {
	file, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

func TestBrowserGrowsAFrontAndShowsAPointOfIt(t *testing.T) {
	s := newServer(t)
	watched(t, s, jsonOf(map[string]string{"file": "minimize = ['x1^2', '(x1 - 1)^2']\nstart = [3]", "max_evaluations": "30"}))
	p := served(t, s, "#run=1&at=1")
	p.awaitText("#trade-off-note", "1 on the front")
	p.press(kb.End)
	p.await(`parseInt($("#trade-off-note").textContent.match(/\d+/)) > 15`)
	p.click("#trade-off")
	p.awaitText("#trade-off-point", "x1 = ")
}

func TestBrowserFormTakesLogScalesAndChoices(t *testing.T) {
	p := served(t, newServer(t), "")
	p.click("label:has(#mode-formula)")
	p.retype("#objective", "(log10(rate) + 3)^2 + abs(metal - 2)")
	p.retype("#domains", "rate = log\rmetal = steel, brass, zinc")
	p.choose("#machine", "auto")
	p.eval(`$("#setup").requestSubmit()`)
	p.await(`$("#watch").dataset.run === "2" && $("#outcome").textContent.includes("converged")`)
	p.click("label:has(#view-results)")
	p.awaitText("#answer", "brass")
	p.awaitText("#answer", "0.001")
}
