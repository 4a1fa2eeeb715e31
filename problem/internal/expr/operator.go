package expr

import "math"

type operator uint8

const (
	plus operator = iota
	minus
	times
	over
	less
	atMost
	greater
	atLeast
	equal
	unequal
)

var operatorSymbols = [...]string{"+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!="}

// apply computes a op b. A comparison gives 1 or 0.
func (op operator) apply(a, b float64) float64 {
	switch op {
	case plus:
		return a + b
	case minus:
		return a - b
	case times:
		return a * b
	case over:
		return divide(a, b)
	}
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return truth(op.holds(a, b))
}

func (op operator) holds(a, b float64) bool {
	switch op {
	case less:
		return a < b
	case atMost:
		return a <= b
	case greater:
		return a > b
	case atLeast:
		return a >= b
	case equal:
		return a == b
	}
	return a != b
}

// slopes returns the derivatives of the arithmetic y = a op b.
func (op operator) slopes(a, b, y float64) slopes {
	switch op {
	case plus:
		return slopes{a: 1, b: 1}
	case minus:
		return slopes{a: 1, b: -1}
	case times:
		return slopes{a: b, b: a, ab: 1}
	}
	return slopes{a: 1 / b, b: -y / b, ab: -1 / b / b, bb: 2 * y / b / b}
}

// divide gives no value for a/0. An infinity would pass for a large number in min(1/0, 5).
func divide(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
