package program

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// stopGrace is how long a program has to clean up after it is asked to stop.
	stopGrace = time.Second
	// A child may still be writing when the program has ended, as tee does. It has this long if the answer has been
	// seen, and stopGrace if not.
	stragglerGrace = 100 * time.Millisecond
	shutdownLag    = 250 * time.Millisecond
	// pipeRoom is what an empty pipe takes without blocking, on every system.
	pipeRoom = 4096
)

type launch struct {
	path        string
	command     []string
	dir         string
	environment []string
	takesInput  bool
	captures    bool // all of standard output is kept
}

// process is one start of the program, with every process that it starts in turn.
type process struct {
	cmd   *exec.Cmd
	group *group

	stdin, stdout, stderr pipe
	output                *lines
	printed, complaints   tail
	captured              capture
	source                io.Reader // standard output, as it passes those two

	answered, stopping atomic.Bool
	answers            int // that a stream has given
	answersByName      bool
	unread             int // bytes of input that were left when it had finished

	exited, outputRead chan struct{}
	background         sync.WaitGroup
}

func startProcess(l launch, keeper *guardian) (*process, error) {
	p := &process{
		cmd:    &exec.Cmd{Path: l.path, Args: l.command, Dir: l.dir, Env: l.environment},
		exited: make(chan struct{}), outputRead: make(chan struct{}),
	}
	err := p.openPipes(l.takesInput)
	if err == nil {
		p.group, err = startGroup(p.cmd, keeper)
	}
	closeQuietly(p.stdout.writer, p.stderr.writer)
	if err != nil {
		closeQuietly(p.stdin.reader, p.stdin.writer, p.stdout.reader, p.stderr.reader)
		return nil, err
	}
	p.source = io.TeeReader(&p.stdout, &p.printed)
	if l.captures {
		p.source = io.TeeReader(p.source, &p.captured)
	}
	p.output = newLines(p.source)
	p.background.Go(func() { p.complaints.fill(&p.stderr) })
	p.background.Go(p.watch)
	return p, nil
}

func (p *process) openPipes(takesInput bool) error {
	if takesInput {
		if err := p.stdin.open(); err != nil {
			return err
		}
		p.cmd.Stdin = p.stdin.reader
	}
	if err := p.stdout.open(); err != nil {
		return err
	}
	err := p.stderr.open()
	p.cmd.Stdout = p.stdout.writer
	p.cmd.Stderr = p.stderr.writer
	return err
}

// watch sees to it that the output ends soon after the program does, whoever else holds the pipe.
func (p *process) watch() {
	_ = p.cmd.Wait() // the outcome is in ProcessState
	close(p.exited)
	if !within(stragglerGrace, p.outputRead) && (p.stopping.Load() || p.succeeded() && !p.answered.Load()) {
		within(stopGrace, p.outputRead)
	}
	p.group.kill()
	closeQuietly(p.stdin.writer)
	p.stdout.endSoon()
	p.stderr.endSoon()
}

func within(limit time.Duration, event <-chan struct{}) (happened bool) {
	select {
	case <-event:
		return true
	case <-time.After(limit):
		return false
	}
}

// send never waits for the program to read, because the program may be waiting for us to read.
// A write that fails shows as a missing answer.
func (p *process) send(line []byte) {
	if len(line) <= pipeRoom {
		_, _ = p.stdin.writer.Write(line)
		return
	}
	p.background.Go(func() { _, _ = p.stdin.writer.Write(line) })
}

// sendLast is send, and then the end of the input.
func (p *process) sendLast(line []byte) {
	deliver := func() {
		_, _ = p.stdin.writer.Write(line)
		closeQuietly(p.stdin.writer)
	}
	closeQuietly(p.stdin.reader)
	if len(line) <= pipeRoom {
		deliver()
		return
	}
	p.background.Go(deliver)
}

// stop asks the program to end, and then makes it. It may be called at any time, from any goroutine.
func (p *process) stop() {
	p.stopping.Store(true)
	p.group.terminate()
	if !within(stopGrace, p.exited) {
		p.group.kill()
	}
}

// dismiss ends a stream as the end of a file would, and stops it if it lingers.
func (p *process) dismiss() {
	closeQuietly(p.stdin.writer)
	defer time.AfterFunc(stopGrace, p.stop).Stop()
	p.finish()
}

// finish waits until the program has ended, and frees all that it held.
func (p *process) finish() {
	_, _ = io.Copy(io.Discard, p.source)
	close(p.outputRead)
	p.background.Wait()
	unread, _ := io.Copy(io.Discard, p.stdin.reader)
	p.unread = int(unread)
	closeQuietly(p.stdin.reader, p.stdout.reader, p.stderr.reader)
}

func (p *process) succeeded() bool { return p.cmd.ProcessState != nil && p.cmd.ProcessState.Success() }

func (p *process) ending() string {
	state := p.cmd.ProcessState
	if state != nil && state.Exited() {
		return fmt.Sprintf("exited with status %d", state.ExitCode())
	}
	return "was ended by " + state.String()
}

// lastWords returns the end of what the process printed, on both its outputs.
func (p *process) lastWords() []byte {
	return fmt.Appendf(nil, "--- the end of standard output\n%s\n--- the end of standard error\n%s\n", p.printed.bytes(), p.complaints.bytes())
}

// closeQuietly is for pipes and files that were only read, which have nothing to lose. They may be nil or closed.
func closeQuietly(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}
