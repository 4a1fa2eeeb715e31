package program

import (
	"fmt"
	"strings"
	"testing"
)

const sag = "sag[1] sag[2] sag[3]"

// forms are outputs as tools print them. Each gives its values, or else a fault with the words after the "!".
var forms = []struct{ names, text, want string }{
	{"f", `{"cost": 1.5}`, "[1.5]"},
	{"f", `{"status": "ok", "valid": true, "result": {"cost": 1.5}}`, "[1.5]"},
	{"f", "cost = 1.5\n", "[1.5]"},
	{"f", "width = 3\nTotal cost: $1.5\n", "[1.5]"},
	{"f", "f: 1.5\nSimulation finished.\n", "[1.5]"},
	{"f", "f(x) = 1.5\nElapsed time: 3 s\n", "[1.5]"},
	{"f", "1.5 obj_fn\n", "[1.5]"},
	{"f", "1.5 kg\n", "[1.5]"},
	{"f", "1.5kg\n", "[1.5]"},
	{"f", "loss 1.5\n", "[1.5]"},
	{"f", "lap time: 61.5 s\n", "[61.5]"},
	{"f", "np.float64(1.5)\n", "[1.5]"},
	{"f", "tensor(1.5, grad_fn=<AddBackward0>)\n", "[1.5]"},
	{"f", "[[1.5]]\n", "[1.5]"},
	{"f", "   1.0e+03 *\n\n    1.2345\n", "[1234.5]"},
	{"f", "f =\n\n   12.5000\n\nbye\n", "[12.5]"},
	{"f", "   1.0e+03 *\r\n\r\n    1.2345    2.0000\r\n\r\n    7.5000\r\n", "[7.5]"},
	{"f", "   1.0e+03 *\n    1.2345    2.0000\n7.5\n", "[7.5]"},
	{"a b", "(np.float64(1.5), np.int64(2))\n", "[1.5 2]"},
	{"a b", "array([1.5, 2. ])\n", "[1.5 2]"},
	{"a b", "1.5\n2\n", "[1.5 2]"},
	{"a b", "   1.0e-04 *\n\n    0.1500   -2.0000\n", "[1.5e-05 -0.0002]"},
	{"a b", "a = 7\n1.5 2\n", "[1.5 2]"},
	{"cost mass", "mass=2, cost=1.5\n", "[1.5 2]"},
	{"cost mass", "iter 1 cost = 9\niter 2 cost = 1.5 USD\nMass [kg] ....: 2.0D0\ndone\n", "[1.5 2]"},
	{"cost mass", "log\n{\n  \"mass\": 2,\n  \"cost\": 1.5,\n  \"history\": [{\"cost\": 9}]\n}\nbye\n", "[1.5 2]"},
	{"cost mass", `{'cost': np.float64(1.5), 'mass': nan}`, "[1.5 NaN]"},
	{"cost mass", `INFO result {"cost": 1.5, "mass": 2}`, "[1.5 2]"},
	{"cost mass", "{ not json\ncost = 1.5\nmass = 2\n", "[1.5 2]"},
	{"stress", "stress = 5\nyield stress = 250\nstress_limit = 9\n", "[5]"},
	{"stress", "max stress = 5 MPa\nchecking stress: done\nbye\n", "[5]"},
	{"gain", "gain                =  -3.0e+00 at=  1.0e+03\nngspice done\n", "[-3]"},
	{"t T", "T = 300 K\nt = 2\n", "[2 300]"},
	{sag, "sag = [1, 2, 3]\nbye\n", "[1 2 3]"},
	{sag, "sag: 1 2 3 mm\n", "[1 2 3]"},
	{sag, "sag = [1. 2.\n 3.]\n7\n", "[1 2 3]"},
	{sag, "solver 2\n[1. 2.\n 3.]\n", "[1 2 3]"},
	{sag, `{"sag": [1, 2, 3]}`, "[1 2 3]"},
	{sag, "hello\n   1.0e+03 *\n\n    1.0000\n    2.0000\n    0.0030\n", "[1000 2000 3]"},
	{sag, "sag =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n    1.0000    2.0000\n\n  Column 3\n\n    0.0030\n\nbye\n", "[1000 2000 3]"},

	{"f", "1.5\nSimulation finished.\n", "!f = { pattern = '" + bareNumberPattern + "' }"},
	{"f", "1.5\niterations: 30\n", "!pattern"},
	{"f", "cost = 1.5\nElapsed time: 3.2 s\n", "!nothing is labelled f"},
	{"f", "converged in 3 steps\n", "!not a number"},
	{"f", "step 3\n", "!not a number"},
	{"f", "exit code: 3\n", "!not a number"},
	{"f", "cost = 1.5, mass = 2\n", "!nothing is labelled f"},
	{"f", `{"cost": 1.5, "mass": 2}`, "!nothing is labelled f"},
	{"f", "   1.0e+03 *\n\n    1.2345\n    2.0000\n", "!common factor"},
	{"f", "f = 1,5\n", "!LC_NUMERIC"},
	{"f", "f = 1,234.5\n", "!not a plain number"},
	{"f", "f = 1 234.5\n", "!not a plain number"},
	{"f", "f = 4.7k\n", "!multiplier"},
	{"f", "f = 12:30\n", "!not a plain number"},
	{"f", "f = 1.5 + 2.0i\n", "!not a plain number"},
	{"f", "f = 1.5 x 10^3\n", "!not a plain number"},
	{"f", "f = 1 2\n", "!several numbers"},
	{"f", "f = 9\nf = diverged\n", `!"diverged" is not a number`},
	{"cost mass", "cost = 1\nbye\n", "!nothing is labelled mass"},
	{"a b", "iteration\n1\n2\n", "!holds 1 number"},
	{"stress", "min stress = 1\nmax stress = 5\n", `!both "min stress" and "max stress"`},
	{"cost", `{"before": {"cost": 9}, "after": {"cost": 1}}`, `!both "after.cost" and "before.cost"`},
	{sag, "sag = [1, 2]\n", "!sag has 2 numbers, not 3"},
	{sag, "sag = [1 2 3\n 4]\n", "!more numbers"},
	{sag, "sag = [1 2 3 ... 8 9]\n", "!shortened"},
}

func TestOutputAsToolsPrintIt(t *testing.T) {
	for _, form := range forms {
		values, fault := readNamed(strings.NewReader(form.text), strings.Fields(form.names)...)
		words, fails := strings.CutPrefix(form.want, "!")
		if fails != (fault != "") || fails && !strings.Contains(fault, words) || !fails && fmt.Sprint(values) != form.want {
			t.Errorf("%s in %q: got %v, %q; want %s", form.names, form.text, values, fault, form.want)
		}
	}
}
