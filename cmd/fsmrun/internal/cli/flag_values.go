package cli

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
)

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

// objectiveValue is a flag that adds an objective each time that it is used.
type objectiveValue struct {
	first   *string
	further *[]string
}

func (v objectiveValue) Type() string { return "string" }

func (v objectiveValue) String() string {
	if len(*v.further) > 0 {
		return (*v.further)[len(*v.further)-1]
	}
	return *v.first
}

func (v objectiveValue) Set(text string) error {
	if *v.first == "" {
		*v.first = text
	} else {
		*v.further = append(*v.further, text)
	}
	return nil
}

// listValue is a flag that holds a list as it was typed. Lists by name add up, so that no bound is dropped.
type listValue string

func (v *listValue) Type() string   { return "string" }
func (v *listValue) String() string { return string(*v) }

func (v *listValue) Set(text string) error {
	switch earlier := string(*v); {
	case earlier == "":
		*v = listValue(text)
	case !strings.Contains(earlier, "=") || !strings.Contains(text, "="):
		return errors.New("the list is given twice; give it once, or give values by name, as in x=1")
	case strings.Contains(earlier+text, ";"):
		*v += listValue("; " + text)
	default:
		*v += listValue(", " + text)
	}
	return nil
}
