package engine_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

const everyKind = `{"z":1e+300,"nan":"NaN","seed":9007199254740993,"on":true,"text":"a\"\n é","none":null,` +
	`"x":[0.1,"-Inf",1e-07],"rows":[[1,2],[3,4]],"last":{"f":-2},"names":["x","y"]}`

func sample() engine.Vars {
	return engine.Vars{
		engine.Number("z", 1e300), engine.Number("nan", math.NaN()), engine.Count("seed", int64(1<<53+1)),
		engine.Flag("on", true), engine.Text("text", "a\"\n é"), engine.Null("none"),
		engine.List("x", []float64{0.1, math.Inf(-1), 1e-7}), engine.Table("rows", [][]float64{{1, 2}, {3, 4}}),
		engine.Group("last", engine.Number("f", -2)), engine.Texts("names", []string{"x", "y"}),
	}
}

func TestVarsKeepOrderAndValuesInJSON(t *testing.T) {
	if text, err := json.Marshal(sample()); string(text) != everyKind {
		t.Errorf("got %s, %v", text, err)
	}
	var read engine.Vars
	if err := json.Unmarshal([]byte(everyKind), &read); err != nil {
		t.Fatal(err)
	}
	for i, want := range sample() {
		if got := read[i]; got.Name != want.Name || got.Kind != want.Kind || got.String() != want.String() {
			t.Errorf("read %s = %v, want %s = %v", got.Name, got, want.Name, want)
		}
	}
}

func TestGetReachesIntoGroups(t *testing.T) {
	if f, missing := sample().Get("last.f"), sample().Get("lastf"); f.Number != -2 || missing.Kind != engine.KindNull {
		t.Errorf("got %v and %v", f, missing)
	}
}

func TestCloneSharesNothing(t *testing.T) {
	original := sample()
	clone := original.Clone()
	original.Get("x").List[0] = 9
	original.Get("rows").Table[0][0] = 9
	original.Get("last").Items[0].Number = 9
	if text, _ := json.Marshal(clone); string(text) != everyKind {
		t.Errorf("got %s", text)
	}
}

func FuzzVars(f *testing.F) {
	f.Add(everyKind)
	f.Fuzz(func(t *testing.T, text string) {
		var first, second engine.Vars
		if json.Unmarshal([]byte(text), &first) != nil {
			return
		}
		written, _ := first.MarshalJSON()
		if err := json.Unmarshal(written, &second); err != nil {
			t.Fatalf("%s was written as %s: %v", text, written, err)
		}
	})
}
