package engine

import (
	"encoding/json"
	"math"
	"strconv"
)

// parameterFields has Parameter's fields without its methods, so that encoding it does not recurse.
type parameterFields Parameter

type parameterJSON struct {
	parameterFields
	Default Var `json:"default"`
}

// MarshalJSON writes a numeric default as a number.
func (p Parameter) MarshalJSON() ([]byte, error) {
	value := Text("", p.Default)
	if number, err := strconv.ParseFloat(p.Default, 64); err == nil && p.Choices == nil {
		value = Number("", number)
	}
	return json.Marshal(parameterJSON{parameterFields(p), value})
}

// UnmarshalJSON reads what [Parameter.MarshalJSON] wrote. The range comes back as words only.
func (p *Parameter) UnmarshalJSON(text []byte) error {
	var read parameterJSON
	if err := json.Unmarshal(text, &read); err != nil {
		return err
	}
	*p = Parameter(read.parameterFields)
	p.Default = read.Default.String()
	p.upper = limit{math.Inf(1), true, true}
	return nil
}
