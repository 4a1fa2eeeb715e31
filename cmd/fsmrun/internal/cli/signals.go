package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// repeatWindow is how long further signals count as the first. One request to stop may arrive twice: timeout(1)
// signals the process and then its group, and a wrapper may pass on a Ctrl-C that we have had already.
const repeatWindow = time.Second

// interruptible is [terminable] for Ctrl-C too.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	return terminable(cmd, os.Interrupt)
}

// terminable returns a context that SIGTERM, a hang-up or one of the other signals cancels. Another such signal, once
// repeatWindow has passed, ends the process at once.
func terminable(cmd *cobra.Command, others ...os.Signal) (context.Context, context.CancelFunc) {
	signals := append([]os.Signal{syscall.SIGTERM}, others...)
	if !signal.Ignored(syscall.SIGHUP) { // nohup must keep working
		signals = append(signals, syscall.SIGHUP)
	}
	arrived := make(chan os.Signal, 1)
	signal.Notify(arrived, signals...)
	ctx, cancel := context.WithCancelCause(cmd.Context())
	go func() {
		defer signal.Stop(arrived)
		select {
		case which := <-arrived:
			cancel(signalled{which})
		case <-ctx.Done():
		}
		time.Sleep(repeatWindow) // also after the work has ended by itself, since its result is still to be printed
	}()
	return ctx, func() { cancel(nil) }
}

// signalled is the cause of a context that a signal has cancelled.
type signalled struct{ os.Signal }

func (s signalled) Error() string { return s.String() + " signal received" }

func (signalled) Is(target error) bool { return target == context.Canceled }
