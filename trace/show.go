package trace

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/engine"
)

const (
	briefDigits = 6
	briefItems  = 6
	briefRows   = 3
)

// Brief returns a value for people to read: numbers to six digits, and only the start of a long list.
func Brief(v engine.Var) string {
	switch v.Kind {
	case engine.KindNull:
		return "none"
	case engine.KindNumber:
		if v.Text != "" {
			return v.Text
		}
		return briefNumber(v.Number)
	case engine.KindList:
		return briefList(v.List)
	case engine.KindTable:
		return "[" + firstFew(v.Table, briefRows, briefList) + "]"
	case engine.KindSeries:
		return "[" + firstFew(v.Items, briefItems, Brief) + "]"
	case engine.KindGroup:
		return "{" + firstFew(v.Items, briefItems, func(item engine.Var) string { return item.Name + ": " + Brief(item) }) + "}"
	default:
		return v.String()
	}
}

func briefNumber(value float64) string {
	const largestCount = 1e12
	if value == math.Trunc(value) && math.Abs(value) < largestCount {
		return strconv.FormatInt(int64(value), 10)
	}
	return strconv.FormatFloat(value, 'g', briefDigits, 64)
}

func briefList(list []float64) string { return "[" + firstFew(list, briefItems, briefNumber) + "]" }

func firstFew[T any](items []T, most int, show func(T) string) string {
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, show(item))
	}
	if len(items) > most {
		words = append(words, fmt.Sprintf("... %d more", len(items)-most))
	}
	return strings.Join(words, ", ")
}

// printable spells out the control characters in text, so that a name or a message from a trace cannot drive a terminal.
func printable(text string) string {
	var shown strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

// Changed returns those variables of after that had another value, or none, in before.
func Changed(before, after engine.Vars) (changed engine.Vars) {
	earlier := make(map[string]engine.Var, len(before))
	for _, v := range before {
		earlier[v.Name] = v
	}
	var was, is []byte
	for _, v := range after {
		was = earlier[v.Name].AppendJSON(was[:0])
		is = v.AppendJSON(is[:0])
		if !bytes.Equal(was, is) {
			changed = append(changed, v)
		}
	}
	return changed
}

func headline(seq int, machine string, edge engine.Transition) string {
	return fmt.Sprintf("#%d %s %s --%s--> %s", seq, machine, edge.From, edge.Event, edge.To)
}
