package workbench

import (
	"bytes"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

const endlessRun = `{"minimize": "sum(sin(i*x) for i in 1..20000) + abs(y)", "start": "1,1", "machine": "cs", "set": {"max_iterations": 1e9, "move_tolerance": 0}}`

func TestTraceIsTheOneThatTheLibraryWrites(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"problem": "S208", "machine": "nm"}`)
	want := traceOf(t, must(problem.Lookup("S208")), machines.Use("nm"))
	if got := call(s, http.MethodGet, path+"/trace", "").Body.Bytes(); !bytes.Equal(got, want) {
		t.Errorf("the traces differ: %d and %d bytes", len(got), len(want))
	}
}

func TestMoves(t *testing.T) {
	s := newServer(t)
	r, path := watched(t, s, `{"problem": "S227", "machine": "penbar"}`)
	moved := func(body string) frame { return post[frame](t, s, path+"/move", body) }
	inside := moved(`{"command": "continue", "breakpoints": [{"machine": "nm", "state": "reflect"}]}`)
	if top := inside.Stack[len(inside.Stack)-1]; !inside.Breakpoint || top.Machine != "penbar/nm" || top.State != "reflect" {
		t.Fatalf("continue stopped at %+v", inside)
	}
	reflected := moved(fmt.Sprintf(`{"command": "step", "from": %d}`, inside.Seq))
	if reflected.From != "reflect" || reflected.Evaluations != inside.Evaluations+1 || !slices.Contains(reflected.Changed, "trial") || slices.Contains(reflected.Changed, "simplex") {
		t.Errorf("step gave %+v", reflected)
	}
	out := moved(fmt.Sprintf(`{"command": "out", "from": %d}`, inside.Seq))
	over := moved(`{"command": "next", "from": 2}`)
	if len(out.Stack) != 1 || out.From != "minimise" || over.Seq != out.Seq {
		t.Errorf("out stopped at %+v, and next at %d", out, over.Seq)
	}
	for body, want := range map[string]int{
		`{"command": "back", "from": 9, "count": 4}`: 5, `{"command": "back"}`: 0,
		`{"command": "goto", "count": 99999999}`: r.log.Len(), `{"command": "continue"}`: r.log.Len(),
	} {
		if got := moved(body).Seq; got != want {
			t.Errorf("%s: at %d, want %d", body, got, want)
		}
	}
	if hit := moved(`{"command": "continue", "breakpoints": [{"condition": "evaluations >= 20"}]}`); hit.Evaluations != 20 {
		t.Errorf("a condition stopped at %+v", hit)
	}
}

func TestFrameSaysWhyAnEvaluationFailed(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"minimize": "sqrt(-x)", "start": 0, "machine": "nm"}`)
	if got := post[frame](t, s, path+"/move", `{"command": "step"}`); !strings.Contains(got.Failure, "NaN") {
		t.Errorf("got %+v", got)
	}
}

var badViews = []struct{ route, body, field string }{
	{"move", `{"command": "fly"}`, "command"},
	{"move", `{"command": "out"}`, "command"},
	{"move", `{"command": "step", "count": -1}`, "count"},
	{"move", `{"command": "step", "breakpoints": [{"state": "nowhere"}]}`, "breakpoints[1]"},
	{"move", `{"command": "step", "breakpoints": [{"condition": "f <"}]}`, "breakpoints[1]"},
	{"progress", `{"variables": [0, 2]}`, "variables"},
	{"progress", `{"variables": [0, 1], "since": -1}`, "since"},
	{"field", `{"variables": [], "columns": 20, "rows": 20}`, "variables"},
	{"field", `{"variables": [0, 1], "columns": 4294967296, "rows": 4294967296}`, "columns"},
}

func TestBadViewsAreRefused(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"problem": "S208", "machine": "nm"}`)
	for _, c := range badViews {
		if got := refusalOf(t, call(s, http.MethodPost, path+"/"+c.route, c.body), http.StatusBadRequest); got.Field != c.field {
			t.Errorf("%s %s: got %+v, want the field %s", c.route, c.body, got, c.field)
		}
	}
}

func FuzzViews(f *testing.F) {
	for _, c := range badViews {
		f.Add(c.body)
	}
	f.Add(`{"variables": [1, 0], "box": {"left": -1e308, "right": 1e308, "bottom": 0, "top": 0}, "columns": 13, "rows": 2}`)
	s := newServer(f)
	_, path := watched(f, s, `{"problem": "S227", "machine": "filter", "max_evaluations": 20}`)
	f.Fuzz(func(t *testing.T, body string) {
		for _, route := range []string{"/move", "/progress", "/field"} {
			if response := call(s, http.MethodPost, path+route, body); response.Code >= http.StatusInternalServerError {
				t.Fatalf("%s: %s", route, response.Body)
			}
		}
	})
}

func TestFieldHoldsTheObjectiveAndTheConstraints(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"maximize": "sqrt(x) + 10*y", "subject_to": ["x <= 3", "y <= x", "x + y == 2"], "start": "1,1", "machine": "penbar", "max_evaluations": 5}`)
	got := call(s, http.MethodPost, path+"/field", `{"variables": [0, 1], "box": {"left": -4, "right": 4, "bottom": 0, "top": 1}, "columns": 3, "rows": 2}`)
	const want = `"best":12,"f":[null,12,10,null,2,0],"inequality":[4,0,1,5,1,1],"equalities":[[-6,-2,2,-5,-1,3]]}`
	if !strings.Contains(got.Body.String(), want) {
		t.Errorf("got %s, want %s", got.Body, want)
	}
}

func TestSlowFormulaGetsNoContours(t *testing.T) {
	s := newServer(t)
	r, _ := watched(t, s, `{"problem": "S208", "machine": "nm"}`)
	if f, err := r.field(t.Context(), grid{[]int{0, 1}, box{0, 1, 0, 1}, 100, 100, nil}, time.Now()); f != nil || err != nil {
		t.Errorf("with no time left, got %v and %v", f, err)
	}
}

func TestPicturesOfAProgramCostNoEvaluation(t *testing.T) {
	s := newServer(t)
	sim := giveSimulator(t, s, machines.MaxEvaluations(12))
	sim.permit(100)
	result := <-sim.results
	<-lastRun(s).done
	uploaded := post[struct{ Contours bool }](t, s, "/api/traces", call(s, http.MethodGet, "/api/runs/1/trace", "").Body.String())
	for _, path := range []string{"/api/runs/1", "/api/runs/2"} {
		points := post[struct{ Points [][]float64 }](t, s, path+"/progress", `{"variables": [0, 1]}`).Points
		contours := post[*field](t, s, path+"/field", `{"variables": [0, 1], "box": {"right": 1, "top": 1}, "columns": 20, "rows": 20}`)
		if len(points) != 12 || contours != nil || call(s, http.MethodGet, path+"/report", "").Code != http.StatusOK {
			t.Errorf("%s: %d points, contours %v", path, len(points), contours)
		}
	}
	post[struct{}](t, s, "/api/check", `{"given": true, "machine": "hj"}`)
	if calls := sim.calls.Load(); calls != 12 || result.Evaluations != 12 || uploaded.Contours {
		t.Errorf("the program ran %d times for %d evaluations", calls, result.Evaluations)
	}
}

func TestProgramServesOneRunAtATimeWithinTheFirstOnesLimits(t *testing.T) {
	s := newServer(t)
	sim := giveSimulator(t, s, machines.MaxEvaluations(7))
	const again = `{"given": true, "machine": "hj", "start": "5,5"}`
	refusalOf(t, call(s, http.MethodPost, "/api/solve", again), http.StatusTooManyRequests)
	if stopped := post[summary](t, s, "/api/runs/1/stop", ""); stopped.Running {
		t.Fatal("the run goes on")
	}
	sim.permit(100)
	if got := post[solved](t, s, "/api/solve", again); got.Evaluations != 7 || !slices.Equal(s.given.problem.Start, []float64{0, 0}) {
		t.Errorf("got %+v, and the given problem now starts at %v", got, s.given.problem.Start)
	}
}

func TestRunsAtOnceAreCapped(t *testing.T) {
	s := newServer(t)
	for range maxRunsAtOnce {
		defer must(s.takeSeat(false))()
	}
	for _, path := range []string{"/api/runs", "/api/solve"} {
		refusalOf(t, call(s, http.MethodPost, path, `{"problem": "S208"}`), http.StatusTooManyRequests)
	}
}

func TestRunsKeptAreCapped(t *testing.T) {
	s := newServer(t)
	sim := giveSimulator(t, s, machines.MaxEvaluations(1))
	sim.permit(100)
	<-lastRun(s).done
	for range maxRunsKept {
		watched(t, s, `{"problem": "S208", "machine": "cs", "max_evaluations": 1}`)
	}
	refusalOf(t, call(s, http.MethodGet, "/api/runs/2", ""), http.StatusNotFound)
	for range maxRunsKept - 1 {
		watched(t, s, `{"given": true, "machine": "cs"}`)
	}
	refusalOf(t, call(s, http.MethodPost, "/api/runs", `{"problem": "S208"}`), http.StatusTooManyRequests)
	if got := call(s, http.MethodDelete, "/api/runs/1", "").Code; got != http.StatusOK {
		t.Fatalf("the program's first run was dropped: status %d", got)
	}
	watched(t, s, `{"problem": "S208", "machine": "cs", "max_evaluations": 1}`)
}

func TestRunTimeIsCapped(t *testing.T) {
	s := newServer(t)
	s.longestRun = time.Millisecond
	if got := post[struct{ Status string }](t, s, "/api/solve", endlessRun); got.Status != "max_time" {
		t.Errorf("solve ended with %+v", got)
	}
	_, path := watched(t, s, endlessRun)
	if got := post[struct{ Notice string }](t, s, path+"/progress", `{}`); !strings.Contains(got.Notice, "stopped after 1ms") {
		t.Errorf("the watched run ended with %+v", got)
	}
}

func TestTraceSizeIsCapped(t *testing.T) {
	s := newServer(t)
	s.roomPerRun = 1 << 20
	_, path := watched(t, s, strings.Replace(endlessRun, "20000", "2", 1))
	got := post[struct {
		Notice      string
		Transitions int
	}](t, s, path+"/progress", `{}`)
	if !strings.Contains(got.Notice, "reached 1 MiB") || got.Transitions == 0 {
		t.Errorf("got %+v", got)
	}
	for _, length := range []int64{-1, 2 << 20} {
		request := httptest.NewRequest(http.MethodPost, "http://localhost/api/traces", strings.NewReader(strings.Repeat(" ", 2<<20)))
		request.ContentLength = length
		response := httptest.NewRecorder()
		s.ServeHTTP(response, request)
		refusalOf(t, response, http.StatusRequestEntityTooLarge)
	}
}

func TestDamagedTraceIsRefusedWithItsLine(t *testing.T) {
	lines := bytes.SplitAfter(traceOf(t, must(problem.Lookup("S208")), machines.Use("cs")), []byte("\n"))
	lines[5] = []byte("damage\n")
	got := refusalOf(t, call(newServer(t), http.MethodPost, "/api/traces?name=old.jsonl", string(bytes.Join(lines, nil))), http.StatusBadRequest)
	if !strings.HasPrefix(got.Message, "old.jsonl:6") {
		t.Errorf("got %q", got.Message)
	}
}

func TestThinnedPointsKeepTheAnswerAndTheRangesHoldIt(t *testing.T) {
	s := newServer(t)
	r, _ := watched(t, s, `{"maximize": "-(x - 3)^2 - 9*(y - x^2)^2", "start": "-1,1", "machine": "hj"}`)
	result, _ := r.log.Result()
	for _, most := range []int{5, 50, maxPoints} {
		p := must(r.progress(t.Context(), []int{0, 1}, 0, most))
		best := math.Inf(-1)
		for _, point := range p.Points {
			if point[columnRecord] == 1 {
				best = point[1]
			}
		}
		if len(p.Points) > 2*most || best != result.Get("f").Number {
			t.Errorf("most %d: %d points, whose last record is %v", most, len(p.Points), best)
		}
		for i, x := range result.Get("x").List {
			if low, high := p.Ranges[i][0], p.Ranges[i][1]; low > min(x, 1) || high < x || high-low > 30 {
				t.Errorf("most %d: variable %d ends at %v and has the range %v", most, i, x, p.Ranges[i])
			}
		}
	}
}

func TestCommandRepeatsTheRun(t *testing.T) {
	s := newServer(t)
	for body, want := range map[string]string{
		`{"problem": "S208", "machine": "nm", "set": {"kmax": 100}}`:                                                                        `fsmrun run S208 -m nm`,
		`{"problem": "S227", "machine": "penbar", "start": [-1, 2], "set": {"inner": "hj", "inner.step": "0,1"}, "seed": 0, "max_time": 9}`: `fsmrun run S227 --start '-1, 2' -m penbar --set inner=hj --set inner.step=0.1 --max-time 9s --seed 0`,
		`{"maximize": "-x^2", "subject_to": "x >= 1", "start": 3, "machine": "filter", "target": -1.5, "max_evaluations": 1e6}`:             `fsmrun run --maximize '-x^2' --subject-to 'x >= 1' --start 3 -m filter --max-evals 1000000 --target -1.5`,
		`{"file": "minimize = \"x1^2\"\nstart = [1]", "machine": "cs"}`:                                                                     "\nfsmrun run problem.toml -m cs",
	} {
		if got := post[struct{ Command string }](t, s, "/api/runs", body).Command; !strings.HasSuffix(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		<-lastRun(s).done
	}
	if got := quoted("a'$(b)\n\x1b`c`"); got != `'a'\''$(b)  `+"`c`'" {
		t.Errorf("got %s", got)
	}
}
