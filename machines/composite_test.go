package machines_test

import (
	"testing"

	"github.com/fsmrun/fsmrun/machines"
)

var _ = tour("auto", func(t *testing.T, watch machines.Option) {
	solve(t, "auto", parse(t, "minimize = \"abs(x1 - 3)\"\nstart = [1]"), watch)
})
