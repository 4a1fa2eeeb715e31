package trace

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

func FuzzRead(f *testing.F) {
	const head = `{"kind":"run","format":1,"machines":[{"name":"m","initial":"a","states":[{"name":"a","runs":"m"},{"name":"z","final":true}],` +
		`"transitions":[{"from":"a","event":"e","to":"z"}]}]}` + "\n"
	f.Add([]byte(head + `{"kind":"evaluation","x":[1],"f":"NaN","violation":0,"error":"\u00e9"}
{"kind":"transition","seq":1,"machine":"m/m","from":"a","event":"e","to":"z","evaluations":1,"vars":{"t":[[1]]}}
{"kind":"result","f":null}`))
	f.Add([]byte("\xff\xfe" + strings.Join(strings.Split(head, ""), "\x00") + "\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		log, err := Read("t", bytes.NewReader(data), int64(len(data)))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "t:") {
				t.Fatalf("the error names no place: %v", err)
			}
			return
		}
		for seq := log.Len(); seq >= 0; seq-- {
			step, err := log.At(seq)
			if err != nil || step.Seq != seq || step.Stack[len(step.Stack)-1].State != step.To {
				t.Fatalf("step %d of a trace that opened is %v: %v", seq, step, err)
			}
			vars, _ := step.Vars() // a number may be out of range
			Brief(engine.Group("", vars...))
			for evaluation, err := range log.Evaluations(step) {
				if err == nil && evaluation.Seq <= seq {
					t.Fatalf("%+v comes after step %d", evaluation, seq)
				}
			}
		}
	})
}

func FuzzScannerAgreesWithEncodingJSON(f *testing.F) {
	for _, value := range []string{`-0.5e+3`, `[[1,"NaN"],[]]`, `{"a\n":[true,null,"\u12aF"]}`, `[1,]`, `01`, `9007199254740993`, `[1e999]`, `"x"`} {
		f.Add(value)
	}
	f.Fuzz(func(t *testing.T, value string) {
		if strings.Count(value, "[")+strings.Count(value, "{") >= deepestValue-1 {
			return
		}
		object := []byte(strings.ToValidUTF8(`{"v":`+value+`}`, "?"))
		err := eachMember(object, nil)
		if valid := json.Valid(object); valid != (err == nil) {
			t.Fatalf("%s: valid is %v, but the scanner says %v", object, valid, err)
		} else if !valid {
			return
		}
		var want engine.Vars
		wantErr := want.UnmarshalJSON(object)
		got, err := decodeVars(object, allBut())
		if (err == nil) != (wantErr == nil) || err == nil && engine.Group("", got...).String() != engine.Group("", want...).String() {
			t.Fatalf("%s decodes as %v (%v), want %v (%v)", object, got, err, want, wantErr)
		}
	})
}

func TestReusedTextIsNeverStale(t *testing.T) {
	values := engine.Vars{
		engine.Number("a", 0), engine.Number("a", math.Copysign(0, -1)), engine.Number("b", 0), engine.Null("a"), engine.Text("a", ""),
		engine.List("a", nil), engine.List("a", []float64{1, 2}), engine.Table("a", nil), engine.Table("a", [][]float64{{1, 2}}),
		engine.Table("a", [][]float64{{1}, {2}}), engine.Count("a", int64(1<<60)), engine.Count("a", int64(1<<60+1)), engine.Flag("a", false),
	}
	var m memo
	for _, first := range values {
		for _, second := range values {
			for _, vars := range []engine.Vars{{first, second}, {second}, nil} {
				m.spell(vars)
				if string(m.text) != engine.Group("", vars...).String() {
					t.Fatalf("got %s, want %s", m.text, engine.Group("", vars...))
				}
			}
		}
	}
}
