package debugger

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode"

	utf16 "golang.org/x/text/encoding/unicode"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

type kitchen struct{ degrees, cups int }

type kettle struct{ *kitchen }

func (k *kitchen) Vars() engine.Vars {
	return engine.Vars{engine.Count("cups", k.cups), engine.Text("label", "\x1b[31mtea")}
}

func (k kettle) Vars() engine.Vars {
	return engine.Vars{engine.Count("degrees", k.degrees), engine.Table("gauge", [][]float64{{1, 1.0 / 3}})}
}

var (
	kettleMachine = engine.MustDeclare(engine.Spec[kettle]{Name: "kettle", States: []engine.StateOf[kettle]{
		engine.State("heat", "Heat for a minute", func(k kettle) engine.Event {
			k.degrees += 25
			return engine.Answer(k.degrees >= 100)
		}, engine.On(engine.No, "heat"), engine.On(engine.Yes, "boiled")),
		engine.Final[kettle]("boiled", ""),
	}})
	teaMachine = engine.MustDeclare(engine.Spec[*kitchen]{Name: "tea", States: []engine.StateOf[*kitchen]{
		engine.State("fill", "", func(*kitchen) engine.Event { return engine.Done }, engine.Then("boil")),
		engine.Nested("boil", "Boil the water", kettleMachine, func(k *kitchen) kettle { return kettle{k} },
			func(k *kitchen, _ kettle) engine.Event { k.cups++; return engine.Done }, engine.Then("drink up")),
		engine.Final[*kitchen]("drink up", ""),
	}})
)

func teaSession(t testing.TB) *stepping.Session {
	var file bytes.Buffer
	err := trace.NewWriter(&file).Run(context.Background(), teaMachine.Declaration(), engine.Start(teaMachine.With(&kitchen{})))
	log, readErr := trace.Read("tea.jsonl", bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	return stepping.Recorded(log)
}

// converse returns all that the debugger says after its greeting.
func converse(t testing.TB, commands string) string {
	var out strings.Builder
	if err := Run(context.Background(), teaSession(t), Options{In: strings.NewReader(commands), Out: &out, Err: &out}); err != nil {
		t.Fatal(err)
	}
	said, greeted := strings.CutPrefix(out.String(), "tea, recorded: 6 transitions\n#0 tea starts in fill\n")
	if !greeted {
		t.Fatal(said)
	}
	return said
}

func TestWhatAStopShows(t *testing.T) {
	got := converse(t, "step 3\nwhere\nprint\nprint gauge\nout\nstep\n")
	want := `#3 tea/kettle heat --no--> heat
  Heat for a minute
  degrees = 50  (was 25)
#3 tea/kettle heat --no--> heat
  tea is in boil (runs kettle): Boil the water
    tea/kettle is in heat: Heat for a minute
      --no--> heat
      --yes--> boiled
tea/kettle
  degrees = 50
  gauge = [[1, 0.333333]]
tea
  cups = 0
  label = \x1b[31mtea
gauge =
  [1, 0.3333333333333333]
#6 tea boil --done--> drink up
  Boil the water
  cups = 1  (was 0)
the run has ended, finished: it reached the final state drink up
the run has ended, finished: it reached the final state drink up
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func stopsIn(said string) string {
	var stops []string
	for line := range strings.Lines(said) {
		if seq, is := strings.CutPrefix(line, "#"); is {
			stops = append(stops, strings.Fields(seq)[0])
		}
	}
	return strings.Join(stops, " ")
}

func TestWhereCommandsStop(t *testing.T) {
	wide, err := utf16.UTF16(utf16.LittleEndian, utf16.UseBOM).NewEncoder().String("step\r\nstep\r\n")
	if err != nil {
		t.Fatal(err)
	}
	for commands, want := range map[string]string{
		"step\n\n\nback\n\n":                       "1 2 3 2 1",
		"\nstep\noops\n\n":                         "1",
		"next\nnext\n":                             "1 6",
		"s 2\nn 2\nfinish":                         "2 4 6",
		"goto #4\ngoto start\ngoto 1e9\nback 99\n": "4 0 6 0",
		"break heat\nc\n\n\n\n\n":                  "1 2 3 4 6",
		"b kettle/heat if degrees == 50\nc\nc\n":   "3 6",
		"break if(gauge[1][1] * degrees > 60)\nc":  "4",
		"break if cups == 0 and degrees > 0\nc":    "2",
		"break drink up\nbreak boiled\nc\nc":       "5 6",
		"break heat\ndelete 1\nc":                  "6",
		"break heat\nwatch cups\nd heat, cups\nc":  "6",
		"watch degrees\nc\nc\ndelete\nc":           "2 3 6",
		"\ufeff  STEP \t2\r\n# a remark\r\nq\r\ns": "2",
		wide:                                 "1 2",
		strings.Repeat("s", 9999) + "\nstep": "1",
	} {
		if said := converse(t, commands); stopsIn(said) != want {
			t.Errorf("%.60q stopped at %s, want %s:\n%s", commands, stopsIn(said), want, said)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for command, want := range map[string]string{
		"stpe":               `there is no command "stpe"; there are step, next`,
		"step -1":            `step takes a whole number from 1 up, not "-1"`,
		"back 1.5":           "back takes a whole number",
		"step nan":           "step takes a whole number",
		"continue now":       "continue takes nothing after it",
		"goto":               "goto needs the number of a transition",
		"out":                "this is the outermost machine",
		"break cups > 1":     `a condition needs "if" before it`,
		"break heat if":      `"if" needs a condition`,
		"break if label > 1": "label is text",
		"delete 4":           "there is no breakpoint 4",
		"print mugs":         `there is no variable "mugs"`,
		"print cups+1":       `"cups+1" is not a variable`,
		"watch":              "watch needs a variable",
		"help me":            `there is no command "me"`,
	} {
		if got := converse(t, command); !strings.HasPrefix(got, "fsmrun: "+want) {
			t.Errorf("%s: got %s, want %s", command, got, want)
		}
	}
}

func TestHelpCoversEveryCommand(t *testing.T) {
	list := converse(t, "help")
	for line := range strings.Lines(list + converse(t, "help break")) {
		if len(line) > 80 {
			t.Errorf("a terminal would break this line: %s", line)
		}
	}
	list = strings.Join(strings.Fields(list), " ")
	for _, c := range commands() {
		if !strings.Contains(list, c.summary) || !strings.HasPrefix(converse(t, "help "+c.name), c.name) {
			t.Errorf("there is no help on %s", c.name)
		}
	}
}

func TestTabCompletes(t *testing.T) {
	p := newEditor(strings.NewReader(""), io.Discard, (&debugger{session: teaSession(t)}).completions)
	for typed, want := range map[string]string{
		"co": "continue ", "b": "b", "help wh": "help where ", "break he": "break heat ", "b bo": "b boil", "b k": "b kettle/",
		"break tea/kettle/b": "break tea/kettle/boiled ", "break heat i": "break heat if ", "break if 1<de": "break if 1<degrees ", "p c": "p cups ", "x y": "x y",
	} {
		got, _, completed := p.onKey(typed, len(typed), '\t')
		if !completed {
			got = typed
		}
		if got != want {
			t.Errorf("%q became %q, want %q", typed, got, want)
		}
	}
}

func TestThePromptHasHistoryAndSurvivesCtrlC(t *testing.T) {
	const up = "\x1b[A"
	p := newEditor(strings.NewReader("where\rstep\r\rstep\roops\x03"+up+up+"\r"), io.Discard, nil)
	var lines []string
	for line, err := p.readLine(); err == nil; line, err = p.readLine() {
		lines = append(lines, line)
	}
	if want := []string{"where", "step", "", "step", "where"}; !slices.Equal(lines, want) {
		t.Errorf("got %q, want %q", lines, want)
	}
}

func TestThePromptTakesAPastedLine(t *testing.T) {
	p := newEditor(strings.NewReader("\x1b[200~step 3\r\x1b[201~"), io.Discard, nil)
	if line, err := p.readLine(); line != "step 3" || err != nil {
		t.Errorf("got %q, %v", line, err)
	}
}

func TestCtrlCOnASlowRun(t *testing.T) {
	for presses, want := range map[int]string{1: "interrupted; the run can go on\n#1 hj init", 2: "the run has ended, interrupted"} {
		synctest.Test(t, func(t *testing.T) {
			life, abort := context.WithCancel(context.Background())
			defer abort()
			slow := &problem.Problem{Start: []float64{1}, BlackBox: &problem.BlackBox{Evaluate: func(ctx context.Context, x, y []float64) error {
				select {
				case <-time.After(time.Hour):
				case <-ctx.Done():
				}
				y[0] = x[0] * x[0]
				return ctx.Err()
			}}}
			session, err := stepping.Live(life, slow, 1<<20, machines.Use("hj"))
			if err != nil {
				t.Fatal(err)
			}
			interrupts := make(chan os.Signal)
			go func() {
				for range presses {
					time.Sleep(time.Minute)
					interrupts <- os.Interrupt
				}
			}()
			var out, notices strings.Builder
			err = Run(context.Background(), session, Options{In: strings.NewReader("continue"), Out: &out, Err: &notices, Interrupts: interrupts, Abort: abort})
			if err := errors.Join(err, session.Close()); err != nil || !strings.Contains(out.String(), want) || !strings.Contains(notices.String(), "Ctrl-C again") {
				t.Errorf("after %d presses: %v\n%s%s", presses, err, &out, &notices)
			}
		})
	}
}

func FuzzCommands(f *testing.F) {
	f.Add("break tea/kettle/heat if gauge[1][2] < 1 and not (degrees == 50)\nwatch gauge[1].a\nc\n\nprint label\nback 2\nwhere\ndelete 1 2\nhelp b\ngoto end")
	f.Fuzz(func(t *testing.T, commands string) {
		said := converse(t, commands)
		if strings.ContainsFunc(said, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }) {
			t.Errorf("a control character reached the terminal in %q", said)
		}
		newEditor(strings.NewReader(""), io.Discard, (&debugger{session: teaSession(t)}).completions).onKey(commands, len(commands), '\t')
		for seq := range strings.FieldsSeq(stopsIn(said)) {
			if !slices.Contains(strings.Fields("0 1 2 3 4 5 6"), seq) {
				t.Errorf("it stopped at #%s", seq)
			}
		}
	})
}

func TestColourOnlyWrapsLines(t *testing.T) {
	var out strings.Builder
	err := Run(context.Background(), teaSession(t), Options{In: strings.NewReader("step"), Out: &out, Err: &out, Colour: true})
	if err != nil || !strings.Contains(out.String(), "\x1b[1m#1 tea fill --done--> boil\x1b[0m\n") || strings.Contains(out.String(), "\x1b[31m") {
		t.Errorf("%q, %v", &out, err)
	}
}
