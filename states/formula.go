package states

import "github.com/fsmrun/fsmrun/problem/autodiff"

// restrictedFormula returns a formula of the free variables only. spread puts those among all.
func restrictedFormula(whole autodiff.Recorder, free []int, spread func(into, x []float64) []float64) autodiff.Recorder {
	if whole == nil {
		return nil
	}
	return func(x, raw []float64, tape *autodiff.Tape) {
		whole(spread(nil, x), raw, tape)
		tape.Variables = pick(tape.Variables[:0], tape.Variables, free)
	}
}
