package problem

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// programInputs are the ways in which a point may reach a program, the default first.
var programInputs = []string{"stdin", "file", "args", "stream"}

func (r *fileReader) readProgram() {
	table := r.top["program"]
	if table == nil {
		return
	}
	keys := r.table(table, []string{"command", "outputs", "input", "timeout", "templates", "copy", "keep", "read"})
	program := &Program{
		Command: r.command(keys["command"]), Input: r.input(keys["input"]), Timeout: r.timeout(keys["timeout"]),
		Dir: filepath.Dir(r.file),
	}
	program.Outputs = r.outputs(keys["outputs"])
	if len(program.Command) == 0 || program.Command[0] == "" {
		r.failKey(table, `[program] needs a command, such as command = ["python3", "sim.py"]`)
	}
	if len(program.Outputs) == 0 {
		r.failKey(table, `[program] needs names for the numbers that it prints, such as outputs = ["cost"]`)
	}
	r.readFiles(program, keys)
	r.problem.Program = program
}

// outputs reads names such as "cost" and "sag[40]", and returns the name of each number.
func (r *fileReader) outputs(v *document.Value) (names []string) {
	const field = "program.outputs"
	for _, item := range itemsOf(v) {
		name, length, isList := strings.Cut(r.string(item, field), "[")
		output := outputs.Output{Name: r.name(name, item.Offset), Count: 1, IsList: isList}
		if isList {
			digits, closed := strings.CutSuffix(strings.TrimSpace(length), "]")
			output.Count, _ = strconv.Atoi(strings.TrimSpace(digits)) // 0 if it is no number, and the largest if it is too large
			if !closed || output.Count < 1 {
				r.fail(item, field, `a list needs its length, a whole number from 1 up, as in "%s[40]"`, output.Name)
			}
		}
		if output.Count > outputs.MaxNumbers-len(names) {
			r.fail(item, field, "the outputs have too many numbers: the limit is %d", outputs.MaxNumbers)
		}
		if r.err != nil {
			return nil
		}
		names = append(names, output.Names()...)
	}
	return names
}

func (r *fileReader) addOutputs(model *expr.Model) {
	if r.problem.Program == nil {
		return
	}
	for _, output := range outputs.Group(r.problem.Program.Outputs) {
		var err error
		if output.IsList {
			err = model.AddInputs(output.Name, output.Count)
		} else {
			err = model.AddInput(output.Name)
		}
		if err != nil {
			r.failKey(r.top["program"], "outputs: %v", err)
		}
	}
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
	return r.choice(v, "input", programInputs)
}

// choice reads a key of [program] that takes one of a few words.
func (r *fileReader) choice(v *document.Value, key string, words []string) string {
	word := plainKey(r.string(v, "program."+key))
	if !slices.Contains(words, word) {
		r.fail(v, "program."+key, "%s must be one of %s, not %s%s", key, spelling.List(words), spelling.Quote(word), spelling.Hint(word, words))
	}
	return word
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
