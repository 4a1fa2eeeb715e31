package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/regression"
)

// These were chosen on the problems of TestGlobalSearchKeepsUpWithWideCMAES.
const (
	// The trend is fitted to the latest points, this many for each term, once there are more points than terms.
	pointsPerTerm = 3
	// Each point of a generation is the best, by the trend, of this many draws.
	drawsPerPoint = 3
	// It is exact if its residuals are below this share of the spread of the values.
	exactShare = 0.02
)

// trend is a quadratic that is regressed on a sweep's latest points, so that it sees through small dips.
// It screens the draws before any is evaluated.
type trend struct {
	points  []*problem.Point
	fit     *regression.Fit // nil until there are enough
	isExact bool            // it leaves so little unexplained that the points are in one smooth basin
}

func (t *trend) learn(points []*problem.Point) {
	for _, p := range points {
		if !p.Failed() {
			t.points = append(t.points, p.Clone())
		}
	}
}

func (t *trend) refit(d *distribution) {
	terms := regression.Terms(len(d.mean))
	t.points = t.points[max(0, len(t.points)-pointsPerTerm*terms):]
	if len(t.points) <= terms {
		return
	}
	design := regression.NewDesign(len(d.mean))
	var values []float64
	for _, p := range t.points {
		design.Add(d.standardised(p.X), 1)
		values = append(values, p.F)
	}
	t.fit = new(design.Regress(values))
	median := regression.Median(values)
	for k := range values {
		values[k] -= median
	}
	t.isExact = len(values) >= 2*terms && t.fit.Residual < exactShare*regression.Spread(values)
}

// standardised returns x − mean, with each variable in its standard deviations.
func (d *distribution) standardised(x []float64) []float64 {
	z := make([]float64, len(x))
	for i, v := range x {
		z[i] = (v - d.mean[i]) / d.deviation(i)
	}
	return z
}

// draw samples an offspring. In a sweep it keeps the most promising of several.
func (s *Search) draw(o *offspring) {
	s.normal.sample(o, s.run.Task.Random)
	if s.trend == nil || s.trend.fit == nil {
		return
	}
	rival := newGeneration(len(o.x), 1)[0]
	for range drawsPerPoint - 1 {
		s.normal.sample(rival, s.run.Task.Random)
		if s.predict(rival) < s.predict(o) {
			*o, *rival = *rival, *o
		}
	}
}

func (s *Search) predict(o *offspring) float64 {
	if x := slices.Clone(o.x); s.run.Task.Clip(x) {
		return math.Inf(1)
	}
	return s.trend.fit.Change(s.normal.standardised(o.x))
}
