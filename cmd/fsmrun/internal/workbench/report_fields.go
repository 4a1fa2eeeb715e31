package workbench

import (
	"context"
	"time"
)

const (
	// With up to this many variables, a report has contours for every pair; with more, for the first.
	maxPairedVariables = 4
	// The page gives two axes without bounds one scale if their ranges are within this factor.
	alikeRanges = 3
	// A plot may then be this much wider or taller than the longer range.
	widestPlot     = 2.4
	tallestPlot    = 1.4
	closeUps       = 9
	closeUpFactor  = 4
	reportedMerits = 10 // of penbar, from the first
)

// reportFields samples the grids that a report's contours are drawn from: the whole search, then ever closer around the
// answer, for zooming and for the close-up.
func (r *run) reportFields(ctx context.Context, ranges []reals) ([]*field, error) {
	answer, err := answerOf(r.log)
	if err != nil {
		return nil, err
	}
	fields := []*field{}
	deadline := time.Now().Add(2 * longestField)
	grids := gridsFor(ranges, answer)
	merits, err := firstMerits(ctx, r.log, reportedMerits)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(merits) && len(grids) > 0; i++ {
		g := grids[0]
		g.Columns = g.Columns / 2
		g.Rows = max(g.Rows/2, 1)
		g.Merit = &merits[i]
		grids = append(grids, g)
	}
	for _, g := range grids {
		f, err := r.field(ctx, g, deadline)
		if f == nil || err != nil {
			return fields, err
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func gridsFor(ranges []reals, answer []float64) (grids []grid) {
	switch len(ranges) {
	case 0:
		return nil
	case 1:
		return []grid{{[]int{0}, box{Left: ranges[0][0], Right: ranges[0][1]}, 600, 1, nil}}
	}
	across, up := plotOf(ranges[0], ranges[1])
	grids = []grid{{[]int{0, 1}, boxOf(across, up), 200, 130, nil}}
	for i := 2; i < len(ranges) && len(ranges) <= maxPairedVariables; i++ {
		for j := range i {
			grids = append(grids, grid{[]int{j, i}, boxOf(plotOf(ranges[j], ranges[i])), 90, 60, nil})
		}
	}
	for range closeUps {
		across = around(answer[0], across.radius()/closeUpFactor)
		up = around(answer[1], up.radius()/closeUpFactor)
		grids = append(grids, grid{[]int{0, 1}, boxOf(across, up), 56, 36, nil})
	}
	return grids
}

// plotOf returns the most that a plot of two ranges may show.
func plotOf(first, second reals) (across, up interval) {
	across = interval{first[0], first[1]}
	up = interval{second[0], second[1]}
	if across.radius() > alikeRanges*up.radius() || up.radius() > alikeRanges*across.radius() {
		return across, up
	}
	return around(across.middle(), max(across.radius(), widestPlot*up.radius())), around(up.middle(), max(up.radius(), tallestPlot*across.radius()))
}

func boxOf(across, up interval) box { return box{across.low, across.high, up.low, up.high} }
