package diagrams

import "github.com/fsmrun/fsmrun/engine"

// diamond is a decision's question, wrapped, and the size in points of the shape around it. Graphviz would fit the
// diamond around the text's whole rectangle, which makes it far larger than the lines need.
type diamond struct {
	lines         []string
	width, height int
}

// fitDiamond tries each way to wrap the question and each height, and keeps the most compact.
func fitDiamond(state engine.StateInfo) (best diamond) {
	const (
		fewestLetters = 14
		maxLetters    = 40
		minRoom       = 12
		maxRoom       = 120 // above and below the text together
		heightCost    = 3   // a flowchart runs out of height before it runs out of width
	)
	cost := func(d diamond) int { return d.width + heightCost*d.height }
	question := wordsOf(state.Doc)
	for letters := fewestLetters; letters <= maxLetters; letters++ {
		lines := fill(question, letters)
		widths := []int{textWidth(shorten(state.Name), nameSize+1)} // bold is wider
		for _, line := range lines {
			widths = append(widths, textWidth(line, textSize))
		}
		for room := minRoom; room <= maxRoom; room += 2 {
			height := len(widths)*lineHeight + room
			if d := (diamond{lines, widthAround(widths, height), height}); best.width == 0 || cost(d) < cost(best) {
				best = d
			}
		}
	}
	return best
}

// fitDiamondToName returns a narrow diamond that holds the name alone.
func fitDiamondToName(name string) diamond {
	const room = 26
	var widths []int
	for _, line := range nameLines(shorten(name)) {
		widths = append(widths, textWidth(line, nameSize+1))
	}
	height := len(widths)*2*lineHeight + room
	return diamond{width: widthAround(widths, height), height: height}
}

const lineHeight = 13

// widthAround returns the least width of a diamond of that height that holds centred lines of those widths.
func widthAround(widths []int, height int) (width int) {
	const margin = 8
	for i, line := range widths {
		linesOut := max(len(widths)-2*i, 2*(i+1)-len(widths)) // twice the distance from the middle to the line's far edge
		width = max(width, (line+margin)*height/(height-linesOut*lineHeight))
	}
	return width
}
