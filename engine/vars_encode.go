package engine

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
)

// MarshalJSON writes the variables as one object, in order.
func (vars Vars) MarshalJSON() ([]byte, error) { return Group("", vars...).AppendJSON(nil), nil }

// MarshalJSON writes the variable's value, without its name.
func (v Var) MarshalJSON() ([]byte, error) { return v.AppendJSON(nil), nil }

// String returns text as it is, and any other value as JSON without quotes around a number.
func (v Var) String() string {
	switch v.Kind {
	case KindText:
		return v.Text
	case KindNumber:
		return string(bytes.Trim(v.AppendJSON(nil), `"`))
	default:
		return string(v.AppendJSON(nil))
	}
}

// AppendJSON appends the variable's value as JSON. Numbers read back exactly.
func (v Var) AppendJSON(out []byte) []byte {
	switch v.Kind {
	case KindNumber:
		if v.Text != "" {
			return append(out, v.Text...)
		}
		return appendNumber(out, v.Number)
	case KindFlag:
		return strconv.AppendBool(out, v.Number != 0)
	case KindText:
		return appendText(out, v.Text)
	case KindList:
		return appendList(out, v.List)
	case KindTable:
		return appendEach(out, "[]", v.Table, appendList)
	case KindSeries:
		return appendEach(out, "[]", v.Items, func(out []byte, item Var) []byte { return item.AppendJSON(out) })
	case KindGroup:
		return appendEach(out, "{}", v.Items, func(out []byte, item Var) []byte {
			return item.AppendJSON(append(appendText(out, item.Name), ':'))
		})
	default:
		return append(out, "null"...)
	}
}

func appendEach[T any](out []byte, brackets string, items []T, appendOne func([]byte, T) []byte) []byte {
	out = append(out, brackets[0])
	for i := range items {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendOne(out, items[i])
	}
	return append(out, brackets[1])
}

func appendList(out []byte, list []float64) []byte { return appendEach(out, "[]", list, appendNumber) }

func appendNumber(out []byte, value float64) []byte {
	switch size := math.Abs(value); {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return append(strconv.AppendFloat(append(out, '"'), value, 'g', -1, 64), '"')
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(out, value, 'e', -1, 64)
	default:
		return strconv.AppendFloat(out, value, 'f', -1, 64)
	}
}

func appendText(out []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(text) // a string always encodes
			return append(out, quoted...)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}
