package program

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Python writes NaN and Infinity, which JSON does not have, and its own dictionaries in single quotes.
var (
	jsonToken  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'[^'"\\]*'|-?Infinity|NaN|-?\binf\b|\bnan\b|True|False|None`)
	pathSyntax = strings.NewReplacer("[", ".", "]", "")
)

// jsonValue is a decoded document: nil, a bool, a json.Number, a string, a []any or a map[string]any.
type jsonValue = any

func parseJSON(text []byte) (value jsonValue, err error) {
	if !json.Valid(text) {
		text = jsonToken.ReplaceAllFunc(withoutTypes(text), standardToken)
	}
	if !json.Valid(text) {
		return nil, json.Unmarshal(text, new(json.RawMessage))
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return value, decoder.Decode(&value)
}

func standardToken(token []byte) []byte {
	switch word := string(token); {
	case word[0] == '"':
		return token
	case word == "True" || word == "False":
		return bytes.ToLower(token)
	case word == "None":
		return []byte("null")
	default:
		return []byte(`"` + strings.Trim(word, "'") + `"`)
	}
}

// jsonAt follows a path such as "fatigue.cycles" or "modes[0].hz". A key may itself hold dots.
func jsonAt(value jsonValue, path string) (found jsonValue, ok bool) {
	path = strings.TrimLeft(strings.TrimPrefix(path, "$"), ".")
	if path == "" {
		return value, true
	}
	switch container := value.(type) {
	case map[string]any:
		for end := len(path); end > 0; end = strings.LastIndexAny(path[:end], ".[") {
			if inner, has := container[path[:end]]; has {
				return jsonAt(inner, path[end:])
			}
		}
	case []any:
		first, rest, _ := strings.Cut(strings.TrimPrefix(pathSyntax.Replace(path), "."), ".")
		i, err := strconv.Atoi(first)
		if i < 0 {
			i += len(container)
		}
		if err == nil && i >= 0 && i < len(container) {
			return jsonAt(container[i], rest)
		}
	}
	return nil, false
}

// jsonQuantity reads a number, or the numbers of a list. A truth value is 1 or 0, and null is no value.
func jsonQuantity(value jsonValue) (q quantity) {
	switch v := value.(type) {
	case nil:
		q.values = []float64{math.NaN()}
	case bool:
		q.values = []float64{map[bool]float64{true: 1}[v]}
	case json.Number:
		number, _ := parsePlain(string(v))
		q.values = []float64{number}
	case string:
		q, _ = readQuantity(v)
	case []any:
		for _, item := range v {
			inner := jsonQuantity(item)
			if inner.fault != "" {
				return inner
			}
			q.values = append(q.values, inner.values...)
		}
	default:
		q.fault = "is an object, not a number"
	}
	return q
}

// walkJSON visits each member of an object, and of the objects within it, with its path.
func walkJSON(value jsonValue, prefix string, visit func(prefix, key string, member jsonValue)) {
	if len(prefix) > longestLabel {
		return
	}
	switch container := value.(type) {
	case map[string]any:
		for key, member := range container {
			visit(prefix, key, member)
			walkJSON(member, prefix+key+".", visit)
		}
	case []any:
		for i, item := range container {
			if _, isNumber := item.(json.Number); !isNumber {
				walkJSON(item, fmt.Sprintf("%s%d.", prefix, i), visit)
			}
		}
	}
}

// objects gathers the lines of JSON objects that stand among other output.
type objects struct {
	text  []byte // of the object that is open
	depth int
}

// add takes a line if it begins or continues an object, and reports whether the object ends there.
func (o *objects) add(line []byte) (taken, ended bool) {
	if o.depth == 0 {
		if !bytes.HasPrefix(bytes.TrimLeftFunc(line, isSeparator), []byte("{")) {
			return false, false
		}
		line = bytes.TrimLeftFunc(line, isSeparator)
		o.text = o.text[:0]
	}
	o.text = append(append(o.text, line...), '\n')
	inString := false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case !inString && c == '{':
			o.depth++
		case !inString && c == '}':
			o.depth--
		}
	}
	if o.depth < 0 || len(o.text) > longestLine {
		o.depth = 0
	}
	return true, o.depth == 0
}
