package trace_test

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/trace"
)

func TestStepsAreWhatTheRunWas(t *testing.T) {
	var file bytes.Buffer
	run := must(machines.Start(lens(), machines.Use("penbar"), machines.MaxEvaluations(300), machines.Record(trace.NewWriter(&file))))
	var want []string
	for !run.Done() {
		if err := run.Step(context.Background()); err != nil {
			t.Fatal(err)
		}
		if now, stack := run.Result(), run.Stack(); now.Transitions > len(want) {
			var places []string
			for _, position := range stack {
				places = append(places, position.Machine, position.State)
			}
			want = append(want, fmt.Sprint(places, stack[len(stack)-1].Vars(), now.Evaluations, now.F, now.X))
		}
	}
	must(run.Finish(context.Background()))

	log := must(read(file.String()))
	if log.Len() != len(want) {
		t.Fatalf("%d transitions, want %d", log.Len(), len(want))
	}
	for step, err := range log.Steps(1) {
		var places []string
		for _, frame := range must(step, err).Stack {
			places = append(places, frame.Machine, frame.State)
		}
		if got := fmt.Sprint(places, must(step.Vars()), step.Evaluations, step.F, must(step.X())); step.Evaluations > 0 && got != want[step.Seq-1] {
			t.Fatalf("step %d is\n%s, want\n%s", step.Seq, got, want[step.Seq-1])
		}
	}
}

func TestWalkingBackGivesTheSameSteps(t *testing.T) {
	log := must(read(traceOf(t, 200)))
	var forwards []string
	for step, err := range log.Steps(0) {
		forwards = append(forwards, spell(must(step, err)))
	}
	for seq, want := range slices.Backward(forwards) {
		if got := spell(must(log.At(seq))); got != want {
			t.Fatalf("step %d is\n%s, want\n%s", seq, got, want)
		}
	}
	for _, seq := range []int{-1, log.Len() + 1} {
		if _, err := log.At(seq); err == nil {
			t.Errorf("there is a step %d", seq)
		}
	}
}

func TestEvaluationsAndUsesAddUp(t *testing.T) {
	var file bytes.Buffer
	result := solve(t, trace.NewWriter(&file), 101)
	log := must(read(file.String()))
	count := 0
	failures := 0
	for evaluation, err := range log.Evaluations(must(log.At(0))) {
		count++
		if must(evaluation, err).Number != count {
			t.Fatalf("evaluation %d has the number %d", count, evaluation.Number)
		}
		if evaluation.Error == "off the\nmap" {
			failures++
		}
	}
	uses := 0
	for _, machine := range log.Machines() {
		for _, times := range log.Uses(machine.Name) {
			uses += times
		}
	}
	if count != result.Evaluations || failures != result.Failures || failures == 0 || uses != result.Transitions {
		t.Errorf("%d evaluations, %d failures and %d uses of edges, but the result is %+v", count, failures, uses, result)
	}
	if !slices.Contains(log.Variables("nm"), "simplex") {
		t.Errorf("nm shows %v", log.Variables("nm"))
	}
}

func TestAFileAsEditorsSaveItReadsTheSame(t *testing.T) {
	clean := traceOf(t, 20)
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	// The writer escapes nothing but what JSON must, so the name puts wide letters whose halves are newlines into UTF-16.
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, mark).NewEncoder().String(crlf + "\r\n"))
	}
	want := spellAll(must(read(clean)))
	for name, text := range map[string]string{
		"a byte-order mark":  "\ufeff" + clean,
		"CRLF":               crlf,
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"CR in UTF-16":       must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r"))),
		"CRLF, then LF":      strings.Replace(clean, "\n", "\r\n", 1),
		"blank lines":        "\n" + strings.ReplaceAll(clean, "\n", "\n \t\n") + "\r\n\r\n",
		"no last newline":    strings.TrimSpace(clean),
		"NULs after a crash": clean + "\x00\x00\x00",
		"UTF-16LE":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":           utf16(unicode.BigEndian, unicode.UseBOM),
		"unmarked UTF-16":    utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"spaces":             strings.ReplaceAll(clean, `,"`, ` , "`),
		"a new kind of line": strings.Replace(clean, "\n", "\n"+`{"kind":"remark","x":"?"}`+"\n", 3),
	} {
		if log, err := read(text); err != nil || spellAll(log) != want {
			t.Errorf("with %s it reads otherwise (%v)", name, err)
		}
	}
	western := strings.ReplaceAll(clean, "\u010a\u0a01 🔍", "")
	if spellAll(must(read(must(charmap.Windows1252.NewEncoder().String(western))))) != spellAll(must(read(western))) {
		t.Error("in Windows-1252 it reads otherwise")
	}
}

func TestACutTraceOpensToItsLastWholeLineAndCanGrow(t *testing.T) {
	whole := traceOf(t, 6)
	first := strings.Index(whole, "\n")
	growing := must(trace.Read("t.jsonl", strings.NewReader(whole), int64(first)))
	for cut := first; cut <= len(whole); cut++ {
		wholeLines := whole[:strings.LastIndex(whole[:min(cut+1, len(whole))], "\n")]
		want := strings.Count(wholeLines, `"kind":"transition"`)
		if err := growing.Grow(int64(cut)); err != nil || growing.Len() != want {
			t.Fatalf("grown to %d bytes: %d transitions, want %d (%v)", cut, growing.Len(), want, err)
		}
		if cut%37 == 0 {
			if log, err := read(whole[:cut] + "\r\n\r\n"); err != nil || log.Len() != want {
				t.Fatalf("cut at %d bytes and saved by an editor: %v", cut, err)
			}
		}
	}
	if spellAll(growing) != spellAll(must(read(whole))) {
		t.Error("the grown log differs from one read at once")
	}
}

func TestDamageNamesTheLine(t *testing.T) {
	var file bytes.Buffer
	if err := traceDrift(&file, 3); err != nil {
		t.Fatal(err)
	}
	clean := file.String()
	swap := func(old, with string) string { return strings.Replace(clean, old, with, 1) }
	before := func(line string) string {
		return swap(`{"kind":"transition","seq":2`, line+"\n"+`{"kind":"transition","seq":2`)
	}
	for _, c := range []struct{ text, want string }{
		{"", "t.jsonl: the trace is empty"},
		{"minimize = 'x'\n", "t.jsonl:1: this is not a trace"},
		{clean[:40], "t.jsonl:1: the trace is cut off in its first line"},
		{swap(`"format":1`, `"format":2`), "t.jsonl:1: the trace has format 2 and this fsmrun reads only format 1"},
		{swap(`"format":1,`, ``), `t.jsonl:1: the run line needs a "format"`},
		{swap(`"machines":[`, `"machines":[null,`), `t.jsonl:1: the run line needs "machines"`},
		{swap(`"initial":"ebb"`, `"initial":"tide"`), `t.jsonl:1: machine "drift": the initial state "tide"`},
		{before(`{"kind":"trans`), "t.jsonl:3: the line stops in the middle"},
		{before(`{"kind" oops}`), `t.jsonl:3: the line is damaged at "oops}"`},
		{before(`{}`), `t.jsonl:3: the line has no "kind"`},
		{before(`{"kind":"evaluation","x":[1]}`), `t.jsonl:3: an evaluation needs the numbers`},
		{before(`{"a":` + strings.Repeat("[", 1000)), "t.jsonl:3: values are nested more than 64 deep"},
		{before(`{"kind":"result"}`), "t.jsonl:4: the trace goes on after its result"},
		{swap(`"seq":2`, `"seq":7`), "t.jsonl:3: this is transition 7 where 2 should be"},
		{swap(`"seq":2`, `"seq":"2"`), `t.jsonl:3: "seq" must be a whole number`},
		{swap(`"to":"ebb","evaluations"`, `"to":"done","evaluations"`), `t.jsonl:3: machine "drift" has no edge from "flow" by "no" to "done"`},
		{swap(`"seq":2,"machine":"drift"`, `"seq":2,"machine":"drifter"`), `t.jsonl:3: machine "drifter" is not part of this run`},
		{swap(`"seq":2,"machine":"drift`, `"seq":2,"machine":"drift`+strings.Repeat("/a", 999)), "t.jsonl:3: machines are nested more than 256 deep"},
		{clean + clean, "t.jsonl:6: a second run begins here"},
	} {
		if _, err := read(c.text); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestATraceThatChangesUnderItsLogIsAnError(t *testing.T) {
	text := strings.NewReader(traceOf(t, 20))
	log := must(trace.Read("t.jsonl", text, text.Size()))
	text.Reset("{}")
	if _, err := log.At(2); err == nil || !strings.Contains(err.Error(), "has become shorter") {
		t.Error(err)
	}
}

func TestASlotMayRunAMachineThatIsNotDeclared(t *testing.T) {
	host := engine.MustDeclare(engine.Spec[int]{Name: "host", States: []engine.StateOf[int]{
		engine.Slot("serve", "", driftMachine.Declaration(),
			func(int) engine.Instance { return kettleMachine.With(&kettle{degrees: 90}) },
			func(int) engine.Event { return engine.Done }, engine.Then("done")),
		engine.Final[int]("done", ""),
	}})
	var file bytes.Buffer
	if err := trace.NewWriter(&file).Run(context.Background(), host.Declaration(), engine.Start(host.With(0))); err != nil {
		t.Fatal(err)
	}
	if got := must(must(read(file.String())).At(1)).String(); got != "#1 host/kettle heat --yes--> boiled" {
		t.Error(got)
	}
}

func TestTheSampleOfFormat1Opens(t *testing.T) {
	log := must(trace.Open("testdata/v1.jsonl"))
	defer func() { must(0, log.Close()) }()
	step := must(log.At(3))
	var made []string
	for evaluation, err := range step.Made() {
		made = append(made, must(evaluation, err).String())
	}
	result, _ := log.Result()
	got := fmt.Sprintln(log.Len(), log.Header().Get("problem.names"), result.Get("status"), step, step.Stack[0].State, must(step.Vars("simplex")), made)
	want := `20 ["x","y"] max_evaluations #3 penbar/nm init --done--> centroid minimise [[[0.5,0.5],[1.5,0.5],[0.5,1.5]]] ` +
		"[evaluation 2: f(0.5, 0.5) = 3.33666 evaluation 3: f(1.5, 0.5) failed: the objective is NaN evaluation 4: f(0.5, 1.5) = 3.33666]\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}
