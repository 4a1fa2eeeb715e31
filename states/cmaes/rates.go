package cmaes

import "math"

// rates are the constants of Hansen (2016), table 1.
type rates struct {
	weights []float64 // by rank: the parents' add up to 1, and the others are negative
	parents int
	mass    float64 // the number of equal parents that would average out as much

	sigmaPath, meanPath float64 // how fast each path forgets
	damping             float64 // of sigma
	rankOne, rankMany   float64 // how much the covariance learns from the mean's path, and from the generation
	kept                float64 // the share of the old covariance that stays
	usualLength         float64 // of a normal vector
}

func newRates(variables, size int) rates {
	n := float64(variables)
	r := rates{weights: make([]float64, size), parents: size / 2}
	for i := range r.weights {
		r.weights[i] = math.Log(float64(size+1)/2) - math.Log(float64(i+1))
	}
	good := r.weights[:r.parents]
	bad := r.weights[r.parents:]
	r.mass = normalise(good, 1)
	r.sigmaPath = (r.mass + 2) / (n + r.mass + 5)
	r.meanPath = (4 + r.mass/n) / (n + 4 + 2*r.mass/n)
	r.damping = 1 + r.sigmaPath + 2*max(0, math.Sqrt((r.mass-1)/(n+1))-1)
	r.usualLength = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))

	haste := 1.0
	if variables > maxCorrelated {
		haste = (n + 2) / 3 // a diagonal has less to learn (Ros and Hansen, 2008)
	}
	r.rankOne = haste * 2 / ((n+1.3)*(n+1.3) + r.mass)
	r.rankMany = min(1-r.rankOne, haste*2*(r.mass-1.75+1/r.mass)/((n+2)*(n+2)+r.mass))
	against := min(1+r.rankOne/r.rankMany, 1+2*normalise(bad, 1)/(r.mass+2), haste*(1-r.rankOne-r.rankMany)/(n*r.rankMany))
	normalise(bad, against)
	r.kept = 1 - r.rankOne - r.rankMany*(1-against)
	return r
}

// normalise scales weights of one sign so that their sizes add up to total, and returns their mass.
func normalise(weights []float64, total float64) (mass float64) {
	sum := 0.0
	squares := 0.0
	for _, w := range weights {
		sum = sum + math.Abs(w)
		squares = squares + w*w
	}
	for i := range weights {
		weights[i] *= total / sum
	}
	return sum * sum / squares
}
