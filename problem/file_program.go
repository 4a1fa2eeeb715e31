package problem

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// programInputs are the ways in which a point may reach a program, the default first.
var programInputs = []string{"stdin", "file", "args", "stream"}

func (r *fileReader) readProgram() {
	table := r.top["program"]
	if table == nil {
		return
	}
	keys := r.table(table, []string{"command", "outputs", "input", "timeout"})
	program := &Program{
		Command: r.command(keys["command"]), Input: r.input(keys["input"]), Timeout: r.timeout(keys["timeout"]),
		Dir: filepath.Dir(r.file),
	}
	for _, item := range itemsOf(keys["outputs"]) {
		program.Outputs = append(program.Outputs, r.name(r.string(item, "program.outputs"), item.Offset))
	}
	if len(program.Command) == 0 || program.Command[0] == "" {
		r.failKey(table, `[program] needs a command, such as command = ["python3", "sim.py"]`)
	}
	if len(program.Outputs) == 0 {
		r.failKey(table, `[program] needs names for the numbers that it prints, such as outputs = ["cost"]`)
	}
	r.problem.Program = program
}

func (r *fileReader) command(v *document.Value) (words []string) {
	if v != nil && v.Kind == document.Text {
		if strings.ContainsAny(v.Text, `"'|&;<>$`) {
			r.fail(v, "program.command", `the command runs without a shell; list its words, as in ["python3", "my sim.py"]`)
		}
		return strings.Fields(v.Text)
	}
	for _, item := range itemsOf(v) {
		words = append(words, r.string(item, "program.command"))
	}
	return words
}

func (r *fileReader) input(v *document.Value) string {
	if v == nil {
		return programInputs[0]
	}
	input := plainKey(r.string(v, "program.input"))
	if !slices.Contains(programInputs, input) {
		r.fail(v, "program.input", "input must be one of %s, not %s%s",
			spelling.List(programInputs), spelling.Quote(input), spelling.Hint(input, programInputs))
	}
	return input
}

// timeout reads a duration such as "30s" or "1h 30min", or a number of seconds.
func (r *fileReader) timeout(v *document.Value) time.Duration {
	const field = "program.timeout"
	if v == nil {
		return 0
	}
	text := strings.NewReplacer(" ", "", "min", "m", "sec", "s").Replace(strings.ToLower(r.string(v, field)))
	if isNumber(v) {
		if math.IsInf(r.number(v, field), 1) {
			return 0
		}
		text += "s"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout < 0 {
		r.fail(v, field, `timeout must be a duration such as "30s", "5m" or "1h30m"`)
	}
	return timeout
}
