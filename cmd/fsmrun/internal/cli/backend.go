package cli

import (
	"context"

	"github.com/spf13/cobra"
)

// backendFlags say where evaluations run and where they are recorded.
type backendFlags struct {
	journal string
}

func (f *backendFlags) register(*cobra.Command) {}

// connect makes p's black box ready to evaluate. Call disconnect when the run has ended.
func (f *backendFlags) connect(_ context.Context, _ *cobra.Command, _ source, _ int) (disconnect func() error, err error) {
	return func() error { return nil }, nil
}
