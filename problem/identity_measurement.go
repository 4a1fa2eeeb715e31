package problem

import "fmt"

// MeasurementIdentity returns a hash that two problems share if they measure the same raw outputs at every point.
// It is the [Problem.Identity] without the formula above a program, so a change to a limit or a weight leaves it as it
// is. For a black box that has no formula of that kind, the two are equal.
func (p *Problem) MeasurementIdentity() string {
	if p.BlackBox == nil || p.BlackBox.Split().Formula == nil {
		return p.Identity()
	}
	variables, _ := p.dimension() // a problem without one cannot be run
	bare := Problem{Names: p.Names, Domains: p.Domains, Program: p.Program, BlackBox: &BlackBox{Evaluate: p.BlackBox.Evaluate}}
	bare.Name = fmt.Sprintf("measurement %d %d", variables, p.BlackBox.RawOutputs())
	if p.Program == nil {
		bare.Name += " " + p.Name
	}
	return bare.Identity()
}
