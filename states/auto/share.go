package auto

// A method that has had less than this fraction of a descent's evaluations gets a turn whatever its rate, so that an
// old or missing rate cannot shut it out. With five methods the leader keeps at least three quarters.
const minShare = 1.0 / 16

// account is one method's record in a descent.
type account struct {
	barred bool    // it does not suit the problem as it is known now
	spent  int     // requests
	rate   float64 // its gain per request over its latest allowance; 0 once it has stopped
	idle   bool    // it has stopped, or gained nothing, and no other method has gained since
}

// accounts has one for each method, in the order that breaks ties.
type accounts []account

// next returns the method that goes next, or -1 if none is left to try. It is the one that has lately gained most per
// evaluation, or else the one that has had fewest. With explore, one whose share is short by a whole allowance goes first.
func (a accounts) next(allowance int, explore bool) int {
	total := 0
	for _, one := range a {
		total += one.spent
	}
	chosen := -1
	for k, one := range a {
		switch {
		case one.barred || one.idle:
		case explore && float64(one.spent+allowance/4) < minShare*float64(total):
			return k
		case chosen < 0 || one.rate > a[chosen].rate:
			chosen = k
		case one.rate == a[chosen].rate && one.spent < a[chosen].spent:
			chosen = k
		}
	}
	return chosen
}

// wakeOthers lets the other methods try again, as method k has moved the point from which they gave up.
func (a accounts) wakeOthers(k int) {
	for other := range a {
		a[other].idle = a[other].idle && other == k
	}
}
