// Package document reads TOML into a tree that keeps the order of keys and the place of every value.
//
// It also takes what people write and TOML forbids: .5, a bare key with an accent, typographic quotes and spaces.
package document

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/lists"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// MaxValues is the most values of one document, counted by the marks around and between them.
const MaxValues = 1_000_000

// Kind is the type of a [Value].
type Kind uint8

// The kinds. Other is a truth value or a date.
const (
	Table Kind = iota
	List
	Text
	Number
	Other
)

func (k Kind) String() string {
	return [...]string{"a table", "a list", "text", "a number", "a truth value or a date"}[k]
}

// Value is a node of the tree. Offsets count bytes of the document.
type Value struct {
	Kind              Kind
	Key               string // of a table's item
	KeyOffset, Offset int
	Text              string
	Number            float64
	Items             []*Value
}

type reader struct {
	text   string
	parser unstable.Parser
	items  map[itemOf]*Value
}

type itemOf struct {
	table *Value
	key   string
}

func fault(offset int, format string, args ...any) error {
	return &expr.Error{Offset: offset, Message: fmt.Sprintf(format, args...)}
}

// Parse returns the document's top table. Its errors are of type [*expr.Error].
func Parse(text string) (*Value, error) {
	masked, err := mask(text)
	if err != nil {
		return nil, err
	}
	r := reader{text: text, items: map[itemOf]*Value{}}
	r.parser.Reset(masked)
	root := new(Value)
	for table := root; err == nil && r.parser.NextExpression(); {
		switch line := r.parser.Expression(); line.Kind {
		case unstable.KeyValue:
			err = r.assign(table, line)
		case unstable.Table:
			table, _, err = r.descend(root, line.Key())
		default:
			err = fault(int(line.Child().Raw.Offset), "write the name of a table in single brackets")
		}
	}
	if syntax, ok := errors.AsType[*unstable.ParserError](r.parser.Error()); ok {
		offset := min(cap(masked)-cap(syntax.Highlight), len(text))
		return nil, fault(offset, "%s", reword(syntax.Message, text, offset))
	}
	return root, errors.Join(err, r.parser.Error())
}

// descend follows a dotted key, and makes the tables that are not there yet.
func (r *reader) descend(table *Value, keys unstable.Iterator) (_ *Value, isNew bool, _ error) {
	for keys.Next() {
		key := string(keys.Node().Data)
		offset := int(keys.Node().Raw.Offset)
		if len(key) == int(keys.Node().Raw.Length) { // bare, and so perhaps masked
			key = r.raw(keys.Node())
		}
		item := r.items[itemOf{table, key}]
		isNew = item == nil
		if isNew {
			item = &Value{Key: key, KeyOffset: offset, Offset: offset}
			r.items[itemOf{table, key}] = item
			table.Items = append(table.Items, item)
		}
		table = item
		if item.Kind != Table {
			return nil, false, fault(offset, "%s is given twice", spelling.Quote(key))
		}
	}
	return table, isNew, nil
}

func (r *reader) assign(table *Value, pair *unstable.Node) error {
	item, isNew, err := r.descend(table, pair.Key())
	if err != nil {
		return err
	}
	if !isNew {
		return fault(int(pair.Raw.Offset), "%s is given twice", spelling.Quote(item.Key))
	}
	return r.fill(item, pair.Value())
}

func (r *reader) raw(n *unstable.Node) string { return r.text[n.Raw.Offset:][:n.Raw.Length] }

func (r *reader) fill(v *Value, n *unstable.Node) (err error) {
	if n.Raw.Length > 0 { // a list has no place of its own
		v.Offset = int(n.Raw.Offset)
	}
	switch n.Kind {
	case unstable.String:
		v.Kind = Text
		v.Text = string(n.Data)
	case unstable.Integer, unstable.Float:
		if from := max(v.Offset-len("1,"), 0); r.text[v.Offset] == '0' {
			if err := lists.CheckCommas(r.text[from:v.Offset+int(n.Raw.Length)], from); err != nil {
				return err
			}
		}
		v.Kind = Number
		v.Number, err = number(r.raw(n), v.Offset)
	case unstable.Array:
		v.Kind = List
		for children := n.Children(); err == nil && children.Next(); {
			item := &Value{Offset: v.Offset}
			err = r.fill(item, children.Node())
			v.Items = append(v.Items, item)
		}
	case unstable.InlineTable:
		for children := n.Children(); err == nil && children.Next(); {
			err = r.assign(v, children.Node())
		}
	default:
		v.Kind = Other
		v.Text = string(n.Data)
	}
	return err
}

func number(text string, offset int) (float64, error) {
	if value, ok := lists.Number(strings.ReplaceAll(text, "_", "")); ok {
		return value, nil
	}
	if whole, err := strconv.ParseInt(text, 0, 64); err == nil {
		return float64(whole), nil
	}
	return 0, fault(offset, "%s is not a number, or is too large for one", spelling.Quote(text))
}

// reword puts the commonest faults in the terms of someone who does not know TOML, with the fix.
func reword(message, text string, offset int) string {
	has := func(part string) bool { return strings.Contains(message, part) }
	switch rest := text[offset:]; {
	case has("escape"):
		return message + `; double each \, or use 'single quotes'`
	case has("new lines") || has("unterminated"):
		return `the closing quote is missing; text of several lines goes between """ and """`
	case has("array is incomplete"):
		return "the list is never closed; add ]"
	case has("after array value"):
		return "expected a comma or ] in the list"
	case has("expected newline") && strings.HasPrefix(rest, ","):
		return "unexpected comma; write a list as [1, 2], and decimals with a point"
	case has("expected '='"):
		return "expected = after the key; a line has the form key = value"
	case strings.HasPrefix(rest, "\n") && has("value"):
		return "a value is missing after ="
	case has("expected keyword") || has("at start of value") || has("must be quoted") || has("after sign"):
		return `expected a number, a [list] or "text in quotes"; an expression goes in quotes`
	case has("expected newline"):
		return "unexpected text after the value; an expression goes in quotes, and a comment after #"
	}
	return message
}
