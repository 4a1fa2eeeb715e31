package bench

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// peersAlone returns results that hold only the built-in recording.
func peersAlone(cases []*Case) *Results {
	results := &Results{plan: planOf(cases)}
	for _, c := range cases {
		results.problems = append(results.problems, &standing{Case: c, costs: map[string][]float64{}})
	}
	results.Compare(must(Peers(DefaultTau)))
	return results
}

func TestPeersSumUpAsRecorded(t *testing.T) {
	want := map[string]string{
		"smooth " + bestSinglePeer: "[68 96 96]", "smooth " + bestPerProblem: "[75 96 96]", "smooth nomad": "[21 71 93]",
		"nonsmooth " + bestSinglePeer: "[25 33 83]", "nonsmooth " + bestPerProblem: "[33 50 83]",
		"constrained " + bestSinglePeer: "[82 95 100]", "constrained " + bestPerProblem: "[95 100 100]",
		"noisy " + bestSinglePeer: "[50 92 100]", "noisy " + bestPerProblem: "[75 100 100]", "noisy nomad": "",
		"correia-unconstrained " + bestSinglePeer: "[56 84 92]", "correia-unconstrained " + bestPerProblem: "[64 92 100]",
		"correia-constrained " + bestSinglePeer: "[94 100 100]", "correia-constrained cobyqa": "[89 94 94]",
	}
	got := map[string]string{}
	for _, score := range peersAlone(builtInCases(StandardClasses...)).Scores() {
		got[score.Class+" "+score.Solver] = fmt.Sprintf("%.0f", score.Solved)
	}
	for row := range want {
		if got[row] != want[row] {
			t.Errorf("%s: %s, want %s", row, got[row], want[row])
		}
	}
}

// The table holds the evaluations that Abreu (2009), chapter 6, gives for problems P1 to P8.
func TestPerformanceProfilesOfPublishedRuns(t *testing.T) {
	var costs []profile
	for _, row := range must(LoadRecording("testdata/abreu-2009.csv", DefaultTau)) {
		if !slices.ContainsFunc(costs, func(p profile) bool { return p.solver == row.solver }) {
			costs = append(costs, profile{solver: row.solver})
		}
		p := &costs[slices.IndexFunc(costs, func(p profile) bool { return p.solver == row.solver })]
		p.measures = append(p.measures, row.cost)
	}
	profiles := performanceProfiles(costs)
	for ratio, want := range map[float64][]float64{1: {7, 12, 10, 11, 9}, 2: {15, 12, 24, 24, 22}, math.MaxFloat64: {47, 31, 46, 44, 44}} {
		for i, p := range profiles {
			if got := math.Round(48 * shareWithin(p.measures, ratio)); got != want[i] {
				t.Errorf("%s is within %v of the best in %v cases, want %v", p.solver, ratio, got, want[i])
			}
		}
	}
}

func TestCSVReadsBackAndKeepsTextAsText(t *testing.T) {
	const name = `=SUM(1,2) "x"`
	results := runAll(t, planOf([]*Case{caseOf(name, "minimize = 'x1^2'\nstart = [1]\n[best]\nf = 0")}, "bundle"))
	var text bytes.Buffer
	if err := results.WriteCSV(&text); err != nil || !strings.Contains(text.String(), `"'=SUM(1,2) ""x"""`) {
		t.Fatalf("%v:\n%s", err, &text)
	}
	results.Compare(must(readRecording("runs.csv", text.String(), DefaultTau)))
	if scores := results.Scores(); len(scores) != 2 || scores[1].Solver != "bundle (recorded)" || scores[1].Mean != scores[0].Mean {
		t.Errorf("%+v", scores)
	}
}

func TestRecordingsAsSpreadsheetsSaveThem(t *testing.T) {
	want := Recording{{problem: "p", solver: "mine", n: 2, cost: 30}, {problem: "q", solver: "mine", n: 1, cost: math.Inf(1)}}
	for _, text := range []string{
		"problem,n,solver,evals_1e-5\np,2,mine,30\nq,1,mine,\n",
		"\r\nSolver; Problem ;N;Evals_1E-05\r\nmine;p;2; 30.0\r\n;;;\r\nmine;q;1",
		"problem\tn\tsolver\tevals_0.00001\np\t2\tmine\t30\nq\t1\tmine\tinf\n",
	} {
		if got, err := readRecording("t.csv", text, DefaultTau); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

var badRecordings = map[string]string{
	"":                                       "t.csv holds no results",
	"problem,solver,evals_1e-5":              `t.csv:1: there is no column "n"`,
	"problem,n,solver,evals_1e-3":            "t.csv:1: there is no column evals_1e-5",
	"problem,n,solver,evals_1e-5\np,two,s,1": "t.csv:2: n must be",
	"problem,n,solver,evals_1e-5\n\np,2,s,-4":     "t.csv:3: the evaluations must be",
	"problem,n,solver,evals_1e-5\np,2,,4":         "t.csv:2: the problem or the solver has no name",
	"problem,n,solver,evals_1e-5\np,2,\"open,4\n": "t.csv:2:",
}

func TestBadRecordingsNameThePlace(t *testing.T) {
	for text, want := range badRecordings {
		if _, err := readRecording("t.csv", text, DefaultTau); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func FuzzReadRecording(f *testing.F) {
	for text := range badRecordings {
		f.Add(text)
	}
	f.Add("class;problem;n;solver;evals_1e-5\nc;p;2;s;40")
	f.Fuzz(func(t *testing.T, text string) {
		recording, err := readRecording("t.csv", text, DefaultTau)
		if (err == nil) == (recording == nil) || slices.ContainsFunc(recording, func(row recorded) bool { return !(row.cost >= 1) || row.n < 1 }) {
			t.Errorf("%v, %v", recording, err)
		}
	})
}

func TestRecordingsMayHaveATitle(t *testing.T) {
	want := must(readRecording("clean.csv", "problem,n,solver,evals_1e-5\nS201,2,mine,30\n", DefaultTau))
	for _, text := range []string{
		"sep=;\r\nproblem;n;solver;evals_1e-5\r\nS201;2;mine;30\r\n",
		"\"Results, May\"\n\nproblem\tn\tsolver\tevals_1e-5\nS201\t2.0\tmine\t30.0\n",
	} {
		if got, err := readRecording("saved.csv", text, DefaultTau); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}
