package problem

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A constraint is small if its limit is below the first size or, without a limit, if all the values met are below
	// the second. The largest value met is typically ten times the constraint's size.
	smallLimit  = 0.01
	smallValues = 0.1
	// The first value shows no scale yet, so one as small as this passes for the rounding of an ordinary constraint.
	ordinaryRounding = 1e-14
	// Rounding may amount to this share of a constraint's terms: sixteen units in the last place.
	roundingOfTerms = 0x1p-48
	// The terms are probed only for an excess below this share of the largest value met.
	plausibleRounding = 1e-7
)

// tolerances is the one place that judges whether a constraint is met.
type tolerances struct {
	base         float64
	scaled       bool // see [Rules.ScaleTolerance]
	inequalities int
	space        *Space
	form         form

	largest      []float64 // the largest size that each constraint's value has had
	first, early []float64 // its size at the first point, and the largest at the first n+2
	points       int       // how many that is taken from
	swings       swings
}

func (g *Gate) newTolerances() tolerances {
	t := tolerances{
		base: g.rules.Tolerance, scaled: g.rules.ScaleTolerance, inequalities: g.box.Inequalities, space: &g.space, form: g.form,
	}
	count := g.box.Inequalities + g.box.Equalities
	t.largest = make([]float64, count)
	t.first = make([]float64, count)
	t.early = make([]float64, count)
	if t.scaled && len(t.form.cheap) > 0 {
		t.lookAroundStart()
	}
	return t
}

// lookAroundStart finds the size of the cheap constraints, since a run that keeps to them never meets other values.
func (t *tolerances) lookAroundStart() {
	values := make([]float64, len(t.form.cheap))
	x := make([]float64, len(t.space.Start))
	for pattern := range 4 {
		for i, start := range t.space.Start {
			x[i] = start + irregular(i, pattern)*min(cmp.Or(math.Abs(start), 1), t.space.Upper[i]-t.space.Lower[i])
		}
		t.space.Snap(x)
		t.form.evaluateCheap(x, values)
		for i, k := range t.form.cheap {
			if finite(values[i]) {
				t.largest[k] = max(t.largest[k], math.Abs(values[i]))
				t.early[k] = t.largest[k]
			}
		}
	}
}

// irregular returns a number between -1 and 1, so that the moves of several variables do not cancel in a constraint.
func irregular(i, pattern int) float64 { return math.Sin(float64((i + 1) * (pattern + 2) * (i + 7))) }

// observe takes in the constraints of a point that was measured.
func (t *tolerances) observe(x, constraints []float64) {
	if !t.scaled || len(constraints) == 0 {
		return
	}
	t.points++
	for k, c := range constraints {
		t.largest[k] = max(t.largest[k], math.Abs(c))
		if t.points == 1 {
			t.first[k] = math.Abs(c)
		}
		if t.points <= len(x)+2 {
			t.early[k] = t.largest[k]
		}
	}
	if equalities := constraints[t.inequalities:]; len(equalities) > 0 {
		t.swings.observe(x, equalities, t.space.Start)
	}
}

func (t *tolerances) excess(k int, c float64) float64 {
	if k < t.inequalities {
		return max(c, 0)
	}
	return math.Abs(c)
}

// violation returns the largest excess of any constraint. One that the base tolerance would misjudge is moved to the
// other side of it, in a way that keeps the order. So all who compare a violation with the base tolerance agree.
func (t *tolerances) violation(x, constraints []float64) (largest float64) {
	for k, c := range constraints {
		excess := t.excess(k, c)
		if t.scaled && excess > 0 {
			switch allowed := t.allowed(k, x, excess); {
			case excess <= t.base && excess > allowed:
				excess = math.Nextafter(t.base+excess/1024, math.Inf(1))
			case excess > t.base && excess <= allowed:
				excess = t.base * (excess / allowed)
			}
		}
		largest = max(largest, excess)
	}
	return largest
}

// allowed returns the tolerance of constraint k at x. It looks into rounding only if that may explain the excess.
func (t *tolerances) allowed(k int, x []float64, excess float64) float64 {
	if !t.scaled {
		return t.base
	}
	limit := t.limit(k)
	allowed := t.base
	if limit > 0 && limit < smallLimit {
		allowed *= limit
	}
	if size := t.size(k); limit < smallValues && size < smallValues {
		allowed = min(allowed, t.base*size)
	}
	allowed = max(allowed, roundingOfTerms*limit)
	if t.points <= 1 && limit == 0 {
		allowed = max(allowed, ordinaryRounding)
	}
	if excess <= allowed || !(excess <= plausibleRounding*max(limit, t.largest[k])) {
		return allowed
	}
	return max(allowed, roundingOfTerms*t.terms(k, x))
}

// size returns that of the values of constraint k. A far step can make the largest look ordinary, so if the first values
// were small, they decide. The very first counts most, unless the start is on the boundary, as it often is of a stated limit.
func (t *tolerances) size(k int) float64 {
	const (
		onBoundary = 1e-10 // of the early values
		least      = 1e-4  // likewise
		limitShare = 1e-3  // the least size beside a limit
	)
	early := t.early[k]
	switch limit := t.limit(k); {
	case limit > 0 && t.points <= 1 && !slices.Contains(t.form.cheap, k):
		return math.Inf(1) // one value shows no range
	case limit > 0:
		return max(early, limitShare*limit)
	case early < smallValues && t.first[k] > onBoundary*early:
		return min(t.largest[k], max(10*t.first[k], least*early))
	}
	return t.largest[k]
}

func (t *tolerances) limit(k int) float64 {
	if t.form.stated == nil {
		return 0
	}
	return t.form.stated.Limits[k]
}

// terms estimates the size of what cancels in constraint k at x, which is Σ|xᵢ·∂c/∂xᵢ|. A measured inequality needs no
// estimate, as a point just inside it is always feasible.
func (t *tolerances) terms(k int, x []float64) float64 {
	if i, isCheap := slices.BinarySearch(t.form.cheap, k); isCheap {
		return max(t.probe(i, x, 0), t.probe(i, x, 1))
	}
	if k < t.inequalities {
		return 0
	}
	return t.swings.terms(k-t.inequalities, x, t.space.Start)
}

// probe moves x a little to either side. It takes the smaller change of cheap constraint i, as a jump is on one side only.
func (t *tolerances) probe(i int, x []float64, pattern int) float64 {
	const share = 1e-10
	values := make([]float64, len(t.form.cheap))
	valueAt := func(side float64) float64 {
		moved := slices.Clone(x)
		for j, v := range x {
			if reach := share * math.Abs(v); !t.space.isDiscrete(j) && v-reach > t.space.Lower[j] && v+reach < t.space.Upper[j] {
				moved[j] += side * reach * irregular(j, pattern)
			}
		}
		t.form.evaluateCheap(moved, values)
		return values[i]
	}
	here := valueAt(0)
	change := min(math.Abs(valueAt(1)-here), math.Abs(valueAt(-1)-here))
	if !finite(change) {
		return 0
	}
	return change / share
}
