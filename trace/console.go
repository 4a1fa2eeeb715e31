package trace

import (
	"fmt"
	"slices"
	"strings"

	"go.uber.org/zap/zapcore"

	"github.com/fsmrun/fsmrun/engine"
)

// console writes a line for each transition, with its evaluations indented above it.
type console struct {
	core        zapcore.Core
	shown       map[string]engine.Vars // by machine
	evaluations int
}

func newConsole(out zapcore.WriteSyncer) *console {
	encoder := zapcore.NewConsoleEncoder(zapcore.EncoderConfig{MessageKey: "message"})
	return &console{core: zapcore.NewCore(encoder, out, zapcore.InfoLevel), shown: map[string]engine.Vars{}}
}

func (c *console) write(head string, vars engine.Vars) error {
	words := []string{head}
	for _, v := range vars {
		words = append(words, v.Name+"="+Brief(v))
	}
	return c.core.Write(zapcore.Entry{Message: printable(strings.Join(words, "  "))}, nil)
}

func (c *console) begin(_ []*engine.Declaration, run engine.Vars) error {
	head := "run " + run.Get("machine").String()
	if name := run.Get("problem.name"); name.Kind != engine.KindNull && name.String() != "" {
		head += " on " + name.String()
	}
	return c.write(head, slices.Concat(present(run, "seed"), run.Get("parameters").Items))
}

func (c *console) transition(record engine.Record, _ int) error {
	vars := record.Vars()
	changed := Changed(c.shown[record.Machine], vars)
	c.shown[record.Machine] = vars.Clone()
	return c.write(headline(record.Seq, record.Machine, record.Transition), changed)
}

func (c *console) evaluation(e Evaluation) error {
	c.evaluations++
	e.Number = c.evaluations
	return c.write("    "+e.String(), nil)
}

func (c *console) end(result engine.Vars) error {
	head := fmt.Sprintf("%s: %s", result.Get("status"), result.Get("message"))
	return c.write(head, present(result, "x", "f", "violation", "evaluations", "transitions"))
}

// present returns those of the named variables that have a value.
func present(vars engine.Vars, names ...string) (found engine.Vars) {
	for _, name := range names {
		if v := vars.Get(name); v.Kind != engine.KindNull {
			found = append(found, v)
		}
	}
	return found
}
