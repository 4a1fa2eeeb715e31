//go:build unix

package proctest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Process is the test binary, started under the name fsmrun. Its TestMain must then act as the command.
type Process struct {
	t      testing.TB
	cmd    *exec.Cmd
	logs   string
	exited chan struct{}
}

// Start runs fsmrun in a folder, and kills it when the test ends. Leading words such as NAME=value set variables.
func Start(t testing.TB, dir string, args ...string) *Process {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	environment := []string{"PATH=" + os.Getenv("PATH"), "TMPDIR=" + dir, "GORACE=atexit_sleep_ms=0"}
	for strings.Contains(args[0], "=") {
		environment = append(environment, args[0])
		args = args[1:]
	}
	p := &Process{t: t, logs: t.TempDir(), exited: make(chan struct{})}
	p.cmd = &exec.Cmd{
		Path: self, Args: append([]string{"fsmrun"}, args...), Dir: dir, Env: environment,
		Stdout: p.log("stdout"), Stderr: p.log("stderr"), SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("fsmrun %s said:\n%s", strings.Join(args, " "), p.Stderr())
		}
	})
	return p
}

func (p *Process) log(name string) *os.File {
	file, err := os.Create(filepath.Join(p.logs, name))
	if err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() { _ = file.Close() })
	return file
}

// Signal signals the whole group, as a terminal does.
func (p *Process) Signal(signal syscall.Signal) {
	if !p.Exited() {
		_ = syscall.Kill(-p.cmd.Process.Pid, signal)
	}
}

// Kill returns when the process has died of SIGKILL, or had ended before.
func (p *Process) Kill() {
	p.Signal(syscall.SIGKILL)
	<-p.exited
}

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait demands an exit code, and returns standard output.
func (p *Process) Wait(code int) string {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatal("fsmrun does not end")
	}
	stdout := strings.Join(Lines(p.t, filepath.Join(p.logs, "stdout")), "\n")
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("exit code %d, want %d; it printed:\n%s", got, code, stdout)
	}
	return stdout
}

// Stderr returns what the process has said so far.
func (p *Process) Stderr() string {
	return strings.Join(Lines(p.t, filepath.Join(p.logs, "stderr")), "\n")
}

// AwaitStderr waits until the process has said something.
func (p *Process) AwaitStderr(text string) {
	p.t.Helper()
	Await(p.t, "the words "+text, func() bool { return p.Exited() || strings.Contains(p.Stderr(), text) })
	if !strings.Contains(p.Stderr(), text) {
		p.t.Fatalf("fsmrun has ended without saying %q", text)
	}
}
