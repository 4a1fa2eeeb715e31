// Package typed reads numbers and times as people type them, into a flag or a form.
package typed

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

var (
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	// 1,000 may be a thousand or one.
	thousandsOrDecimal = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	groupedDigits      = regexp.MustCompile(`^[1-9]\d{0,2}([,_' \x{a0}\x{202f}]\d{3})+$`)
	groupedByPoints    = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+$`)
	notDigits          = regexp.MustCompile(`\D`)
)

// ErrPoint is the refusal of a count such as 10.000.
var ErrPoint = errors.New("the point may mark thousands or decimals; leave it out")

var errComma = errors.New("the comma may mark thousands or decimals; leave it out, or write a point")

const hoursInDay = 24

var shortUnits = strings.NewReplacer(" ", "", ",", ".", "days", "d", "day", "d", "hours", "h", "hour", "h",
	"minutes", "m", "minute", "m", "min", "m", "seconds", "s", "second", "s", "sec", "s")

// decimalPoint mends a number as people paste it, and leaves anything else, or anything ambiguous, alone.
func decimalPoint(text string) string {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	if decimalComma.MatchString(text) && !thousandsOrDecimal.MatchString(text) {
		return strings.Replace(text, ",", ".", 1)
	}
	return text
}

// Number reads a finite number.
func Number(text string) (float64, error) {
	text = decimalPoint(text)
	if thousandsOrDecimal.MatchString(text) {
		return 0, errComma
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) < math.Inf(1)) {
		return 0, errors.New("it must be a finite number, such as 0.5 or 1e-6")
	}
	return value, nil
}

// Count reads a whole number from 1 up, also as 1e4 or 10,000.
func Count(text string) (int, error) {
	text, err := ungrouped(strings.TrimSpace(text))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value < 1 || value > 1<<53 || value != math.Trunc(value) {
		return 0, errors.New("it must be a whole number from 1 up")
	}
	return int(value), nil
}

// ungrouped takes the marks of thousands out of a whole number.
func ungrouped(text string) (string, error) {
	switch {
	case groupedByPoints.MatchString(text):
		return "", ErrPoint
	case groupedDigits.MatchString(text):
		return notDigits.ReplaceAllString(text, ""), nil
	}
	return text, nil
}

// Seed reads a whole number of any sign. Leading zeros mean nothing.
func Seed(text string) (int64, error) {
	seed, err := strconv.ParseInt(decimalPoint(text), 10, 64)
	if err != nil {
		return 0, errors.New("it must be a whole number in digits, such as 42")
	}
	return seed, nil
}

// Duration reads a length of time above 0, also in days or with its units in words. A bare number is in seconds.
func Duration(text string) (time.Duration, error) {
	if number := strings.TrimRightFunc(text, func(r rune) bool { return !unicode.IsDigit(r) }); thousandsOrDecimal.MatchString(number) {
		return 0, errComma
	}
	text = shortUnits.Replace(strings.ToLower(text))
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	if count, rest, found := strings.Cut(text, "d"); found {
		if days, err := strconv.ParseFloat(count, 64); err == nil {
			text = strconv.FormatFloat(days*hoursInDay, 'f', -1, 64) + "h" + rest
		}
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return 0, errors.New("it must be a time above 0, such as 90s, 10m or 1h30m")
	}
	return duration, nil
}
