// Package states is the vocabulary that all optimisers' actions share: the [Task] that a search is given, and the
// [Outcome] that it reports. Each folder below holds the actions and working data of one family of methods; the
// tables that wire them into machines are in package machines.
//
// Viewers know these variables of a search by name, and draw them:
//
//	x, fx       the current point and its value
//	trial       the point being tried
//	simplex     the vertices, a row each
//	values      the value at each vertex
//	centroid    the point through which the worst vertex is reflected
//	poll        points around x that are being compared, a row each
//	population  a swarm or a generation, a row each
//	region      the semi-axes of an ellipsoid around x (a trust region, a sampling distribution), a row each
//	filter      the entries of a filter, as rows of f and h
//
// The names f, violation and evaluations are kept for the run's best point and its count.
package states
