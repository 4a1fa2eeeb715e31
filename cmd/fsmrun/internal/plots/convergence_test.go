package plots

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
)

func TestAxisSuitsTheValues(t *testing.T) {
	for _, test := range []struct {
		values []float64
		label  string
	}{
		{[]float64{24, 1e-3, 1e-12, 0}, "objective (log scale)"},
		{[]float64{900, 1.1, 1.0000001, 1}, "distance of the objective from 1 "},
		{[]float64{5, -2.9, -2.999, -3}, "distance of the objective from -3 "},
		{[]float64{9, 5, 4}, "objective"},
		{[]float64{7}, "objective"},
		{[]float64{math.MaxFloat64, -math.MaxFloat64}, "objective"},
	} {
		history := NewConvergence("", false)
		for _, f := range test.values {
			_ = history.Add(machines.Evaluation{F: f, Feasible: true, Best: true})
		}
		chart, err := history.chart()
		if err != nil || !strings.HasPrefix(chart.Y.Label.Text, test.label) || test.label == "objective" && chart.Y.Label.Text != test.label {
			t.Errorf("%v: got %q, %v", test.values, chart.Y.Label.Text, err)
		}
		if err := history.Save(filepath.Join(t.TempDir(), "plot.svg")); err != nil {
			t.Errorf("%v: %v", test.values, err)
		}
	}
}

func TestLabelsTellTheirTicksApart(t *testing.T) {
	for _, span := range [][2]float64{
		{99.997, 100.11}, {1e9, 1e9 + 3}, {1.15e8, 1.45e8}, {-0.31, 0.42}, {0, 4}, {1e-20, 5e-20}, {-1e300, 1e300}, {1, 1 + 2e-12},
	} {
		low := span[0]
		high := span[1]
		labelled := 0
		for _, tick := range New("", "", "").Y.Tick.Marker.Ticks(low, high) {
			if tick.IsMinor() {
				continue
			}
			labelled++
			if read, err := strconv.ParseFloat(tick.Label, 64); err != nil || math.Abs(read-tick.Value) > (high-low)/100 {
				t.Errorf("from %v to %v, the tick at %v reads %s", low, high, tick.Value, tick.Label)
			}
		}
		if labelled < 2 {
			t.Errorf("from %v to %v there are %d labels", low, high, labelled)
		}
	}
}

func TestLongHistoryIsThinnedAndKeepsItsEnds(t *testing.T) {
	var s sample
	for at := 1; at <= 1_000_003; at++ {
		s.add(mark{at: at})
	}
	if marks := s.marks(); len(marks) > maxMarks || len(marks) < maxMarks/2 || marks[0].at != 1 || marks[len(marks)-1].at != 1_000_003 {
		t.Errorf("%d marks, from %v to %v", len(marks), marks[0], marks[len(marks)-1])
	}
}
