package expr

import (
	"math"
	"strings"
)

// slopes are the first and second derivatives of a function of a and b.
type slopes struct{ a, b, aa, ab, bb float64 }

// function has one argument or two. Its slopes are given the arguments and the value y; without slopes it is
// constant between jumps.
type function struct {
	one      func(a float64) float64
	two      func(a, b float64) float64
	slopes   func(a, b, y float64) slopes
	variadic bool // two is applied from the left to any more arguments
}

// curve makes a function of one argument from its value and its first and second derivatives.
func curve(value func(float64) float64, derivatives func(a, y float64) (first, second float64)) function {
	return function{one: value, slopes: func(a, _, y float64) slopes {
		first, second := derivatives(a, y)
		return slopes{a: first, aa: second}
	}}
}

func logarithm(log func(float64) float64, logOfBase float64) function {
	value := func(a float64) float64 {
		if a == 0 {
			return math.NaN() // as for a/0
		}
		return log(a)
	}
	return curve(value, func(a, _ float64) (_, _ float64) { return 1 / (a * logOfBase), -1 / (a * a * logOfBase) })
}

var functions = map[string]function{
	"-":      curve(func(a float64) float64 { return -a }, func(_, _ float64) (_, _ float64) { return -1, 0 }),
	"abs":    curve(math.Abs, func(a, _ float64) (_, _ float64) { return sign(a), 0 }),
	"sqrt":   curve(math.Sqrt, func(a, y float64) (_, _ float64) { return 0.5 / y, -0.25 / (a * y) }),
	"exp":    curve(math.Exp, func(_, y float64) (_, _ float64) { return y, y }),
	"log":    logarithm(math.Log, 1),
	"ln":     logarithm(math.Log, 1),
	"log10":  logarithm(math.Log10, math.Ln10),
	"log2":   logarithm(math.Log2, math.Ln2),
	"sin":    curve(math.Sin, func(a, y float64) (_, _ float64) { return math.Cos(a), -y }),
	"cos":    curve(math.Cos, func(a, y float64) (_, _ float64) { return -math.Sin(a), -y }),
	"tan":    curve(math.Tan, func(_, y float64) (_, _ float64) { return 1 + y*y, 2 * y * (1 + y*y) }),
	"asin":   curve(math.Asin, func(a, _ float64) (_, _ float64) { return arcSlopes(a, 1) }),
	"acos":   curve(math.Acos, func(a, _ float64) (_, _ float64) { return arcSlopes(a, -1) }),
	"atan":   curve(math.Atan, func(a, _ float64) (_, _ float64) { d := 1 / (1 + a*a); return d, -2 * a * d * d }),
	"sinh":   curve(math.Sinh, func(a, y float64) (_, _ float64) { return math.Cosh(a), y }),
	"cosh":   curve(math.Cosh, func(a, y float64) (_, _ float64) { return math.Sinh(a), y }),
	"tanh":   curve(math.Tanh, func(_, y float64) (_, _ float64) { return 1 - y*y, -2 * y * (1 - y*y) }),
	"log1p":  curve(log1p, func(a, _ float64) (_, _ float64) { d := 1 / (1 + a); return d, -d * d }),
	"expm1":  curve(math.Expm1, func(a, _ float64) (_, _ float64) { d := math.Exp(a); return d, d }),
	"erf":    curve(math.Erf, func(a, _ float64) (_, _ float64) { return erfSlopes(a, 1) }),
	"erfc":   curve(math.Erfc, func(a, _ float64) (_, _ float64) { return erfSlopes(a, -1) }),
	"gamma":  curve(gamma, gammaSlopes),
	"lgamma": curve(logGamma, logGammaSlopes),
	"floor":  {one: math.Floor},
	"ceil":   {one: math.Ceil},
	"round":  {one: math.Round},
	"sign":   {one: sign},
	"not":    {one: func(a float64) float64 { return equal.apply(a, 0) }},
	"pow":    {two: power, slopes: powerSlopes},
	"atan2":  {two: math.Atan2, slopes: angleSlopes},
	"hypot":  {two: hypot, slopes: hypotSlopes},
	"mod":    {two: mod, slopes: func(a, b, y float64) slopes { return slopes{a: 1, b: -math.Round((a - y) / b)} }},
	"min":    {two: func(a, b float64) float64 { return min(a, b) }, variadic: true},
	"max":    {two: func(a, b float64) float64 { return max(a, b) }, variadic: true},
}

// hideable are the functions that a name of the problem's own hides. gamma(1 + x) may well mean a product.
var hideable = []string{"len", "lgamma", "gamma", "erf", "erfc", "log1p", "expm1"}

// reductions holds the value of each over an empty range.
var reductions = map[string]float64{"sum": 0, "prod": 1, "min": math.Inf(1), "max": math.Inf(-1)}

// Constant returns the value of pi, e or inf. E is not one, since it is so often a modulus or an energy.
func Constant(name string) (value float64, known bool) {
	switch lower := strings.ToLower(name); {
	case lower == "pi" || name == "π":
		return math.Pi, true
	case name == "e":
		return math.E, true
	case lower == "inf" || name == "∞":
		return math.Inf(1), true
	}
	return 0, false
}

// IsFunction reports whether name, in any letter case, is a function or a reduction.
func IsFunction(name string) bool {
	name = strings.ToLower(name)
	_, isFunction := functions[name]
	_, isReduction := reductions[name]
	return isFunction || isReduction || name == "if" || name == "len"
}

func sign(a float64) float64 {
	if a == 0 || math.IsNaN(a) {
		return a
	}
	return math.Copysign(1, a)
}

func arcSlopes(a, direction float64) (first, second float64) {
	d := direction / math.Sqrt(1-a*a)
	return d, a * d * d * d
}

// largestProductPower bounds the whole exponents that are computed by multiplying.
const largestProductPower = 64

// power differs from math.Pow in giving no value for NaN^0, 1^NaN and 0^-1.
func power(a, b float64) float64 {
	switch {
	case math.IsNaN(a) || math.IsNaN(b) || a == 0 && b < 0:
		return math.NaN()
	case b < 0 || b > largestProductPower || b != math.Trunc(b):
		return math.Pow(a, b)
	}
	y := 1.0
	for bits := int(b); bits > 0; bits >>= 1 {
		if bits&1 == 1 {
			y *= a
		}
		a *= a
	}
	return y
}

// basePowerSlopes returns the derivatives of a^b by a alone.
func basePowerSlopes(a, b float64) (s slopes) {
	if b != 0 {
		s.a = b * power(a, b-1)
	}
	if b != 0 && b != 1 {
		s.aa = b * (b - 1) * power(a, b-2)
	}
	return s
}

func powerSlopes(a, b, y float64) slopes {
	s := basePowerSlopes(a, b)
	if a == 0 && b > 0 { // 0^b stays 0 as b moves
		if b <= 1 {
			s.ab = math.NaN()
		}
		return s
	}
	log := math.Log(a)
	s.b = y * log
	s.bb = y * log * log
	s.ab = y / a * (1 + b*log)
	return s
}

func angleSlopes(a, b, _ float64) slopes {
	r := math.Hypot(a, b)
	u := a / r / r
	v := b / r / r
	return slopes{a: v, b: -u, aa: -2 * u * v, ab: u*u - v*v, bb: 2 * u * v}
}

// hypot differs from math.Hypot in giving no value for hypot(inf, NaN).
func hypot(a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return math.Hypot(a, b)
}

func hypotSlopes(a, b, y float64) slopes {
	u := a / y
	v := b / y
	return slopes{a: u, b: v, aa: v * v / y, ab: -u * v / y, bb: u * u / y}
}

// mod has the sign of b, so that mod(i - 1, n) wraps round.
func mod(a, b float64) float64 {
	rest := math.Mod(a, b)
	if rest != 0 && rest < 0 != (b < 0) {
		rest += b
	}
	return rest
}
