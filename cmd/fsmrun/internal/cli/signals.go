package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// interruptible is [terminable] for Ctrl-C too.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	return terminable(cmd, os.Interrupt)
}

// terminable returns a context that SIGTERM, a hang-up or one of the other signals cancels. After that, the next such
// signal ends the process at once.
func terminable(cmd *cobra.Command, others ...os.Signal) (context.Context, context.CancelFunc) {
	signals := append([]os.Signal{syscall.SIGTERM}, others...)
	if !signal.Ignored(syscall.SIGHUP) { // nohup must keep working
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
