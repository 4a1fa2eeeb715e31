package problem

import "github.com/fsmrun/fsmrun/problem/autodiff"

// Formula returns the function that writes out the problem's expressions at a point, or nil if there are none, if they
// are too large, or if there are several objectives. The objective on its tapes has the sign of a [Point]'s F.
func (g *Gate) Formula() autodiff.Recorder {
	if g.form.stated == nil || g.Objectives() > 1 {
		return nil
	}
	record := g.form.stated.Recorder()
	if record == nil || g.sign > 0 {
		return record
	}
	return func(x, raw []float64, tape *autodiff.Tape) {
		record(x, raw, tape)
		objective := tape.Outputs[0]
		tape.Outputs[0] = tape.Push(autodiff.Operation{Kind: autodiff.Affine, A: objective, Value: -tape.Operations[objective].Value, DA: -1})
	}
}
