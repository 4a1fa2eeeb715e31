package problem

// Objectives returns how many objectives the problem has.
func (g *Gate) Objectives() int { return len(g.signs) }

// UserValues returns a [Point]'s Objectives with the user's signs, in a new list.
func (g *Gate) UserValues(objectives []float64) (values []float64) {
	for j, v := range objectives {
		values = append(values, g.signs[j]*v+0)
	}
	return values
}

// Front returns the feasible points so far that no other dominates, the oldest first. It is empty for a problem with
// one objective. The list belongs to the gate, and changes with later evaluations.
func (g *Gate) Front() []*Point { return g.front.Items() }

// rank makes p the best point, or a point of the front, if it deserves that. It reports whether the answer improved.
func (g *Gate) rank(p *Point) (improved bool) {
	improved = p.Beats(&g.best, g.rules.Tolerance)
	if improved {
		g.best.Set(p)
	}
	if len(p.Objectives) > 0 && p.Violation <= g.rules.Tolerance {
		return g.front.Add(p.Objectives, p.Clone)
	}
	return improved
}

// fillObjectives gives p all its objectives, if there are several, from the start and the end of y.
func (g *Gate) fillObjectives(p *Point, y []float64) {
	p.Objectives = p.Objectives[:0]
	if more := g.box.MoreObjectives; more > 0 {
		p.Objectives = append(p.Objectives, p.F)
		for j, v := range y[len(y)-more:] {
			p.Objectives = append(p.Objectives, g.signs[1+j]*v)
		}
	}
}

// signOf returns the factor that turns output k of the black box into that of a [Point].
func (g *Gate) signOf(output int) float64 {
	if further := output - (g.box.Outputs() - g.box.MoreObjectives); further >= 0 && further < g.box.MoreObjectives {
		return g.signs[1+further]
	}
	if output == 0 {
		return g.sign
	}
	return 1
}
