package workbench

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// unpacked is the part of a report's recording that these tests look at.
type unpacked struct {
	Frames   []struct{ Seq int }
	Fields   []struct{ Variables []int }
	Progress struct{ Notice string }
}

func unpack(t testing.TB, page []byte) (content unpacked) {
	t.Helper()
	packed := regexp.MustCompile(`data-gzip="([^"]*)"`).FindSubmatch(page)[1]
	zipped := base64.NewDecoder(base64.StdEncoding, bytes.NewReader(packed))
	if err := json.NewDecoder(must(gzip.NewReader(zipped))).Decode(&content); err != nil {
		t.Fatal(err)
	}
	return content
}

// thesisRuns are the seven machines of Correia (2010) with their defaults.
var thesisRuns = [][2]string{
	{"cs", "S208"}, {"hj", "S208"}, {"aa", "S208"}, {"nm", "S208"}, {"sc", "S208"}, {"penbar", "S227"}, {"filter", "S227"},
}

func TestReportOfADefaultThesisRunIsWholeAndUnderAMegabyte(t *testing.T) {
	for _, c := range thesisRuns {
		log := logOf(traceOf(t, must(problem.Lookup(c[1])), machines.Use(c[0])))
		page, notice, err := Report(t.Context(), log)
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%s on %s: %d transitions, %d kB", c[0], c[1], log.Len(), len(page)/1000)
		if content := unpack(t, page); len(page) >= 1e6 || notice != "" || len(content.Frames) != log.Len()+1 {
			t.Errorf("%v: %d bytes, %d frames of %d, notice %q", c, len(page), len(content.Frames), log.Len()+1, notice)
		}
	}
}

// BenchmarkThesisReports finds each machine's largest report over the problems of Correia (2010) that it is for.
func BenchmarkThesisReports(b *testing.B) {
	for _, c := range thesisRuns {
		b.Run(c[0], func(b *testing.B) {
			group := map[string]string{"S208": "correia-unconstrained", "S227": "correia-constrained"}[c[1]]
			largest := 0
			thinned := map[string]bool{}
			for b.Loop() {
				for _, entry := range problem.Catalogue() {
					if entry.Group != group {
						continue
					}
					page, notice, err := Report(b.Context(), logOf(traceOf(b, must(problem.Lookup(entry.Name)), machines.Use(c[0]))))
					largest = max(largest, len(page))
					if err != nil {
						b.Fatal(err)
					} else if notice != "" {
						thinned[entry.Name] = true
					}
				}
			}
			b.ReportMetric(float64(largest)/1000, "kB-largest")
			b.ReportMetric(float64(len(thinned)), "thinned")
		})
	}
}

func TestLongRunIsThinnedAndSaysSo(t *testing.T) {
	size := len(must(page{}.render())) + 50_000
	p := must(problem.Lookup("S227"))
	box := must(p.AsBlackBox())
	inGo := &problem.Problem{Start: p.Start, BlackBox: &box} // so that no contours take room
	log := logOf(traceOf(t, inGo, machines.Use("penbar"), machines.Set("penalty", "cp")))
	page, notice, err := finishedRun(log, nil).report(t.Context(), size)
	if err != nil {
		t.Fatal(err)
	}
	content := unpack(t, page)
	frames := content.Frames
	if len(page) > size || len(frames) > log.Len() || frames[10].Seq != 10 || frames[len(frames)-1].Seq != log.Len() {
		t.Errorf("%d bytes, with %d frames of %d", len(page), len(frames), log.Len())
	}
	if !strings.Contains(notice, "thinned") || content.Progress.Notice != notice || !bytes.Contains(page, []byte("thinned")) {
		t.Errorf("the notice is %q, and the page's %q", notice, content.Progress.Notice)
	}
}

func TestProbeFindsAboutHowManyFramesFit(t *testing.T) {
	log := logOf(traceOf(t, must(problem.Lookup("S208")), machines.Use("gps"), machines.MaxEvaluations(4000)))
	r := finishedRun(log, nil)
	content := recorded{Run: r.view(t.Context())}
	variables := []int{0, 1}
	if frames := must(content.probe(t.Context(), r, variables, math.MaxInt32, largestReport)); frames < log.Len() {
		t.Errorf("a run that fits is cut to %d frames of %d", frames, log.Len())
	}
	size := len(must(page{}.render())) + 200_000 // most of which the contours take
	frames := must(content.probe(t.Context(), r, variables, math.MaxInt32, size))
	must(content.fill(t.Context(), r, variables, frames))
	if got := len(must(content.page(""))); got > size || got < size*9/10 {
		t.Errorf("%d frames of %d take %d bytes, want just under %d", frames, log.Len(), got, size)
	}
}

func TestEveryEmbeddedPictureIsReadWhole(t *testing.T) {
	read := 0
	for _, machine := range machines.All() {
		for _, declared := range machine.Declaration().Family() {
			svg, fresh := diagrams.Embedded(declared)
			if !fresh {
				continue // package diagrams tests for that
			}
			read++
			p := readPicture(svg, declared)
			if p == nil {
				t.Errorf("%s has no picture", declared.Name)
				continue
			}
			for i, edge := range p.Edges {
				if len(edge.Curves) == 0 || len(edge.Polygons) == 0 {
					t.Errorf("%s: %v has no arrow", declared.Name, declared.Transitions[i])
				}
			}
		}
	}
	if read == 0 {
		t.Error("no picture is embedded")
	}
}

func FuzzPicture(f *testing.F) {
	declared := *must(machines.Lookup("cs")).Declaration()
	declared.States = declared.States[:1]
	declared.Transitions = declared.Transitions[:1]
	f.Add([]byte(`<svg onload="alert(1)"><g><script>alert(1)</script><g id="state-0"><a href="javascript:alert(1)">` +
		`<polygon onclick="alert(1)" points="1,2 3,4 alert(1)"/><text x="1" y="2" font-size="3">words</text></a></g>` +
		`<g id="edge-9"><path d="M1,2C3"/></g><g id="edge-0"><ellipse cx="NaN"/></g></g></svg>`))
	f.Fuzz(func(t *testing.T, svg []byte) {
		if _, err := json.Marshal(readPicture(svg, &declared)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestPictureHoldsNoMarkup(t *testing.T) {
	declared := *must(machines.Lookup("cs")).Declaration()
	declared.States = declared.States[:1]
	declared.Transitions = nil
	got := jsonOf(readPicture([]byte(`<svg onload="alert(1)"><g><script>alert(1)</script><g id="state-0">`+
		`<a href="javascript:alert(1)"><polygon onclick="alert(1)" points="1,2 -3.5,4"/></a><image href="x"/></g></g></svg>`), &declared))
	if want := `{"states":[{"polygons":[[1,2,-3.5,4]]}],"edges":[],"start":{}}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
