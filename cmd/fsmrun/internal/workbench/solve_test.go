package workbench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

type solved struct {
	Status      string
	X           []float64
	F           float64
	Evaluations int
	History     [][2]float64
}

func TestSolveAnswersAsTheLibraryDoes(t *testing.T) {
	want := must(machines.Solve(t.Context(), must(problem.Lookup("S227")),
		machines.Use("penbar"), machines.Set("inner", "hj"), machines.Set("inner.step", 0.5), machines.MaxEvaluations(300), machines.Seed(7)))
	got := call(newServer(t), http.MethodPost, "/api/solve",
		`{"problem": "s227", "machine": "PenBar", "set": {"inner.step": 0.5, "inner": "hj"}, "max_evaluations": 300, "seed": 7}`)
	if text := strings.TrimSpace(got.Body.String()); text != jsonOf(want) {
		t.Errorf("got  %s\nwant %s", text, jsonOf(want))
	}
}

func TestFieldsTakeInputAsPeopleAndScriptsWriteIt(t *testing.T) {
	s := newServer(t)
	want := post[solved](t, s, "/api/solve", `{"minimize": "(x-1)^2 + y^2", "subject_to": ["x <= 0.5", "y >= -3"], "start": "-1.5,2", "machine": "penbar", "max_evaluations": 1000}`)
	if math.Abs(want.F-0.25) > 1e-3 {
		t.Fatalf("got %+v, want f near 0.25", want)
	}
	for _, body := range []string{
		`{"minimize": "(x−1)² + y²", "subject_to": "x ≤ 0.5\r\n\r\ny ≥ −3\r\n", "start": "−1,5; 2", "machine": " PENBAR ", "max_evaluations": "1,000"}`,
		`{"minimize": "(x-1)^2 + y^2", "subject_to": ["x <= 0.5", "y >= -3"], "start": [-1.5, 2], "machine": "penbar", "max_evaluations": 1e3, "target": null}`,
		"\ufeff" + `{"minimize": "(x-1)^2 + y^2", "subject_to": ["x <= 0.5", "y >= -3"], "start": {"x": -1.5, "y": 2}, "machine": "penbar", "max_evaluations": 1000, "seed": ""}`,
		`{"minimize": "(x-1)^2 + y^2", "subject_to": ["x <= 0.5", "y >= -3"], "start": [-1.500, 2.000], "machine": "penbar", "max_evaluations": 1000, "set": {"inner.kmax": 100.000}}`,
	} {
		if got := post[solved](t, s, "/api/solve", body); !slices.Equal(got.X, want.X) || got.Evaluations != want.Evaluations {
			t.Errorf("%s: got %+v, want %+v", body, got, want)
		}
	}
}

var badRequests = []struct{ body, field, says string }{
	{``, "", "JSON object"},
	{`[1]`, "", "JSON object"},
	{`{"problem": "S208"} {}`, "", "more follows"},
	{`{}`, "problem", "state a problem"},
	{`{"problem": "S208", "machine": "nm", "set": {"kmax": "10.000"}}`, "set.kmax", "thousands or decimals"},
	{`{"problem": "S208", "minimize": "x"}`, "problem", "do not go together"},
	{`{"problem": "S208", "subject_to": "x1 <= 1"}`, "subject_to", "goes with minimize"},
	{`{"problem": "S999"}`, "problem", "S999"},
	{`{"problem": "S208", "start": "1,2,3"}`, "start", "3"},
	{`{"problem": "S208", "start": [[1, 2]]}`, "start", "list of numbers"},
	{`{"problem": "S208", "upper": "a"}`, "upper", ""},
	{`{"given": true}`, "given", "no problem"},
	{`{"minimize": " "}`, "minimize", "type an expression"},
	{`{"maximize": "x +* 2", "start": 1}`, "maximize", ""},
	{`{"minimize": "x^2", "subject_to": ["x <= 1", "x <"], "start": 1}`, "subject_to[2]", ""},
	{`{"minimize": "x^2", "subject_to": 4}`, "subject_to", "number"},
	{`{"file": "minimize = 3 +"}`, "file", ""},
	{`{"problem": "S208", "machine": "simplex"}`, "machine", "nm"},
	{`{"problem": "S227", "machine": "nm"}`, "machine", "penbar"},
	{`{"problem": "S208", "machine": "nm", "set": {"step": -1}}`, "set.step", "above 0"},
	{`{"problem": "S227", "machine": "penbar", "set": {"inner": "cs", "inner.nope": 1}}`, "set.inner.nope", "cs has no parameter"},
	{`{"problem": "S208", "max_evaluations": 0}`, "max_evaluations", "from 1"},
	{`{"problem": "S208", "max_time": "2h"}`, "max_time", "at most 1m"},
	{`{"problem": "S208", "target": "low"}`, "target", "number"},
	{`{"problem": "S208", "feasibility_tol": -1}`, "feasibility_tol", "0 or more"},
	{`{"problem": "S208", "seed": 1.5}`, "seed", "whole"},
	{`{"problem": "S208", "max_evals": 5}`, "max_evals", "max_evaluations"},
	{`{"minimize": "x", "command": ["true"]}`, "command", "no field"},
	{`{"file": "minimize = \"sum(x[i]^2 for i in 1..n)\"\nn = 1001"}`, "file", "1000 variables"},
	{`{"file": "minimize = \"x1\"\nn = 1\nsubject_to = [\"x1 <= i for i in 1..10001\"]"}`, "file", "10000 constraints"},
}

func TestRefusalsNameTheField(t *testing.T) {
	s := newServer(t)
	for _, c := range badRequests {
		for _, path := range []string{"/api/solve", "/api/runs", "/api/check"} {
			if got := refusalOf(t, call(s, http.MethodPost, path, c.body), http.StatusBadRequest); got.Field != c.field || !strings.Contains(got.Message, c.says) {
				t.Errorf("%s %s: got %+v, want the field %q and %q", path, c.body, got, c.field, c.says)
			}
		}
	}
	if len(s.runs.all()) > 0 || len(s.seats) > 0 {
		t.Error("a refused request left a run or a seat behind")
	}
}

func TestNoRequestNamesAProgramOrAFile(t *testing.T) {
	s := newServer(t)
	path := filepath.Join(t.TempDir(), "private.toml")
	if err := os.WriteFile(path, []byte("minimize = \"x1^2\"\nstart = [1]\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, route := range []string{"/api/solve", "/api/runs", "/api/check"} {
		for _, file := range []string{programFile, strings.Replace(programFile, "[program]", "[PROGRAM]", 1)} {
			got := refusalOf(t, call(s, http.MethodPost, route, jsonOf(map[string]string{"file": file})), http.StatusBadRequest)
			if !strings.Contains(got.Message, "may not name a program") {
				t.Errorf("%s: got %+v", route, got)
			}
		}
		withData := fmt.Sprintf("minimize = 'x1*d[1]'\n[data]\nd = { file = %q }", path)
		if got := refusalOf(t, call(s, http.MethodPost, route, jsonOf(map[string]string{"file": withData})), http.StatusBadRequest); !strings.Contains(got.Message, "cannot be read from a file") {
			t.Errorf("%s: got %+v", route, got)
		}
		for _, field := range []string{"problem", "file"} {
			refusalOf(t, call(s, http.MethodPost, route, jsonOf(map[string]string{field: path})), http.StatusBadRequest)
		}
	}
	refusalOf(t, call(s, http.MethodGet, "/web/page.html", ""), http.StatusNotFound)
}

func TestLargeRequestIsRefused(t *testing.T) {
	body := jsonOf(map[string]string{"minimize": strings.Repeat("x+", largestRequest/2) + "x"})
	refusalOf(t, call(newServer(t), http.MethodPost, "/api/solve", body), http.StatusRequestEntityTooLarge)
}

func TestRunIsStoppedWhenMemoryIsShort(t *testing.T) {
	ctx, stop := withinMemory(t.Context(), 1)
	defer stop()
	<-ctx.Done()
	if !errors.Is(context.Cause(ctx), errMemory) {
		t.Errorf("it ended with %v", context.Cause(ctx))
	}
}

func TestHistoryEndsAtTheAnswerAndStaysShort(t *testing.T) {
	got := post[solved](t, newServer(t), "/api/solve", `{"problem": "S208", "machine": "nm", "history": true}`)
	if got.History[0][0] != 1 || got.History[len(got.History)-1][1] != got.F {
		t.Errorf("the history %v does not lead from the start to %v", got.History, got.F)
	}
	var long improvements
	for i := range 1_000_000 {
		_ = long.add(machines.Evaluation{F: float64(-i), Best: true, Feasible: true})
	}
	if last := long.rows[len(long.rows)-1]; len(long.rows) > 10_000 || last[0] != 1_000_000 {
		t.Errorf("%d rows, the last %v", len(long.rows), last)
	}
}

func TestCheckListsTheMachinesThatFit(t *testing.T) {
	got := post[struct{ Machines []string }](t, newServer(t), "/api/check", `{"problem": "S227"}`)
	if !slices.Contains(got.Machines, "penbar") || slices.Contains(got.Machines, "nm") {
		t.Errorf("got %v", got.Machines)
	}
}

func TestDocumentedRequestsWork(t *testing.T) {
	s := newServer(t)
	manual := string(must(os.ReadFile("../../../../docs/routes.md")))
	examples := regexp.MustCompile(`(?m)^curl localhost:8080(\S+) -d '(.*)'$`).FindAllStringSubmatch(manual, -1)
	if len(examples) != strings.Count(manual, "\ncurl ") || len(examples) == 0 {
		t.Fatalf("%d examples were understood", len(examples))
	}
	for _, example := range examples {
		post[struct{}](t, s, example[1], example[2])
	}
	refused := call(s, http.MethodPost, "/api/solve", `{"minimize": "x + y", "subject_to": ["x >= 0", "y <= (x"]}`)
	if got := refused.Body.String(); !strings.Contains(strings.ReplaceAll(manual, " ", ""), strings.NewReplacer(" ", "", `\u003c`, "<").Replace(got)) {
		t.Errorf("the manual's error is not %s", got)
	}
}

func FuzzRequest(f *testing.F) {
	for _, c := range badRequests {
		f.Add(c.body)
	}
	f.Add(`{"minimize": "x^2 + y", "start": {"x": 1, "y": "2"}, "lower": [0, "-inf"], "machine": "hj", "set": {"kmax": 3}}`)
	f.Add(jsonOf(map[string]string{"file": programFile}))
	s := newServer(f)
	f.Fuzz(func(t *testing.T, body string) {
		req, err := decode[request](strings.NewReader(body))
		var p plan
		if err == nil {
			p, err = s.plan(req)
		}
		if refused, ok := errors.AsType[*refusal](err); err != nil && (!ok || refused.Message == "") {
			t.Fatalf("%v is no refusal", err)
		}
		if err != nil {
			return
		}
		if p.problem.Program != nil {
			t.Fatal("a program was accepted")
		}
		if again, err := decode[request](strings.NewReader(jsonOf(req))); err != nil || jsonOf(again) != jsonOf(req) {
			t.Fatalf("%s does not read back: %v", jsonOf(req), err)
		}
	})
}
