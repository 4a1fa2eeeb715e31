package cli

import (
	"strconv"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
)

var withDecimalPoint = typed.DecimalPoint

// numberValue is a flag that holds a finite number.
type numberValue float64

func (v *numberValue) Type() string   { return "number" }
func (v *numberValue) String() string { return strconv.FormatFloat(float64(*v), 'g', -1, 64) }

func (v *numberValue) Set(text string) error {
	value, err := typed.Number(text)
	*v = numberValue(value)
	return err
}

// countValue is a flag that holds a whole number from 1 up, also as 1e4 or 10,000.
type countValue int

func (v *countValue) Type() string   { return "count" }
func (v *countValue) String() string { return strconv.Itoa(int(*v)) }

func (v *countValue) Set(text string) error {
	value, err := typed.Count(text)
	*v = countValue(value)
	return err
}

// seedValue is a flag that holds a seed, always in decimal.
type seedValue int64

func (v *seedValue) Type() string   { return "number" }
func (v *seedValue) String() string { return strconv.FormatInt(int64(*v), 10) }

func (v *seedValue) Set(text string) error {
	value, err := typed.Seed(text)
	*v = seedValue(value)
	return err
}

// durationValue is a flag that holds a length of time. A bare number is in seconds.
type durationValue struct{ time.Duration }

func (v *durationValue) Type() string { return "duration" }

func (v *durationValue) String() string {
	if v.Duration == 0 {
		return ""
	}
	return v.Duration.String()
}

func (v *durationValue) Set(text string) (err error) {
	v.Duration, err = typed.Duration(text)
	return err
}
