package workbench

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

func TestBrowserTypeRunBreakStepBackAndCompare(t *testing.T) {
	p := served(t, newServer(t), "")
	p.click("#mode-formula")
	p.retype("#objective", strings.Repeat("(x-1)^2 + ", 12))
	p.await(`$("#objective").scrollHeight <= $("#objective").clientHeight`)
	p.retype("#objective", "(x-1)^2 + (y+2")
	p.click("#run")
	p.await(`$("#objective[aria-invalid] + .error pre")?.textContent.includes("^")`)
	p.retype("#objective", "(x-1)^2 + (y+2)^2")
	p.retype("#start", "x=3, y=1")
	p.retype(`[id="set.step"]`, "-1")
	p.click("#run")
	p.awaitText(`[id="set.step"][aria-invalid] + .error`, "above 0")
	p.retype(`[id="set.step"]`, "0,5")
	p.click("#run")
	p.await(`$("#watch").dataset.run === "2" && !$(".error")`)
	p.awaitText("#outcome", "at (1, -2)")
	p.awaitText("#command", `--minimize '(x-1)^2 + (y+2)^2' --start 'x=3, y=1' -m nm --set step=0.5`)

	p.press(kb.Home)
	p.awaitSeq(0)
	p.click(`[data-state="expand"]`)
	p.press("c")
	p.awaitText("#caption", "breakpoint")
	p.await(`$(".node.current[aria-pressed=true]")?.dataset.state === "expand" && $(".edge.taken").textContent.trim() === "yes"`)
	seq := must(strconv.Atoi(p.eval(`$("#watch").dataset.seq`)))
	before := p.eval(`$("#variables").textContent`)
	p.press(kb.ArrowRight)
	p.awaitSeq(seq + 1)
	p.awaitText("#variables .changed", "trial")
	p.press(kb.ArrowLeft)
	p.awaitSeq(seq)
	if after := p.eval(`$("#variables").textContent`); after != before {
		t.Errorf("stepping back shows %s, not %s", after, before)
	}
	p.await(`%s && %s > 20`, hasContours, pixelsOf("#search", "now"))
	p.press("+++ ")
	p.await(`$("#watch").dataset.seq > %d && $("#caption").textContent.includes("breakpoint") && $("#play").ariaLabel === "Play"`, seq)

	p.click("#view-compare")
	p.click(`#contestants [value="cs"]`)
	p.click("#compare-run")
	p.await(`$("#compare-note").textContent === "The best feasible value so far"`)
	p.await(`$("#results").ariaBusy === "false" && $$("#results .status").length > 2 && %s > 50`, pixelsOf("#race", "series-1"))
	p.click(`#results [aria-label="Watch cs"]`)
	p.await(`$("#chart").dataset.machine === "cs" && $("#chart").checkVisibility()`)
}

func TestBrowserCloseUpLeavesTheAnswerInSight(t *testing.T) {
	_, function, _ := strings.Cut(string(must(web.ReadFile("web/script/boxes.js"))), "export function clearestOf")
	function, _, _ = strings.Cut(function, "\n}")
	// The path runs through both squares, and nearer the middle of the one that does not hold the answer.
	got := newTab(t).eval(`(function` + function + `})([0, 100].map((x) => ({ x, y: 0, width: 40, height: 40 })), [[121, 21], [20, 38]]).x`)
	if got != "100" {
		t.Errorf("the close-up is at x = %s, over the answer", got)
	}
}

// stops presses each key in turn from the start of a run of penbar, and lists where the page stops.
func stops(p tab) (seen []string) {
	p.press(kb.Home)
	p.awaitSeq(0)
	for _, keys := range []string{"n", "n", "n", kb.ArrowLeft, "bo", "n", kb.Home, "c", "c", kb.ArrowRight, "r", "r", kb.End} {
		before := p.eval(`$("#watch").dataset.seq`)
		p.press(keys)
		p.await(`$("#watch").dataset.seq !== %q`, before)
		seen = append(seen, p.eval(`[$("#position"), $("#stack"), $("#caption"), $("#compared"), $("#variables")].map((e) => e.textContent)`))
	}
	return seen
}

func TestBrowserReportFromDiskStepsAsTheServerDoes(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"problem": "S227", "machine": "penbar"}`)
	want := stops(served(t, s, "#run=1&at=5"))
	report := fromDisk(t, call(s, http.MethodGet, path+"/report", "").Body.Bytes())
	for i, got := range stops(report) {
		if got != want[i] {
			t.Errorf("stop %d: the report shows\n%s\nand the server\n%s", i, got, want[i])
		}
	}
	report.await(`%s && performance.getEntriesByType("resource").length === 0`, hasContours)
}

func TestBrowserHostileNameStaysText(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, jsonOf(map[string]string{"name": hostileName, "minimize": "x^2 + y^2", "start": "1,2", "machine": "hj"}))
	const harmless = `$$("img").length === 0 && $$("script").length === 1 && document.title.includes(%q)`
	page := served(t, s, "")
	page.awaitText("#runs", hostileName)
	page.await(harmless, hostileName)
	report := fromDisk(t, call(s, http.MethodGet, path+"/report", "").Body.Bytes())
	report.awaitText(".subject", hostileName)
	report.await(harmless, hostileName)
}

// lampTrace is of a machine that is no optimiser and has no embedded picture, with markup wherever text can be.
func lampTrace(t *testing.T) []byte {
	chart := engine.MustDeclare(engine.Spec[*lamp]{Name: "lamp", Doc: hostileName, States: []engine.StateOf[*lamp]{
		engine.State("dark", hostileName, func(*lamp) engine.Event { return "press" }, engine.On("press", "lit")),
		engine.Final[*lamp]("lit", `"&lt;`+hostileName),
	}})
	var text bytes.Buffer
	if err := trace.NewWriter(&text).Run(t.Context(), chart.Declaration(), engine.Start(chart.With(&lamp{}))); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

type lamp struct{}

func (*lamp) Vars() engine.Vars { return engine.Vars{engine.Text(hostileName, hostileName)} }

func TestBrowserOpensAStrangersTrace(t *testing.T) {
	p := served(t, newServer(t), "")
	open := func(content []byte) {
		p.do(chromedp.SetUploadFiles(chromedp.CSS("#trace-file"), []string{saved(t, "run.jsonl", content)}))
	}
	check := func(id int, drawnAs string) {
		open(lampTrace(t))
		p.await(`$("#watch").dataset.run === "%d" && $("#chart > %s .current")?.dataset.state === "lit" && !$("img")`, id, drawnAs)
		for _, selector := range []string{"#chart", "#caption", "#variables"} {
			p.awaitText(selector, hostileName)
		}
		p.await(`$("#outcome .good")?.textContent.includes("finished") && !$$("canvas:not(#spans)").some((plot) => plot.checkVisibility())`)
	}
	open([]byte("not a trace"))
	p.awaitText("#notice", "run.jsonl:1")
	_, noGraphviz := exec.LookPath("dot")
	check(2, map[bool]string{true: "svg", false: "table"}[noGraphviz == nil])
	t.Setenv("PATH", "")
	check(3, "table")
}

func TestBrowserFollowsASlowProgramAcrossAReload(t *testing.T) {
	s := newServer(t)
	sim := giveSimulator(t, s)
	p := served(t, s, "")
	follows := func(count int) {
		p.await(`$("#outcome").textContent.includes("running") && $$("#variables td")[1].textContent === "%d"`, count)
	}
	sim.permit(3)
	follows(3)
	p.awaitText("#search-note", "evaluated points only")
	p.do(chromedp.Reload())
	sim.permit(4)
	follows(7)

	p.press(kb.Home + kb.ArrowRight)
	p.awaitSeq(1)
	p.press("b")
	p.await(`location.hash.includes("at=1&break=")`)
	p.do(chromedp.Reload())
	p.awaitSeq(1)
	p.awaitText("#breakpoint-list", "centroid")
	p.click("#stop")
	p.awaitText("#outcome", "interrupted")
	if calls := sim.calls.Load(); calls != 7 {
		t.Errorf("the program ran %d times", calls)
	}
}

func TestBrowserDrawsAFilterAndOtherDimensionsOnAPhone(t *testing.T) {
	s := newServer(t)
	watched(t, s, `{"minimize": "sqrt(x) + (x - 2)^2", "start": 0.5, "machine": "cs"}`)
	watched(t, s, `{"minimize": "a^2 + b^2 + c^2", "subject_to": ["a + c >= 1", "b == a"], "start": "2,3,4", "machine": "filter", "max_evaluations": 400}`)
	p := served(t, s, "#run=2&at=99999")
	p.do(chromedp.EmulateViewport(390, 844))
	p.click("#theme")
	p.await(`%s > 20 && %s > 100`, pixelsOf("#front", "action"), pixelsOf("#search", "good"))
	p.choose("#axis-up", "c")
	p.choose("#axis-across", "c")
	p.await(`$("#axis-up").value === "a" && document.documentElement.scrollWidth <= 390`)
	p.choose("#runs", "1")
	p.await(`$("#watch").dataset.run === "1" && $("#front-panel").hidden && %s > 100`, pixelsOf("#search", "contour"))
}

// BenchmarkDrag times a jump of the timeline in a run of 100,000 transitions, from the slider's event to the frame
// in which the browser has painted the result.
func BenchmarkDrag(b *testing.B) {
	const transitions = 100_000
	// Restarts scatter the points all over the plot, which is the most work to draw.
	rastrigin := problem.Typed{Minimize: "x^2 + y^2 - 10*cos(2*pi*x) - 10*cos(2*pi*y)", SubjectTo: []string{"x + y >= 1"}, Start: "4,3", Lower: "-5", Upper: "5"}
	var text bytes.Buffer
	search := must(machines.Start(must(rastrigin.Problem()),
		machines.Set("search", "global"), machines.MaxEvaluations(10*transitions), machines.Record(trace.NewWriter(&text))))
	ctx, interrupt := context.WithCancel(b.Context())
	for range transitions {
		_ = search.Step(ctx) // Finish gives any error again
	}
	interrupt()
	if must(search.Finish(ctx)).Transitions != transitions {
		b.Fatal("the run is too short")
	}
	s := newServer(b)
	post[struct{}](b, s, "/api/traces", text.String())
	report := call(s, http.MethodGet, "/api/runs/1/report", "").Body.Bytes()
	b.Run("served", func(b *testing.B) { drag(b, served(b, s, ""), transitions) })
	b.Run("report", func(b *testing.B) { drag(b, fromDisk(b, report), transitions) })
}

func drag(b *testing.B, p tab, transitions int) {
	const jump = `new Promise((done) => {
		const began = performance.now();
		new MutationObserver((_, observer) => {
			observer.disconnect();
			requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
		}).observe($("#watch"), {attributeFilter: ["data-seq"]});
		$("#timeline").value = %d;
		$("#timeline").dispatchEvent(new Event("input"));
	})`
	p.settle()
	var times []float64
	for b.Loop() {
		const stride = 997 // about a hundredth of the run, as in a brisk drag
		times = append(times, must(strconv.ParseFloat(p.eval(fmt.Sprintf(jump, len(times)*stride%transitions)), 64)))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2], "ms-median")
	b.ReportMetric(times[len(times)*95/100], "ms-p95")
	b.ReportMetric(times[len(times)-1], "ms-worst")
}
