package cli

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	// 1,000 may be a thousand or one.
	thousandsOrDecimal = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	groupedDigits      = regexp.MustCompile(`^[1-9]\d{0,2}([,_' \x{a0}\x{202f}]\d{3})+$`)
	groupedByPoints    = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+$`)
	notDigits          = regexp.MustCompile(`\D`)
)

// withDecimalPoint mends a number as people paste it, and leaves anything else, or anything ambiguous, alone.
func withDecimalPoint(text string) string {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	if decimalComma.MatchString(text) && !thousandsOrDecimal.MatchString(text) {
		return strings.Replace(text, ",", ".", 1)
	}
	return text
}

// numberValue is a flag that holds a finite number.
type numberValue float64

func (v *numberValue) Type() string   { return "number" }
func (v *numberValue) String() string { return strconv.FormatFloat(float64(*v), 'g', -1, 64) }

func (v *numberValue) Set(text string) error {
	text = withDecimalPoint(text)
	if thousandsOrDecimal.MatchString(text) {
		return errors.New("the comma may mark thousands or decimals; leave it out, or write a point")
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) < math.Inf(1)) {
		return errors.New("it must be a finite number, such as 0.5 or 1e-6")
	}
	*v = numberValue(value)
	return nil
}

// countValue is a flag that holds a whole number from 1 up, also as 1e4 or 10,000.
type countValue int

func (v *countValue) Type() string   { return "count" }
func (v *countValue) String() string { return strconv.Itoa(int(*v)) }

func (v *countValue) Set(text string) error {
	text = strings.TrimSpace(text)
	if groupedByPoints.MatchString(text) {
		return errors.New("the point may mark thousands or decimals; leave it out")
	}
	if groupedDigits.MatchString(text) {
		text = notDigits.ReplaceAllString(text, "")
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value < 1 || value > 1<<53 || value != math.Trunc(value) {
		return errors.New("it must be a whole number from 1 up")
	}
	*v = countValue(value)
	return nil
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

func (v *durationValue) Set(text string) error {
	text = strings.NewReplacer(" ", "", ",", ".", "min", "m", "sec", "s").Replace(strings.ToLower(text))
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return errors.New("it must be a time above 0, such as 90s, 10m or 1h30m")
	}
	v.Duration = duration
	return nil
}
