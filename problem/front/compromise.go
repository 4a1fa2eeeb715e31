package front

import (
	"cmp"
	"math"
	"slices"
)

// steepestTrade is the worst rate at which one objective is worth giving up for another, each in units of its range.
const steepestTrade = 1000

// UsefulExtent is [Extent] for a front, but its nadir ignores the points that are a hair better than another in one
// objective and far worse in a second. A search leaves such points at the ends of a front, and one of them can make a
// range many times too large.
func UsefulExtent(points [][]float64) (ideal, nadir []float64) {
	const maxRounds = 8
	ideal, nadir = Extent(points)
	for range maxRounds {
		_, narrower := Extent(withoutLopsided(points, ideal, nadir))
		for j, v := range narrower {
			if v == ideal[j] {
				narrower[j] = nadir[j] // no range would be left to measure by
			}
		}
		if slices.Equal(narrower, nadir) {
			break
		}
		nadir = narrower
	}
	return ideal, nadir
}

// withoutLopsided returns, for each objective, the highest point for which no other is as good but for a hair.
func withoutLopsided(points [][]float64, ideal, nadir []float64) [][]float64 {
	// Adding a little of all objectives to each turns "as good but for a hair" into plain dominance.
	tilted := make([][]float64, len(points))
	flat := make([]float64, 0, len(points)*len(ideal))
	for i, p := range points {
		sum := 0.0
		for j := range p {
			flat = append(flat, scaled(p[j], ideal[j], nadir[j]))
			sum += flat[len(flat)-1]
		}
		tilted[i] = flat[len(flat)-len(p):]
		for j := range p {
			tilted[i][j] += sum / steepestTrade
		}
	}
	var highest [][]float64
	for j := range ideal {
		highest = append(highest, points[highestUndominated(tilted, j)])
	}
	return highest
}

// highestUndominated returns the place of the point that is highest in objective j among those that none dominates.
func highestUndominated(points [][]float64, j int) int {
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(points[b][j], points[a][j]) })
	var rival []float64 // the last that dominated one, which is likely to dominate the next
	for _, i := range order {
		beats := func(other []float64) bool {
			better, worse := compare(other, points[i])
			return better && !worse
		}
		if rival != nil && beats(rival) {
			continue
		}
		k := slices.IndexFunc(points, beats)
		if k < 0 {
			return i
		}
		rival = points[k]
	}
	return order[0]
}

// scaled maps a value to 0 at the ideal and 1 at the nadir. Halves keep the differences finite.
func scaled(value, ideal, nadir float64) float64 {
	if nadir <= ideal {
		return 0
	}
	return (value/2 - ideal/2) / (nadir/2 - ideal/2)
}

// Compromise returns the place of the point of a front that is nearest to the ideal point, with each objective in
// units of its range by [UsefulExtent].
func Compromise(points [][]float64) (nearest int) {
	ideal, nadir := UsefulExtent(points)
	least := math.Inf(1)
	for i, p := range points {
		distance := 0.0
		for j, v := range p {
			distance = math.Hypot(distance, scaled(v, ideal[j], nadir[j]))
		}
		if distance < least {
			least = distance
			nearest = i
		}
	}
	return nearest
}
