package workbench

import (
	"bytes"
	"encoding/json"
	"reflect"
	"regexp"
	"strings"
)

// request asks for a run. It has no field that could name a program or a file.
type request struct {
	// One of these states the problem.
	Problem  text  `json:"problem,omitempty"` // a name in the catalogue
	File     *text `json:"file,omitempty"`    // the text of a problem file
	Minimize *text `json:"minimize,omitempty"`
	Maximize *text `json:"maximize,omitempty"`
	Given    bool  `json:"given,omitempty"` // the problem of the command line

	Name      text  `json:"name,omitempty"`
	SubjectTo lines `json:"subject_to,omitempty"`
	Start     text  `json:"start,omitempty"`
	Lower     text  `json:"lower,omitempty"`
	Upper     text  `json:"upper,omitempty"`
	Step      text  `json:"step,omitempty"`
	Domains   lines `json:"domains,omitempty"`

	Machine        text            `json:"machine,omitempty"`
	Set            map[string]text `json:"set,omitempty"`
	MaxEvaluations text            `json:"max_evaluations,omitempty"`
	MaxTime        text            `json:"max_time,omitempty"`
	Target         text            `json:"target,omitempty"`
	Stall          text            `json:"stall,omitempty"`
	FeasibilityTol text            `json:"feasibility_tol,omitempty"`
	Seed           text            `json:"seed,omitempty"`

	History bool `json:"history,omitempty"` // asks /api/solve for the improvements too
}

// text is a value as one would type it. A script may also send a number, a list of numbers or an object of them.
type text string

// needlessZeros would make the JSON number 10.000 look as ambiguous as the same text.
var needlessZeros = regexp.MustCompile(`\.0+$`)

func (t *text) UnmarshalJSON(data []byte) error {
	var parts []string
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	isObject := data[0] == '{'
	isNested := false
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		switch value := token.(type) {
		case string:
			parts = append(parts, value)
		case json.Number:
			parts = append(parts, needlessZeros.ReplaceAllString(value.String(), ""))
		case json.Delim:
			isNested = isNested || decoder.InputOffset() > 1 && int(decoder.InputOffset()) < len(data)
		default:
			isNested = string(data) != "null"
		}
		if isNested {
			return &json.UnmarshalTypeError{Value: "value; it takes text, a number or a list of numbers", Type: reflect.TypeFor[text]()}
		}
	}
	if isObject {
		for i := range len(parts) / 2 {
			parts[i] = parts[2*i] + "=" + parts[2*i+1]
		}
		parts = parts[:len(parts)/2]
	}
	*t = text(strings.Join(parts, ", "))
	return nil
}

func (t text) trimmed() string { return strings.TrimSpace(string(t)) }

// orEmpty reads a field whose mere presence matters.
func (t *text) orEmpty() string {
	if t == nil {
		return ""
	}
	return string(*t)
}

// lines is a list of texts, or one text with an item on each line. Blank items are dropped.
type lines []string

func (l *lines) UnmarshalJSON(data []byte) error {
	items := make([]string, 1)
	err := json.Unmarshal(data, &items[0])
	if data[0] == '[' {
		err = json.Unmarshal(data, &items)
	}
	*l = nil
	for line := range strings.Lines(strings.Join(items, "\n")) {
		line = strings.TrimSpace(line)
		if line != "" {
			*l = append(*l, line)
		}
	}
	return err
}
