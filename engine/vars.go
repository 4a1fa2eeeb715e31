package engine

import (
	"slices"
	"strconv"
	"strings"
)

// Kind says which field of a [Var] holds its value.
type Kind uint8

// The kinds of variable.
const (
	KindNull   Kind = iota // no value
	KindNumber             // Number
	KindFlag               // Number, as 0 or 1
	KindText               // Text
	KindList               // List
	KindTable              // Table
	KindGroup              // Items, which have names
	KindSeries             // Items, whose names do not matter
)

// Var is a named value that a machine shows to its watchers.
type Var struct {
	Name   string
	Kind   Kind
	Number float64
	Text   string // also the digits of a whole number too large for Number to hold exactly
	List   []float64
	Table  [][]float64
	Items  Vars
}

// Vars is an ordered set of variables. In JSON it is an object, with "NaN", "+Inf" and "-Inf" as strings.
type Vars []Var

// Number makes a variable that holds a number.
func Number(name string, value float64) Var { return Var{Name: name, Kind: KindNumber, Number: value} }

// Count makes a variable that holds a whole number.
func Count[N int | int64](name string, value N) Var {
	const largestExact = 1 << 53
	v := Number(name, float64(value))
	if whole := int64(value); whole > largestExact || whole < -largestExact {
		v.Text = strconv.FormatInt(whole, 10)
	}
	return v
}

// Flag makes a variable that is true or false.
func Flag(name string, value bool) Var {
	if value {
		return Var{Name: name, Kind: KindFlag, Number: 1}
	}
	return Var{Name: name, Kind: KindFlag}
}

// Text makes a variable that holds text.
func Text(name, value string) Var { return Var{Name: name, Kind: KindText, Text: value} }

// List makes a variable that holds a list of numbers, such as a point.
func List(name string, values []float64) Var { return Var{Name: name, Kind: KindList, List: values} }

// Table makes a variable that holds rows of numbers, such as a simplex.
func Table(name string, rows [][]float64) Var { return Var{Name: name, Kind: KindTable, Table: rows} }

// Group makes a variable that holds named variables.
func Group(name string, items ...Var) Var { return Var{Name: name, Kind: KindGroup, Items: items} }

// Series makes a variable that holds a list of values of any kind.
func Series(name string, items ...Var) Var { return Var{Name: name, Kind: KindSeries, Items: items} }

// Texts makes a series of texts.
func Texts(name string, values []string) Var {
	items := make(Vars, len(values))
	for i, value := range values {
		items[i] = Text("", value)
	}
	return Series(name, items...)
}

// Null makes a variable that has no value.
func Null(name string) Var { return Var{Name: name} }

// Get returns the named variable, or one of [KindNull] if there is none. Dots reach into groups: "last.f".
func (vars Vars) Get(path string) Var {
	for _, v := range vars {
		if v.Name == path {
			return v
		}
		if rest, inside := strings.CutPrefix(path, v.Name); inside && v.Kind == KindGroup && strings.HasPrefix(rest, ".") {
			return v.Items.Get(rest[1:])
		}
	}
	return Null(path)
}

// Clone returns a copy that shares no memory with the original.
func (vars Vars) Clone() Vars {
	clone := slices.Clone(vars)
	for i := range clone {
		v := &clone[i]
		v.Items = v.Items.Clone()
		v.List = slices.Clone(v.List)
		v.Table = slices.Clone(v.Table)
		for row := range v.Table {
			v.Table[row] = slices.Clone(v.Table[row])
		}
	}
	return clone
}
