package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// deepestValue is far more nesting than any machine shows, and keeps a damaged file from exhausting the stack.
const deepestValue = 64

// UnmarshalJSON reads an object, keeping its order.
func (vars *Vars) UnmarshalJSON(text []byte) error {
	var whole Var
	if err := whole.UnmarshalJSON(text); err != nil {
		return err
	}
	if whole.Kind != KindGroup && whole.Kind != KindNull {
		return errors.New("variables must be a JSON object")
	}
	*vars = whole.Items
	return nil
}

// UnmarshalJSON reads a value of any kind, and leaves the name alone. "NaN", "+Inf" and "-Inf" become numbers,
// so read users' text, which may be spelt so, with [Var.String].
func (v *Var) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	value, err := decodeValue(decoder, v.Name, 0)
	if err == nil {
		*v = value
	}
	return err
}

func decodeValue(decoder *json.Decoder, name string, depth int) (Var, error) {
	token, err := decoder.Token()
	if err != nil {
		return Var{}, err
	}
	switch token := token.(type) {
	case json.Delim:
		return decodeItems(decoder, name, token == '{', depth+1)
	case json.Number:
		return decodeNumber(name, token.String())
	case bool:
		return Flag(name, token), nil
	case string:
		if token == "NaN" || token == "+Inf" || token == "-Inf" {
			return decodeNumber(name, token)
		}
		return Text(name, token), nil
	default:
		return Null(name), nil
	}
}

func decodeNumber(name, digits string) (Var, error) {
	value, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return Var{}, fmt.Errorf("the number %s is out of range", digits)
	}
	if value > 1e15 || value < -1e15 {
		if whole, err := strconv.ParseInt(digits, 10, 64); err == nil {
			return Count(name, whole), nil
		}
	}
	return Number(name, value), nil
}

func decodeItems(decoder *json.Decoder, name string, named bool, depth int) (Var, error) {
	if depth > deepestValue {
		return Var{}, fmt.Errorf("values are nested more than %d deep", deepestValue)
	}
	var items Vars
	for decoder.More() {
		key := ""
		if named {
			token, err := decoder.Token()
			if err != nil {
				return Var{}, err
			}
			key, _ = token.(string) // the decoder gives only strings as keys
		}
		item, err := decodeValue(decoder, key, depth)
		if err != nil {
			return Var{}, err
		}
		items = append(items, item)
	}
	if _, err := decoder.Token(); err != nil {
		return Var{}, err
	}
	if named {
		return Group(name, items...), nil
	}
	return tightest(name, items), nil
}

// tightest makes a list of numbers, a table of lists, and a series of anything else.
func tightest(name string, items Vars) Var {
	all := func(kind Kind) bool {
		return !slices.ContainsFunc(items, func(item Var) bool { return item.Kind != kind })
	}
	switch {
	case all(KindNumber):
		list := make([]float64, len(items))
		for i, item := range items {
			list[i] = item.Number
		}
		return List(name, list)
	case all(KindList):
		table := make([][]float64, len(items))
		for i, item := range items {
			table[i] = item.List
		}
		return Table(name, table)
	default:
		return Series(name, items...)
	}
}
