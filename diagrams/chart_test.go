package diagrams

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

func act(int) engine.Event { return engine.Done }

var kettle = engine.MustDeclare(engine.Spec[int]{Name: "kettle", States: []engine.StateOf[int]{
	engine.State("heat", "Heat for a minute", act, engine.Then("hot")),
	engine.Decision("hot", "Does it boil?", act, engine.On(engine.No, "heat"), engine.On(engine.Yes, "end")),
	engine.Final[int]("end", ""),
}})

func boiling(name string, edges ...engine.Edge) engine.StateOf[int] {
	return engine.Nested(name, "", kettle, func(int) int { return 0 }, func(int, int) engine.Event { return engine.Done }, edges...)
}

var tea = engine.MustDeclare(engine.Spec[int]{Name: "tea", States: []engine.StateOf[int]{
	boiling("boil", engine.Then("steep")),
	engine.State("steep", "", act, engine.On("weak", "steep"), engine.On("cold", "reheat"), engine.Then("end")),
	boiling("reheat", engine.Then("steep")),
	engine.Final[int]("end", ""),
}}).Declaration()

func needGraphviz(t testing.TB) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
}

func wantLines(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(`(?m)^\s*` + pattern).MatchString(text) {
			t.Errorf("no line matches %s in\n%s", pattern, text)
		}
	}
}

func TestShapesAndLabels(t *testing.T) {
	wantLines(t, Chart{Machine: kettle.Declaration()}.DOT(),
		`"\(start\)" -> "heat"`, `"hot" \[id="state-1", class="state decision", shape=diamond`, `"end" .*class="state final"`,
		`"heat" -> "hot" \[id="edge-0", class="transition", weight=\d+\]`, `"hot" -> "heat" .*label=" no "`)
	wantLines(t, Chart{Machine: tea}.DOT(),
		`"boil" .*class="state action nested".*runs kettle`, `"steep" -> "steep" .*weak`, `"steep" -> "end" .*label=" done "`)
	wantLines(t, Chart{Machine: kettle.Declaration()}.Mermaid(),
		`flowchart TD`, `m0s1\{"<b>hot</b><br>Does it boil\?"\}`, `m0s0 --> m0s1`, `m0s1 -->\|"no"\| m0s0`, `m0s2\(\["<b>end</b>"\]\)`)
}

func TestMermaidTakesNoTextForADirection(t *testing.T) {
	if got, want := escapeMermaid("a direction to direction LR"), "a direction to direction#32;LR"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestExpandDrawsEachNestedMachineOnce(t *testing.T) {
	chart := Chart{Machine: tea, Expand: tea.Family()}
	if dot, mermaid := chart.DOT(), chart.Mermaid(); strings.Count(dot, "subgraph") != 1 || strings.Count(mermaid, "subgraph") != 1 {
		t.Error(dot, mermaid)
	}
	wantLines(t, chart.DOT(), `graph .*kettle.*run by boil, reheat`, `"kettle/end" \[id="machine-1-state-2"`)
}

func TestUsesWeightTheEdges(t *testing.T) {
	edges := kettle.Declaration().Transitions
	chart := Chart{Machine: kettle.Declaration(), Uses: map[string]map[engine.Transition]int{"kettle": {edges[0]: 16, edges[1]: 4}}}
	wantLines(t, chart.DOT(), `"heat" -> "hot" .*" ×16 ", penwidth=5.0`, `"hot" -> "heat" .*" no ×4 ", penwidth=3.0`, `"hot" -> "end" .*" yes ×0 ", style=dashed`)
	wantLines(t, chart.Mermaid(), `linkStyle 2 stroke-width:3.0px`, `m0s1 -\.->\|"yes ×0"\| m0s2`)
}

// textsOf returns the lines of text in an SVG, which must be well-formed and hold nothing but shapes.
func textsOf(t *testing.T, svg []byte) (texts []string) {
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	inText := false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, svg)
		}
		if element, is := token.(xml.StartElement); is && !slices.Contains(strings.Fields("svg g title text path polygon polyline ellipse"), element.Name.Local) {
			t.Fatalf("there is an element %s in\n%s", element.Name.Local, svg)
		} else if text, is := token.(xml.CharData); is && inText {
			texts = append(texts, strings.TrimSpace(string(text)))
		} else {
			inText = element.Name.Local == "text"
		}
	}
}

func FuzzTextStaysText(f *testing.F) {
	needGraphviz(f)
	for _, text := range []string{`"\`, `<script>alert(1)</script>`, `\N\G\n\E\\`, `&amp;&x;&#0;`, `]]>-->`, "=1+1", "\x00\xff\ufffe", " ", "(start)", "%d%%{init}", "`**é**`|#35;"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		machine := &engine.Declaration{
			Name: text, Doc: text, Initial: text,
			States:      []engine.StateInfo{{Name: text, Doc: text, Decision: true}, {Name: text + " ", Doc: text, Final: true}},
			Transitions: []engine.Transition{{From: text, Event: engine.Event(text), To: text + " "}, {From: text, Event: "again", To: text}},
		}
		svg, err := Chart{Machine: machine}.Render(context.Background(), "svg")
		if err != nil {
			t.Fatal(err)
		}
		const namesAndEvent = 4
		shown := slices.DeleteFunc(textsOf(t, svg), func(line string) bool { return line != shorten(text) })
		if len(shown) < namesAndEvent || bytes.Count(svg, []byte(`class="node`)) != 3 {
			t.Errorf("%q is not shown as it is in\n%s", text, svg)
		}
		for _, quoted := range regexp.MustCompile(`"[^"]*"`).FindAllString(Chart{Machine: machine}.Mermaid(), -1) {
			if bare := regexp.MustCompile(`</?b>|<br>|#\d+;`).ReplaceAllString(quoted, ""); strings.ContainsAny(bare, "<>&#`*|\\%[]{}\n") {
				t.Errorf("Mermaid would read markup in %s", quoted)
			}
		}
	})
}

func TestGraphvizDrawsEveryFormat(t *testing.T) {
	needGraphviz(t)
	for format, start := range map[string]string{"png": "\x89PNG", "pdf": "%PDF", "svg": "<svg"} {
		picture, err := Chart{Machine: tea, Expand: tea.Family()}.Render(context.Background(), format)
		if err != nil || !bytes.HasPrefix(picture, []byte(start)) {
			t.Errorf("%s: %v", format, err)
		}
	}
}

func TestOnlyTheSameMachineGetsAnEmbeddedPicture(t *testing.T) {
	t.Setenv("PATH", "")
	penbar, err := machines.Lookup("penbar")
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(penbar.Declaration().Filled(tea))
	var recorded engine.Declaration
	if err := errors.Join(err, json.Unmarshal(text, &recorded)); err != nil {
		t.Fatal(err)
	}
	if svg, err := (Chart{Machine: &recorded}).Render(context.Background(), "svg"); err != nil || !slices.Contains(textsOf(t, svg), "penbar") {
		t.Errorf("as a trace declares it, with another machine in its slot: %v", err)
	}
	recorded.States[0].Doc = "Something else"
	if _, err := (Chart{Machine: &recorded}).Render(context.Background(), "svg"); !errors.Is(err, ErrNoGraphviz) {
		t.Errorf("with another doc: %v", err)
	}
}

func TestAHugeChartIsRefusedAtOnce(t *testing.T) {
	huge := *tea
	huge.Transitions = slices.Repeat(tea.Transitions, maxDrawnEdges)
	if _, err := (Chart{Machine: &huge}).Render(context.Background(), "png"); err == nil || !strings.Contains(err.Error(), "write it as DOT") {
		t.Error(err)
	}
}

func TestSlidesShowNamesOnlyAndFit(t *testing.T) {
	slide := Chart{Machine: kettle.Declaration(), Compact: true, LeftToRight: true}
	if text := slide.DOT() + slide.Mermaid(); strings.Contains(text, "Does it boil") || strings.Contains(text, "Heat for") {
		t.Errorf("a compact chart has docs:\n%s", text)
	}
	wantLines(t, slide.Mermaid(), "flowchart LR")
	needGraphviz(t)
	for _, name := range []string{"cs", "hj", "aa", "nm", "sc", "penbar", "filter"} {
		machine, _ := machines.Lookup(name)
		slide.Machine = machine.Declaration()
		plain, err := runDot(t.Context(), slide.DOT(), "-Tplain")
		var width, height float64
		if err == nil {
			_, err = fmt.Sscanf(string(plain), "graph 1 %g %g", &width, &height)
		}
		// On a slide of 1920 by 1080 pixels, the names are then at least 15 pixels high.
		if err != nil || width*pointsPerInch > 1600 || height*pointsPerInch > 900 {
			t.Errorf("%s takes %g by %g inches: %v", name, width, height, err)
		}
	}
}

func TestCollisionsAreFound(t *testing.T) {
	const parts = `{"objects": [{"_gvid": 2, "shape": "box", "_draw_": [{"op": "p", "points": [[%d, 20], [60, 40]]}]}],
		"edges": [{"tail": 0, "head": 1, "_draw_": [{"op": "b", "points": [[0, 0], [0, 30], [0, 60], [0, 90]]}],
		"_ldraw_": [{"op": "T", "pt": [%d, 70], "width": 30}]}]}`
	for _, c := range []struct{ box, label, want int }{{10, 15, 0}, {1, 15, 1}, {10, 5, 1}} {
		var l layout
		if err := json.Unmarshal(fmt.Appendf(nil, parts, c.box, c.label), &l); err != nil || l.collisions() != c.want {
			t.Errorf("%v: %d collisions, %v", c, l.collisions(), err)
		}
	}
}
