package workbench

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

const (
	// A report holds the coordinates of this many variables, from the first.
	maxDrawable  = 30
	fewestFrames = 8
	// The table of evaluations gets one number for this many bytes of the report, which is about a twentieth of it.
	bytesPerReportedCell = 200
	// The frames may unpack to about this many bytes, which a browser reads in a moment.
	largestUnpacked = 24 << 20
	// A long run is first tried with one frame in probeRatio, if that leaves enough to judge by.
	probeRatio     = 16
	fewestProbed   = 100
	wholeAdvantage = 3
)

// recorded is what a report holds in place of a server.
type recorded struct {
	Run      runView  `json:"run"`
	Drawable int      `json:"drawable"`
	Progress progress `json:"progress"`
	Fields   []*field `json:"fields"`
	Results  results  `json:"results"`
	storedFrames
}

// Report returns one page that replays a trace. If the run had to be thinned to fit, the notice says how.
func Report(ctx context.Context, log *trace.Log) (page []byte, notice string, err error) {
	return finishedRun(log, nil).report(ctx, largestReport)
}

// report keeps as many transitions as fit in size bytes.
func (r *run) report(ctx context.Context, size int) (text []byte, notice string, err error) {
	content := recorded{Run: r.view(ctx)}
	content.Run.Request = nil
	content.Drawable = min(len(content.Run.Problem.Names), maxDrawable)
	variables := make([]int, content.Drawable)
	for i := range variables {
		variables[i] = i
	}
	columns := len(variables) + len(firstColumns(r.log.Header().Get("problem.outputs").Items)) + 1
	rows := min(maxReportedRows, size/bytesPerReportedCell/columns+1)
	if content.Results, err = r.results(ctx, rows); err != nil {
		return nil, "", err
	}
	frames, err := affordableFrames(r.log)
	if err == nil && min(frames, r.log.Len()) > probeRatio*fewestProbed {
		frames, err = content.probe(ctx, r, variables, frames, size)
	}
	for err == nil {
		if notice, err = content.fill(ctx, r, variables, frames); err != nil {
			break
		}
		text, err = content.page(notice)
		if len(text) <= size || frames <= fewestFrames {
			break
		}
		// Part of the page does not shrink, so the cut is deeper than the excess.
		share := float64(size) / float64(len(text))
		frames = max(int(float64(min(frames, len(content.Frames)))*max(1.5*share-0.55, share/2)), fewestFrames)
	}
	return text, notice, err
}

// probe packs a small share of the frames, and so learns how many fit without packing all of a run that is far too long.
func (c *recorded) probe(ctx context.Context, r *run, variables []int, frames, size int) (fitting int, err error) {
	defer func() { c.Fields = nil }() // their ranges come from too few points
	few := min(frames, r.log.Len()) / probeRatio
	if _, err = c.fill(ctx, r, variables, few); err != nil {
		return 0, err
	}
	with, err := c.page("")
	if err != nil {
		return 0, err
	}
	without, err := (&recorded{Run: c.Run, Fields: c.Fields, Results: c.Results}).page("")
	fitting = few * (size - len(without)) / max(len(with)-len(without), 1)
	// Frames in a row pack much better than scattered ones, so a run that comes near fitting whole is tried whole.
	if r.log.Len() <= min(frames, wholeAdvantage*fitting) {
		return frames, err
	}
	return min(max(fitting*95/100, fewestFrames), frames), err
}

func (c *recorded) fill(ctx context.Context, r *run, variables []int, frames int) (notice string, err error) {
	if c.Progress, err = r.progress(ctx, variables, 0, frames); err != nil {
		return "", err
	}
	if c.storedFrames, err = storeFrames(ctx, r.log, c.Progress.Transitions, frames); err != nil {
		return "", err
	}
	if c.Fields == nil {
		if c.Fields, err = r.reportFields(ctx, c.Progress.Ranges); err != nil {
			return "", err
		}
	}
	var kept []string
	if total := c.Progress.Transitions; len(c.Frames) <= total {
		kept = append(kept, fmt.Sprintf("%d of the run's %d transitions (all of the first %d)", len(c.Frames)-1, total, c.opening))
	}
	if c.Progress.thinned {
		kept = append(kept, fmt.Sprintf("%d of its evaluations", len(c.Progress.Points)))
	}
	if kept != nil {
		notice = "This report is thinned: it holds " + strings.Join(kept, " and ") + `. For every step, open the trace with "fsmrun serve".`
	}
	c.Progress.Notice = strings.TrimSpace(c.Progress.Notice + " " + notice)
	c.Progress.Running = false
	c.Progress.Clock = clock{}
	return notice, nil
}

func (c *recorded) page(notice string) ([]byte, error) {
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	if err := json.NewEncoder(zipper).Encode(c); err != nil {
		return nil, err
	}
	if err := zipper.Close(); err != nil {
		return nil, err
	}
	summary := c.Run.Title
	if result := c.Progress.Result.Items; result != nil {
		summary += fmt.Sprintf(": %v, with f = %v", result.Get("status"), result.Get("f"))
	}
	return page{
		Title: c.Run.Title, Summary: strings.TrimSpace(summary + ". " + notice),
		// Base 64 has nothing to escape, and the template would lengthen each +.
		Recording: template.HTMLAttr(`data-gzip="` + base64.StdEncoding.EncodeToString(packed.Bytes()) + `"`),
	}.render()
}

// affordableFrames estimates from a few transitions how many a report can hold before packing.
func affordableFrames(log *trace.Log) (int, error) {
	const tries = 16
	size := 0
	for i := range tries {
		step, err := log.At(log.Len() * (i + 1) / tries)
		if err != nil {
			return 0, err
		}
		vars, err := step.Vars()
		if err != nil {
			return 0, err
		}
		size += len(engine.Group("", vars...).AppendJSON(nil)) + frameOverhead
	}
	return max(largestUnpacked*tries/size, fewestFrames), nil
}

// frameOverhead is roughly what a frame takes besides its variables.
const frameOverhead = 200
