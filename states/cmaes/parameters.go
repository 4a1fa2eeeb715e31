package cmaes

import "math"

// parameters are the strategy parameters of Hansen (2016), table 1, under his symbols.
type parameters struct {
	weights []float64 // by rank: those of the first mu add up to 1, and the others are negative
	mu      int       // the number of parents
	muEff   float64   // the variance effective selection mass

	cSigma, dSigma float64 // the learning rate and the damping of the step size
	cc             float64 // the learning rate of the covariance's evolution path
	c1, cMu        float64 // the learning rates of the rank-one and the rank-μ update
	decay          float64 // 1 − c1 − cMu·Σw, the factor on the old covariance
	chiN           float64 // E‖N(0, I)‖
}

func newParameters(variables, lambda int) parameters {
	n := float64(variables)
	p := parameters{weights: make([]float64, lambda), mu: lambda / 2}
	for i := range p.weights {
		p.weights[i] = math.Log(float64(lambda+1)/2) - math.Log(float64(i+1))
	}
	p.muEff = normalise(p.weights[:p.mu], 1)
	p.cSigma = (p.muEff + 2) / (n + p.muEff + 5)
	p.dSigma = 1 + p.cSigma + 2*max(0, math.Sqrt((p.muEff-1)/(n+1))-1)
	p.cc = (4 + p.muEff/n) / (n + 4 + 2*p.muEff/n)
	p.chiN = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))

	speedup := 1.0
	if variables > maxFullCovariance {
		speedup = (n + 2) / 3 // sep-CMA-ES: a diagonal has less to learn (Ros and Hansen, 2008)
	}
	p.c1 = speedup * 2 / ((n+1.3)*(n+1.3) + p.muEff)
	p.cMu = min(1-p.c1, speedup*2*(p.muEff-1.75+1/p.muEff)/((n+2)*(n+2)+p.muEff)) // he has 2 for 1.75, which gives 0 for one parent

	negative := p.weights[p.mu:]
	muEffMinus := normalise(negative, 1)
	alphaMu := 1 + p.c1/p.cMu
	alphaMuEff := 1 + 2*muEffMinus/(p.muEff+2)
	alphaPosDef := speedup * (1 - p.c1 - p.cMu) / (n * p.cMu)
	alpha := min(alphaMu, alphaMuEff, alphaPosDef)
	normalise(negative, alpha)
	p.decay = 1 - p.c1 - p.cMu*(1-alpha)
	return p
}

// normalise scales weights of one sign so that their magnitudes add up to total. It returns (Σw)²/Σw².
func normalise(weights []float64, total float64) (muEff float64) {
	sum := 0.0
	squares := 0.0
	for _, w := range weights {
		sum += math.Abs(w)
		squares += w * w
	}
	for i := range weights {
		weights[i] *= total / sum
	}
	return sum * sum / squares
}
