package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/filekind"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/workbench"
	"github.com/fsmrun/fsmrun/machines"
)

// tokenVariable keeps a token out of the list of processes.
const tokenVariable = "FSMRUN_TOKEN"

func init() { addCommand(newServeCommand) }

type serveFlags struct {
	runFlags
	address, token string
}

func newServeCommand() *cobra.Command {
	var flags serveFlags
	cmd := &cobra.Command{
		Use:   "serve [PROBLEM, or TRACEs and JOURNALs] [flags] [-- PROGRAM...]",
		Short: "Watch, step and compare runs in a browser",
		Long: `Start the workbench, print its URL, and serve until Ctrl-C.

With a PROBLEM, which takes the flags of "fsmrun run", the run starts at once and goes on whether
or not a page is open. Only this problem may run a program. With traces and journals, the page shows
and compares them, and follows those that another process is still writing.

On any address but loopback, every request needs a token, which is part of the printed URL.`,
		Example: `  fsmrun serve
  fsmrun serve S227 -m filter
  fsmrun serve sim.toml --journal sim.journal
  fsmrun serve monday.journal tuesday.journal
  fsmrun serve run.jsonl --addr 127.0.0.1:8080`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.serve(cmd, args) },
	}
	cmd.Flags().StringVar(&flags.address, "addr", "127.0.0.1:0", "where to listen, as `HOST:PORT`; port 0 is any free one")
	cmd.Flags().StringVar(&flags.token, "token", "", "the `secret` that requests must bring (default $"+tokenVariable+", else a random one off loopback)")
	flags.register(cmd)
	return cmd
}

func (f *serveFlags) serve(cmd *cobra.Command, args []string) (err error) {
	ctx, stop := interruptible(cmd)
	defer stop()
	site, err := workbench.NewSite(f.address, cmp.Or(f.token, os.Getenv(tokenVariable)))
	if err != nil {
		return usage(fmt.Errorf("--addr: %w", err))
	}
	listener, err := net.Listen("tcp", site.Address)
	if err != nil {
		return usage(fmt.Errorf("--addr: %w", err))
	}
	defer func() { _ = listener.Close() }() // serving closes it too
	server := workbench.New(site.Token)
	disconnect, err := f.fill(ctx, cmd, args, server)
	defer func() {
		server.Close()
		if disconnect != nil {
			err = errors.Join(err, disconnect())
		}
	}()
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(cmd.OutOrStdout(), site.URL(listener.Addr())); err != nil {
		return err
	}
	if isTerminal(os.Stderr) {
		fmt.Fprintln(cmd.ErrOrStderr(), "Open that address in a browser. Ctrl-C stops the server.")
	}
	return server.Serve(ctx, listener)
}

// fill gives the server what the command line names. Call disconnect, if there is one, after closing the server.
func (f *serveFlags) fill(ctx context.Context, cmd *cobra.Command, args []string, server *workbench.Server) (disconnect func() error, err error) {
	areRecords := len(args) > 0 && cmd.ArgsLenAtDash() < 0 && isTraceFile(args[0])
	if areRecords || !f.source.given(args) {
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if flag.Name != "addr" && flag.Name != "token" {
				err = usage(fmt.Errorf(`--%s needs a problem to run, as in "fsmrun serve S227 -m filter"`, flag.Name))
			}
		})
		for i := 0; areRecords && i < len(args) && err == nil; i++ {
			err = showFile(server, args[i])
		}
		return nil, err
	}
	job, err := f.prepare(ctx, cmd, args, nil)
	if err != nil {
		return nil, err
	}
	// The terminal gets the answer too, so that a long run's does not end with the server.
	return job.disconnect, server.Give(job.problem, job.options, func(result machines.Result) { printResult(cmd.ErrOrStderr(), result) })
}

func showFile(server *workbench.Server, path string) error {
	open := server.ShowTrace
	if kindOfFile(path) == filekind.Journal {
		open = server.ShowJournal
	}
	if err := open(path, historyRoom); err != nil {
		return usage(explainNoTrace(path, err))
	}
	return nil
}
