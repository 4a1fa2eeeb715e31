package nomad

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"github.com/fsmrun/fsmrun/machines"
)

func (r *reader) readSolutionFile(e entry) error {
	w, err := e.only()
	if err == nil {
		r.solutionFile = r.inFolder(w.text)
	}
	return nil // with one objective it is ignored, whatever it says
}

// WriteSolution writes a front as NOMAD's SOLUTION_FILE has it: for each point a line of its variables and its outputs.
func WriteSolution(out io.Writer, front []machines.FrontPoint) error {
	buffered := bufio.NewWriter(out)
	for _, point := range front {
		var line []byte
		for _, v := range slices.Concat(point.X, point.Outputs) {
			line = append(strconv.AppendFloat(line, v, 'g', -1, 64), ' ')
		}
		line[len(line)-1] = '\n'
		_, _ = buffered.Write(line) // Flush reports an error
	}
	return buffered.Flush()
}
