package trace

import (
	"encoding/json"
	"io"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/fsmrun/fsmrun/engine"
)

// jsonLines writes straight to a zap core: a logger would swallow write errors, and the presets drop lines and add
// the time. Its slices are reused, so that a line allocates nothing.
type jsonLines struct {
	core   zapcore.Core
	fields []zap.Field
	values [5]engine.Var // that fields point to
	vars   memo
}

func newJSONLines(out zapcore.WriteSyncer) *jsonLines {
	values := new(valueEncoder)
	encoder := zapcore.NewJSONEncoder(zapcore.EncoderConfig{
		MessageKey: "kind",
		NewReflectedEncoder: func(line io.Writer) zapcore.ReflectedEncoder {
			values.line = line
			return values
		},
	})
	return &jsonLines{core: zapcore.NewCore(encoder, out, zapcore.InfoLevel)}
}

func (j *jsonLines) write(kind string, fields ...zap.Field) error {
	j.fields = append(j.fields[:0], fields...)
	return j.core.Write(zapcore.Entry{Message: kind}, j.fields)
}

func (j *jsonLines) begin(family []*engine.Declaration, run engine.Vars) error {
	fields := append([]zap.Field{zap.Int("format", format)}, fieldsOf(run)...)
	return j.write(kindRun, append(fields, zap.Reflect("machines", family))...)
}

func (j *jsonLines) transition(record engine.Record, evaluations int) error {
	j.vars.spell(record.Vars())
	return j.write(kindTransition,
		zap.Int("seq", record.Seq), zap.String("machine", record.Machine),
		zap.String("from", record.From), zap.String("event", string(record.Event)), zap.String("to", record.To),
		zap.Int("evaluations", evaluations), zap.Reflect("vars", &j.vars))
}

func (j *jsonLines) evaluation(e Evaluation) error {
	j.values = [...]engine.Var{engine.List("", e.X), engine.Number("", e.F), engine.Number("", e.Violation), engine.List("", e.Objectives), engine.List("", e.Outputs)}
	more := zap.Skip()
	if e.Error != "" {
		more = zap.String("error", e.Error)
	} else if e.Objectives != nil {
		more = zap.Reflect("objectives", &j.values[3])
	}
	outputs := zap.Skip()
	if len(e.Outputs) > 0 {
		outputs = zap.Reflect("outputs", &j.values[4])
	}
	return j.write(kindEvaluation, zap.Reflect("x", &j.values[0]), zap.Reflect("f", &j.values[1]), zap.Reflect("violation", &j.values[2]), more, outputs)
}

func (j *jsonLines) end(result engine.Vars) error { return j.write(kindResult, fieldsOf(result)...) }

func fieldsOf(vars engine.Vars) []zap.Field {
	fields := make([]zap.Field, len(vars))
	for i := range vars {
		fields[i] = zap.Reflect(vars[i].Name, &vars[i])
	}
	return fields
}

// valueEncoder lets variables spell themselves, because zap writes 1e300 with all its digits.
type valueEncoder struct {
	line io.Writer
	text []byte
}

func (e *valueEncoder) Encode(value any) (err error) {
	switch value := value.(type) {
	case *memo:
		_, err = e.line.Write(value.text)
	case *engine.Var:
		e.text = value.AppendJSON(e.text[:0])
		_, err = e.line.Write(e.text)
	default:
		err = json.NewEncoder(e.line).Encode(value)
	}
	return err
}
