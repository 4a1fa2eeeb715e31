package workbench

import "time"

// What a request may ask for. A problem from the command line is bound only by roomPerRun.
const (
	largestRequest = 1 << 20
	maxVariables   = 1000
	maxOutputs     = 10_000 // constraints and equations
	longestRun     = time.Minute
	maxRunsAtOnce  = 4
	maxRunsKept    = 20
	roomPerRun     = 256 << 20 // of trace, on disk; also the largest trace that can be sent
	largestHeap    = 2 << 30
	longestRequest = 2 * longestRun
	maxViewsAtOnce = 8 // requests that read a trace, parse a problem or draw contours; others wait
)

// What a page is given.
const (
	maxPoints    = 200_000
	maxGridNodes = 320 * 320
	// A formula too slow for this gets a coarser grid, or no contours.
	longestField = 1500 * time.Millisecond
	// Graphviz has this long for all the machines of a trace that have no embedded picture.
	longestLayout = 5 * time.Second
	largestReport = 990_000
)
