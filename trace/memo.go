package trace

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// memo spells variables as a JSON object, and reuses the text of those that are as they were the last time.
// An action changes few of them, and formatting floats is most of a line's cost.
type memo struct {
	members []member
	text    []byte
	shape   []uint64 // of the variable in hand
}

type member struct {
	name  string
	shape []uint64 // the kind, the lengths and the numbers' bits; empty if the value is not all numbers
	text  []byte   // "name":value
}

func (m *memo) spell(vars engine.Vars) {
	m.text = append(m.text[:0], '{')
	for i := range vars {
		if i == len(m.members) {
			m.members = append(m.members, member{})
		}
		v := &vars[i]
		last := &m.members[i]
		m.shape = appendShape(m.shape[:0], v)
		if len(m.shape) == 0 || v.Name != last.name || !slices.Equal(m.shape, last.shape) {
			last.name = v.Name
			last.shape = append(last.shape[:0], m.shape...)
			last.text = v.AppendJSON(append(engine.Text("", v.Name).AppendJSON(last.text[:0]), ':'))
		}
		if i > 0 {
			m.text = append(m.text, ',')
		}
		m.text = append(m.text, last.text...)
	}
	m.text = append(m.text, '}')
}

func appendShape(shape []uint64, v *engine.Var) []uint64 {
	switch {
	case v.Kind == engine.KindNumber && v.Text == "":
		shape = append(shape, uint64(v.Kind), math.Float64bits(v.Number))
	case v.Kind == engine.KindList:
		shape = appendBits(append(shape, uint64(v.Kind)), v.List)
	case v.Kind == engine.KindTable:
		shape = append(shape, uint64(v.Kind))
		for _, row := range v.Table {
			shape = appendBits(shape, row)
		}
	}
	return shape
}

func appendBits(shape []uint64, numbers []float64) []uint64 {
	shape = append(shape, uint64(len(numbers)))
	for _, number := range numbers {
		shape = append(shape, math.Float64bits(number))
	}
	return shape
}
